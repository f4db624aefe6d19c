/* Lists of shapes. Discs that are apart go to the power diagram, and any other list to the mesher of drawings. */
#include "base/exchange.h"
#include "base/phase.h"
#include "io/buffer.h"
#include "io/drawing_readers.h"
#include "io/list_rows.h"
#include "io/readers.h"
#include "mesher/discs/admit.h"
#include "options/value.h"

static PetscErrorCode ReadOutline(LacunaMesh mesh, Drawing *outline) {
  static const char *const forOutline[] = {"layers", "fill", "labels", "join"};
  const char *path = OptionText(mesh->given, "outline");
  for (size_t k = 0; k < sizeof forOutline / sizeof *forOutline; k++)
    REQUIRE(path || !OptionGiven(mesh->given, forOutline[k]),
            "-%s does not apply to a disc list, but only to a drawing or to -outline", forOutline[k]);
  if (!path) return 0;
  REQUIRE(!OptionGiven(mesh->given, "box"), "-outline stands in place of -box; give only one of them");
  PetscCall(DrawingRead(path, OptionText(mesh->given, "layers"), outline));
  DrawingScale(outline, OptionNumber(mesh->given, "scale"));
  return 0;
}

static bool Merges(LacunaMesh mesh) {
  return OptionNumber(mesh->given, "overlap") != 0;
}

static PetscErrorCode ReadFiles(const char *path, LacunaMesh mesh, ShapeList *list) {
  IN_PHASE(PHASE_READ);
  bool read = false;
  PetscMPIInt rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(DiscsBegin(mesh));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : ReadOutline(mesh, &list->outline)));
  if (!Merges(mesh) && !OptionText(mesh->given, "outline")) PetscCall(ShapeListReadParts(path, mesh, list, &read));
  return read ? 0 : ErrorAgree(mesh->comm, rank ? 0 : ShapeListRead(path, mesh, list));
}

static PetscErrorCode AddNames(const char *text, size_t size, Names *names) {
  int index;
  for (size_t at = 0; at < size; at += strlen(text + at) + 1)
    if (NamesFind(names, text + at) < 0) PetscCall(NamesAdd(names, text + at, &index));
  return 0;
}

static PetscErrorCode ListNames(const Names *names, int first, Buffer *buffer) {
  for (int k = first; k < names->count; k++)
    PetscCall(BufferAppend(buffer, names->names[k], strlen(names->names[k]) + 1));
  return 0;
}

/* Adds what any rank has listed beyond `names`, in the order of the file. */
static PetscErrorCode UniteNames(MPI_Comm comm, const Names *listed, Names *names) {
  SCOPED_BY(BufferDestroy) Buffer own = {0}, all = {0};
  SCOPED_BY(RowsDestroy) Rows gathered = {0};
  const int first = names->count;
  PetscCall(ListNames(listed, first, &own));
  PetscCall(
      ExchangeRowsTo(comm, (PetscMPIInt[]){0}, &(Rows){own.size > 0, (size_t[]){0, own.size}, own.data}, &gathered));
  PetscCall(ErrorAgree(comm, AddNames(gathered.bytes, gathered.starts[gathered.count], names)));
  PetscCall(ListNames(names, first, &all));
  PetscCall(BufferBroadcast(comm, &all));
  return AddNames(all.data, all.size, names);
}

/* Rank 0's indices stay as they are, so its list can still be meshed as shapes. */
static PetscErrorCode MeshByDiagram(LacunaMesh mesh, ShapeList *list) {
  PetscCall(UniteNames(mesh->comm, &list->labels, &mesh->labels));
  PetscCall(UniteNames(mesh->comm, &list->regions, &mesh->regions));
  for (int k = 0; k < list->count; k++) {
    Disc *disc = &list->discs[k];
    if (disc->label > LABEL_INTERFACES) disc->label = NamesFind(&mesh->labels, list->labels.names[disc->label]);
    if (disc->region > REGION_INCLUSIONS) disc->region = NamesFind(&mesh->regions, list->regions.names[disc->region]);
  }
  return DiscsMesh(mesh, list->count, list->discs);
}

static PetscErrorCode MeshList(LacunaMesh mesh, ShapeList *list) {
  IN_PHASE(PHASE_MESH);
  int plain = !list->elongations && !list->outline.curveCount;
  PetscCallMPI(MPI_Bcast(&plain, 1, MPI_INT, 0, mesh->comm));
  if (plain) {
    const PetscErrorCode code = MeshByDiagram(mesh, list);
    if (code != LACUNA_BAD_INPUT || !Merges(mesh)) return code;
  } else if (!list->outline.curveCount) {
    DiscsWarnOfDistant(mesh, list->count, list->discs);
  }
  MeshClear(mesh);
  return ShapesMesh(mesh, list->count ? list : NULL);
}

PetscErrorCode DiscListLoad(const char *path, LacunaMesh mesh) {
  SCOPED_BY(ShapeListDestroy) ShapeList list = {0};
  PetscCall(ReadFiles(path, mesh, &list));
  return ErrorLocate(MeshList(mesh, &list), "%s", path);
}
