/* Choosing a reader or a writer from a name. */
#include "base/phase.h"
#include "base/spelling.h"
#include "io/readers.h"
#include "options/table.h"

#include <strings.h>

/* Each has one of the three functions. */
typedef struct {
  const char *name; /* an extension, or all of a generator's name */
  const char *kind;
  unsigned input;
  PetscErrorCode (*read)(const char *path, Draft draft);
  PetscErrorCode (*load)(const char *path, LacunaMesh mesh);
  PetscErrorCode (*generate)(LacunaMesh mesh);
} Format;

static const Format formats[] = {{".json", "a JSON mesh", INPUT_MESH, JsonMeshRead, NULL, NULL},
                                 {".msh", "a Gmsh mesh", INPUT_MESH, GmshRead, NULL, NULL},
                                 {".off", "an OFF mesh", INPUT_MESH, OffRead, NULL, NULL},
                                 {".obj", "an OBJ mesh", INPUT_MESH, ObjRead, NULL, NULL},
                                 {".h5", "an HDF5 mesh", INPUT_MESH, NULL, Hdf5MeshLoad, NULL},
                                 {".hdf5", "an HDF5 mesh", INPUT_MESH, NULL, Hdf5MeshLoad, NULL},
                                 {".csv", "a disc list", INPUT_LIST, NULL, DiscListLoad, NULL},
                                 {".tsv", "a disc list", INPUT_LIST, NULL, DiscListLoad, NULL},
                                 {".txt", "a disc list", INPUT_LIST, NULL, DiscListLoad, NULL},
                                 {"pegboard", "the pegboard generator", INPUT_PEGBOARD, NULL, NULL, PegboardGenerate},
                                 {"random", "the random generator", INPUT_RANDOM, NULL, NULL, RandomDiscsGenerate}};

static const char *Extension(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && !strchr(dot, '/') ? dot : "";
}

static const Format *FindFormat(const char *input) {
  for (size_t k = 0; k < sizeof formats / sizeof *formats; k++)
    if (strcasecmp(formats[k].generate ? input : Extension(input), formats[k].name) == 0) return &formats[k];
  return NULL;
}

static bool HasExtensionAmong(const char *path, const char *extensions) {
  const size_t length = strlen(Extension(path));
  for (const char *at = extensions; length && at; at = strchr(at + 1, '.'))
    if (strncasecmp(at, Extension(path), length) == 0 && (at[length] == '.' || !at[length])) return true;
  return false;
}

static const char *ConversionAdvice(const char *path) {
  if (HasExtensionAmong(path, ".svg.dxf.dwg"))
    return "Outlines are not read: mesh the outline in Gmsh, or write its edges as a JSON mesh";
  if (HasExtensionAmong(path, ".geo.step.stp.iges.igs.brep"))
    return "Mesh the geometry with `gmsh -2 -order 2 FILE -o mesh.msh`";
  if (HasExtensionAmong(path, ".xls.xlsx.ods.dat")) return "Save a table of discs as .csv, with columns x, y and r";
  if (HasExtensionAmong(path, ".gz.zip.bz2.xz")) return "Unpack the file first";
  if (HasExtensionAmong(path, ".yaml.yml")) return "This is a case, whose `mesh:` key must name one of these";
  return "Convert another 2D mesh with `gmsh FILE -save -o mesh.msh` or `meshio convert FILE mesh.msh -o gmsh22`";
}

static PetscErrorCode RefuseFormat(const char *input) {
  static const char *const generators[] = {"pegboard", "random"};
  const char *nearest = *Extension(input) ? NULL : NearestName(input, 2, generators);
  REQUIRE(!nearest, "%s is not a generator; did you mean %s?", input, nearest);
  REFUSE("%s: this format is not supported. Accepted are 2D meshes (.json, .h5, .msh, .off, .obj), disc lists (.csv, "
         ".txt) and the generators pegboard and random. %s",
         input, ConversionAdvice(input));
}

static PetscErrorCode ReadDraft(const Format *format, const char *path, Draft *draft) {
  PetscCall(DraftCreate(draft));
  return format->read(path, *draft);
}

static PetscErrorCode LoadThroughDraft(const Format *format, const char *path, LacunaMesh mesh) {
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : ReadDraft(format, path, &draft)));
  return ErrorLocate(MeshFromDraft(mesh, draft), "%s", path);
}

PetscErrorCode LacunaMeshLoad(LacunaMesh mesh, const char *input) {
  PUBLIC_ENTRY;
  REQUIRE(input && *input, "no mesh was named");
  PetscCall(ErrorAgree(mesh->comm, mesh->finished || mesh->draft
                                       ? ErrorRaise(LACUNA_BAD_INPUT, "%s: the mesh is not empty", input)
                                       : 0));
  const Format *format = FindFormat(input);
  if (!format) return RefuseFormat(input);
  PetscCall(MeshOptionsCheck(mesh, format->input, format->kind));
  IN_PHASE(format->generate ? PHASE_MESH : PHASE_READ);
  const PetscErrorCode code = format->generate ? format->generate(mesh)
                              : format->load   ? format->load(input, mesh)
                                               : LoadThroughDraft(format, input, mesh);
  if (code) MeshClear(mesh);
  return code;
}

PetscErrorCode LacunaMeshSave(LacunaMesh mesh, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE(mesh->finished, "the mesh must be loaded or set up before it is saved");
  IN_PHASE(PHASE_OUTPUT);
  if (HasExtensionAmong(path, ".json")) return JsonMeshSave(mesh, path);
  REQUIRE(HasExtensionAmong(path, ".h5.hdf5"), "%s: a mesh is written as .json or .h5", path);
  return Hdf5MeshSave(mesh, path);
}
