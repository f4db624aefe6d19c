#include "io/scratch.h"

#include "io/text.h"

static char folder[] = "/tmp/lacuna-test-XXXXXX";
static char warnings[4096];

static void RemoveFolder(void) {
  char command[128];
  (void)snprintf(command, sizeof command, "rm -rf %s", folder);
  if (system(command)) perror(command);
}

const char *ScratchPath(const char *name) {
  static char paths[8][256];
  static int count;
  if (!count) {
    assert_non_null(mkdtemp(folder));
    assert_int_equal(atexit(RemoveFolder), 0);
  }
  char *path = paths[count++ % 8];
  (void)snprintf(path, sizeof paths[0], "%s/%s", folder, name);
  return path;
}

const char *ScratchBytes(const char *name, const void *bytes, size_t size) {
  const char *path = ScratchPath(name);
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
  return path;
}

const char *ScratchText(const char *name, const char *text) {
  return ScratchBytes(name, text, strlen(text));
}

bool ScratchRun(const char *command) {
  char line[2048];
  (void)snprintf(line, sizeof line, "cd %s && %s", ScratchPath(""), command);
  return system(line) == 0;
}

void ScratchAssertHolds(const char *path, const char *text) {
  SCOPED_BY(TextDestroy) Text file = {0};
  ASSERT_OK(TextLoadBytes(path, &file));
  assert_string_equal(file.bytes, text);
}

static void Listen(LacunaNotice kind, const char *text, void *context) {
  (void)context;
  const size_t used = strlen(warnings);
  if (kind == LACUNA_WARNING) (void)snprintf(warnings + used, sizeof warnings - used, "%s\n", text);
}

const char *ScratchWarnings(void) {
  static char past[sizeof warnings];
  memcpy(past, warnings, sizeof past);
  warnings[0] = '\0';
  LacunaSetListener(Listen, NULL);
  return past;
}

LacunaMesh ScratchMesh(const char *path) {
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  ASSERT_OK(LacunaMeshLoad(mesh, path));
  return mesh;
}

PetscErrorCode ScratchTryMesh(const char *path) {
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  const PetscErrorCode code = LacunaMeshLoad(mesh, path);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  return code;
}

int ScratchCountLabel(LacunaMesh mesh, const char *label) {
  int count = 0;
  for (const Edge *edge = mesh->edges; edge < mesh->edges + mesh->edgeCount; edge++)
    count += edge->label >= 0 && strcmp(mesh->labels.names[edge->label], label) == 0;
  return count;
}

double ScratchRegionArea(LacunaMesh mesh, const char *region) {
  double area = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    if (strcmp(mesh->regions.names[mesh->cells[cell].region], region) == 0) area += ShapeArea(&shape);
  }
  return area;
}
