/* Lists of shapes. Discs that are apart go to the power diagram, and any other list to the mesher of drawings. */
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

static PetscErrorCode ReadFiles(const char *path, LacunaMesh mesh, ShapeList *list) {
  IN_PHASE(PHASE_READ);
  PetscMPIInt rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(DiscsBegin(mesh));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : ReadOutline(mesh, &list->outline)));
  return ErrorAgree(mesh->comm, rank ? 0 : ShapeListRead(path, mesh, list));
}

/* `listed` is empty on all ranks but 0. */
static PetscErrorCode ShareNames(MPI_Comm comm, const Names *listed, Names *names) {
  SCOPED_BY(BufferDestroy) Buffer buffer = {0};
  for (int k = 0; k < listed->count; k++)
    PetscCall(BufferAppend(&buffer, listed->names[k], strlen(listed->names[k]) + 1));
  PetscCall(BufferBroadcast(comm, &buffer));
  const char *text = buffer.data;
  int index;
  for (size_t at = 0; at < buffer.size; at += strlen(text + at) + 1) PetscCall(NamesAdd(names, text + at, &index));
  return 0;
}

static PetscErrorCode ShareDiscs(MPI_Comm comm, int *count, Disc **discs) {
  MPI_Datatype type;
  PetscCallMPI(MPI_Bcast(count, 1, MPI_INT, 0, comm));
  PetscCall(ErrorAgree(comm, *discs ? 0 : PetscMalloc1(*count, discs)));
  PetscCallMPI(MPI_Type_contiguous(sizeof(Disc), MPI_BYTE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(MPI_Bcast(*discs, *count, type, 0, comm));
  PetscCallMPI(MPI_Type_free(&type));
  return 0;
}

static PetscErrorCode CopyDiscs(const ShapeList *list, Disc **copy) {
  PetscCall(PetscMalloc1(list->count, copy));
  return PetscArraycpy(*copy, list->discs, list->count);
}

/* The diagram changes the discs, so it gets a copy if the list may be needed again. */
static PetscErrorCode MeshByDiagram(LacunaMesh mesh, ShapeList *list, bool keep) {
  SCOPED Disc *copy = NULL;
  Disc **discs = keep ? &copy : &list->discs;
  int count = list->count;
  PetscCall(ErrorAgree(mesh->comm, keep && count ? CopyDiscs(list, &copy) : 0));
  PetscCall(ShareNames(mesh->comm, &list->labels, &mesh->labels));
  PetscCall(ShareNames(mesh->comm, &list->regions, &mesh->regions));
  PetscCall(ShareDiscs(mesh->comm, &count, discs));
  return DiscsMesh(mesh, count, *discs);
}

static PetscErrorCode MeshList(LacunaMesh mesh, ShapeList *list) {
  IN_PHASE(PHASE_MESH);
  const bool merge = OptionNumber(mesh->given, "overlap") != 0;
  int plain = !list->elongations && !list->outline.curveCount;
  PetscCallMPI(MPI_Bcast(&plain, 1, MPI_INT, 0, mesh->comm));
  if (plain) {
    const PetscErrorCode code = MeshByDiagram(mesh, list, merge);
    if (code != LACUNA_BAD_INPUT || !merge) return code;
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
