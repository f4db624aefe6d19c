/* The life of a mesh, and meshes built in code. */
#include "base/arguments.h"
#include "base/memory.h"
#include "mesh/draft_data.h"
#include "mesh/markup.h"
#include "options/value.h"

PetscErrorCode LacunaMeshCreate(MPI_Comm comm, LacunaMesh *mesh) {
  PUBLIC_ENTRY;
  SCOPED LacunaMesh created = NULL;
  REQUIRE(mesh, "there is no place for the new mesh");
  PetscCall(ErrorAgree(comm, MemoryReserveForBlas()));
  PetscCall(PetscNew(&created));
  PetscCall(MeshOptionsStart(&created->options));
  PetscCall(PetscCommDuplicate(comm, &created->comm, NULL));
  created->references = 1;
  *mesh = created;
  created = NULL;
  return 0;
}

LacunaMesh MeshReference(LacunaMesh mesh) {
  mesh->references++;
  return mesh;
}

void MeshClear(LacunaMesh mesh) {
  for (PetscInt e = 0; mesh->curves && e < mesh->edgeCount; e++) CurveDestroy(&mesh->curves[e]);
  (void)PetscFree(mesh->vertices);
  (void)PetscFree(mesh->edges);
  (void)PetscFree(mesh->curves);
  (void)PetscFree(mesh->cells);
  (void)PetscFree(mesh->sides);
  (void)PetscFree(mesh->summary);
  (void)LacunaMeshDestroy(&mesh->uncut);
  NamesDestroy(&mesh->labels);
  NamesDestroy(&mesh->regions);
  (void)PetscSFDestroy(&mesh->vertexCopies);
  (void)PetscSFDestroy(&mesh->edgeCopies);
  *mesh = (struct LacunaMeshData){.comm = mesh->comm,
                                  .references = mesh->references,
                                  .options = mesh->options,
                                  .given = mesh->given,
                                  .draft = mesh->draft,
                                  .drawing = mesh->drawing};
}

PetscErrorCode LacunaMeshDestroy(LacunaMesh *mesh) {
  PUBLIC_ENTRY;
  if (!mesh) return 0;
  LacunaMesh released = *mesh;
  *mesh = NULL;
  if (!released || --released->references > 0) return 0;
  MeshClear(released);
  DraftDestroy(&released->draft);
  DrawingRecordDestroy(&released->drawing);
  OptionValueDestroy(&released->given);
  PetscCall(PetscCommDestroy(&released->comm));
  return PetscFree(released);
}

/* The draft is NULL on all ranks but 0. */
static PetscErrorCode OpenDraft(LacunaMesh mesh, Draft *draft) {
  int rank;
  REQUIRE(mesh, "there is no mesh to add to");
  REQUIRE(!mesh->finished, "the mesh is already set up, and cannot be changed");
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  if (rank == 0 && !mesh->draft) PetscCall(DraftCreate(&mesh->draft));
  *draft = mesh->draft;
  return 0;
}

static PetscErrorCode Noted(Draft draft, PetscErrorCode code) {
  draft->failedCalls += code != 0;
  return code;
}

PetscErrorCode LacunaMeshAddVertex(LacunaMesh mesh, double x, double y) {
  PUBLIC_ENTRY;
  Draft draft;
  PetscCall(OpenDraft(mesh, &draft));
  return draft ? Noted(draft, DraftAddVertex(draft, draft->mesh.vertexCount, PointAt(x, y))) : 0;
}

static PetscErrorCode AddEdge(Draft draft, const char *type, const PetscInt ends[2], PetscInt valueCount,
                              const double values[], const char *label) {
  const PetscInt number = draft->mesh.edgeCount;
  const int found = NamesFind(&(Names){CURVE_TYPE_COUNT, (char **)curveTypeNames, NULL}, type ? type : "line");
  REQUIRE(found >= 0, "edge %" PetscInt_FMT ": the type \"%s\" is not line, arc, circle, ellipse, spline or bezier",
          number, type);
  REQUIRE(found != CURVE_PARAMETRIC, "edge %" PetscInt_FMT ": use LacunaMeshAddParametricEdge for this type", number);
  REQUIRE(valueCount == 0 || (values && valueCount > 0 && valueCount < INT32_MAX),
          "edge %" PetscInt_FMT ": expected an array of values and its length", number);
  const CurveDefinition curve = {.type = (CurveType)found, .valueCount = (int)valueCount, .values = values};
  return DraftAddEdge(draft, number, ends, &curve, label);
}

PetscErrorCode LacunaMeshAddEdge(LacunaMesh mesh, const char *type, const PetscInt ends[2], PetscInt valueCount,
                                 const double values[], const char *label) {
  PUBLIC_ENTRY;
  Draft draft;
  PetscCall(OpenDraft(mesh, &draft));
  return draft ? Noted(draft, AddEdge(draft, type, ends, valueCount, values, label)) : 0;
}

PetscErrorCode LacunaMeshAddParametricEdge(LacunaMesh mesh, const PetscInt ends[2], const char *x, const char *y,
                                           const char *label) {
  PUBLIC_ENTRY;
  Draft draft;
  PetscCall(OpenDraft(mesh, &draft));
  const CurveDefinition curve = {.type = CURVE_PARAMETRIC, .x = x ? x : "", .y = y ? y : ""};
  return draft ? Noted(draft, DraftAddEdge(draft, draft->mesh.edgeCount, ends, &curve, label)) : 0;
}

PetscErrorCode LacunaMeshAddCell(LacunaMesh mesh, PetscInt edgeCount, const PetscInt edges[], const char *region) {
  PUBLIC_ENTRY;
  Draft draft;
  PetscCall(OpenDraft(mesh, &draft));
  return draft ? Noted(draft, DraftAddCell(draft, draft->mesh.cellCount, edgeCount, edges, region)) : 0;
}

PetscErrorCode LacunaMeshSetUp(LacunaMesh mesh) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(mesh);
  if (mesh->finished) return 0;
  Draft draft;
  PetscCall(MeshOptionsCheck(mesh, INPUT_CODE, "a mesh built in code"));
  PetscCall(OpenDraft(mesh, &draft));
  const PetscErrorCode code = MeshFromDraft(mesh, draft);
  DraftDestroy(&mesh->draft);
  if (code) MeshClear(mesh);
  return code;
}
