/* From a draft on rank 0 to a finished mesh. */
#include "base/phase.h"
#include "mesh/draft_data.h"
#include "mesh/local_order.h"
#include "mesh/topology.h"

/* An edge in no cell is often a hole that its cell forgot to list. */
static PetscErrorCode WarnOfUnusedEdges(Draft draft, MPI_Comm comm) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED int *uses = NULL;
  PetscCall(MeshCountUses(mesh, &uses));
  PetscInt count = 0, first = -1;
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (!uses[e] && !count++) first = e;
  if (count)
    Notify(comm, LACUNA_WARNING,
           "edges that are in no cell are ignored: %" PetscInt_FMT ", the first being %s through %s", count,
           SayEdge(&(NumberedMesh){mesh, draft->numbers}, first).text,
           SayPoint(CurvePoint(&mesh->curves[first], 0.5)).text);
  return 0;
}

static void WarnOfJoins(MPI_Comm comm, DraftTally tally, const char *what) {
  if (tally.count)
    Notify(comm, LACUNA_WARNING, "to leave no crack, %s: %" PetscInt_FMT ", the first at %s", what, tally.count,
           SayPoint(tally.first).text);
}

/* Also marks the boundary. */
static PetscErrorCode DropUnusedEdges(Draft draft) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED int *uses = NULL;
  SCOPED PetscInt *indices = NULL;
  PetscCall(MeshCountUses(mesh, &uses));
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &indices));
  PetscInt kept = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    if (!uses[e]) {
      CurveDestroy(&mesh->curves[e]);
      continue;
    }
    mesh->edges[kept] = mesh->edges[e];
    mesh->edges[kept].id = kept;
    mesh->edges[kept].boundary = uses[e] == 1;
    if (kept < e) mesh->curves[kept] = mesh->curves[e];
    draft->numbers.edges[kept] = draft->numbers.edges[e];
    indices[e] = kept++;
  }
  mesh->edgeCount = kept;
  for (PetscInt k = 0; k < draft->sideCount; k++) mesh->sides[k].edge = indices[mesh->sides[k].edge];
  return 0;
}

static PetscErrorCode DropUnusedVertices(Draft draft) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED PetscInt *indices = NULL;
  PetscCall(PetscCalloc1(mesh->vertexCount + 1, &indices));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    for (int k = 0; k < 2 && mesh->edges[e].ends[k] >= 0; k++) indices[mesh->edges[e].ends[k]] = 1;
  PetscInt kept = 0;
  for (PetscInt v = 0; v < mesh->vertexCount; v++) {
    if (!indices[v]) continue;
    mesh->vertices[kept] = (Vertex){.position = mesh->vertices[v].position, .id = kept};
    draft->numbers.vertices[kept] = draft->numbers.vertices[v];
    indices[v] = kept++;
  }
  mesh->vertexCount = kept;
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    for (int k = 0; k < 2 && mesh->edges[e].ends[k] >= 0; k++) mesh->edges[e].ends[k] = indices[mesh->edges[e].ends[k]];
  return 0;
}

static PetscErrorCode MatchPeriodicSides(Draft draft, const MeshOptions *options) {
  LacunaMesh mesh = &draft->mesh;
  for (int axis = 0; axis < 2; axis++) {
    mesh->periodic[axis] = mesh->periodic[axis] || options->periodic[axis];
    if (!mesh->periodic[axis]) continue;
    PetscCall(DropUnusedEdges(draft));
    Box box = mesh->box;
    if (box.low == box.high) PetscCall(MeshBoundaryBounds(mesh, PETSC_COMM_SELF, &box));
    PetscCall(DraftMatchSides(draft, box, axis));
  }
  return 0;
}

static PetscErrorCode Prepare(Draft draft, MPI_Comm comm, const MeshOptions *options) {
  LacunaMesh mesh = &draft->mesh;
  REQUIRE(!draft->failedCalls, "the mesh is incomplete, because a vertex, edge or cell could not be added");
  REQUIRE(mesh->cellCount > 0, "the mesh has no cells");
  const Point sides = mesh->box.high - mesh->box.low;
  REQUIRE(sides == 0 || (creal(sides) > 0 && cimag(sides) > 0 && isfinite(Length(sides))),
          "the box from %s to %s must have a positive width and height", SayPoint(mesh->box.low).text,
          SayPoint(mesh->box.high).text);
  PetscCall(WarnOfUnusedEdges(draft, comm));
  Joined joined = {0};
  if (!draft->fromFaces) PetscCall(DraftJoin(draft, &joined));
  PetscCall(MatchPeriodicSides(draft, options));
  PetscCall(DropUnusedEdges(draft));
  PetscCall(DropUnusedVertices(draft));
  for (PetscInt c = 0; c < mesh->cellCount; c++) mesh->cells[c].id = c;
  const NumberedMesh numbered = {mesh, draft->numbers};
  if (!draft->fromFaces) PetscCall(MeshOrderLocally(&numbered));
  PetscCall(MeshFindLoops(&numbered));
  PetscCall(MeshCheckCells(&numbered));
  if (!draft->fromFaces) PetscCall(MeshCheckNeighbours(&numbered));
  WarnOfJoins(comm, joined.vertices, "duplicate vertices were merged");
  WarnOfJoins(comm, joined.hanging, "edges were split at vertices that lie on them");
  if (!joined.vertices.count && !joined.hanging.count) WarnOfJoins(comm, joined.edges, "duplicate edges were merged");
  return 0;
}

void MeshSwapContents(LacunaMesh a, LacunaMesh b) {
  const struct LacunaMeshData both[2] = {*a, *b};
  for (int k = 0; k < 2; k++) {
    LacunaMesh mesh = k ? b : a;
    *mesh = both[!k];
    mesh->comm = both[k].comm;
    mesh->references = both[k].references;
    mesh->options = both[k].options;
    mesh->given = both[k].given;
    mesh->draft = both[k].draft;
    mesh->drawing = both[k].drawing;
  }
}

static void TakeContents(LacunaMesh mesh, Draft draft) {
  MeshSwapContents(mesh, &draft->mesh);
  *draft = (struct DraftData){.numbers = draft->numbers};
}

static PetscErrorCode AnnounceNames(MPI_Comm comm, Names *names) {
  int rank, sizes[2] = {names->count, 0};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  for (int k = 0; k < names->count; k++) sizes[1] += (int)strlen(names->names[k]) + 1;
  PetscCallMPI(MPI_Bcast(sizes, 2, MPI_INT, 0, comm));
  SCOPED char *text = NULL;
  PetscCall(PetscMalloc1(sizes[1] + 1, &text));
  char *next = text;
  for (int k = 0; k < names->count; next += strlen(names->names[k++]) + 1)
    memcpy(next, names->names[k], strlen(names->names[k]) + 1);
  PetscCallMPI(MPI_Bcast(text, sizes[1], MPI_CHAR, 0, comm));
  for (int k = 0, index; rank > 0 && k < sizes[0]; k++, next += strlen(next) + 1)
    PetscCall(NamesAdd(names, next, &index));
  return 0;
}

PetscErrorCode MeshFromDraft(LacunaMesh mesh, Draft draft) {
  IN_PHASE(PHASE_MESH);
  PetscCall(ErrorAgree(mesh->comm, draft ? Prepare(draft, mesh->comm, &mesh->options) : 0));
  if (draft) TakeContents(mesh, draft);
  PetscCall(AnnounceNames(mesh->comm, &mesh->labels));
  PetscCall(AnnounceNames(mesh->comm, &mesh->regions));
  PetscCallMPI(MPI_Bcast(&mesh->box, 4, MPI_DOUBLE, 0, mesh->comm));
  PetscCallMPI(MPI_Bcast(mesh->periodic, 2, MPI_C_BOOL, 0, mesh->comm));
  return MeshFinish(mesh);
}
