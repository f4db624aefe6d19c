#include "problem/sectors.h"

void SectorsDestroy(Sectors *sectors) {
  (void)PetscFree(sectors->resistances);
  (void)PetscFree(sectors->firsts);
  (void)PetscFree(sectors->ofEdge);
}

static double OwnResistance(const Equation *equation, const Edge *edge) {
  return edge->label < 0 || edge->boundary ? 0 : equation->conditions[edge->label].resistance;
}

static PetscErrorCode CheckTwins(const Sectors *sectors, const Equation *equation) {
  for (PetscInt index = 0; index < sectors->mesh->edgeCount; index++) {
    const Edge *edge = &sectors->mesh->edges[index];
    const double own = OwnResistance(equation, edge);
    REQUIRE(own == 0 || own == sectors->resistances[index],
            "the periodic side \"%s\" has the resistance %g, but the side that it is joined to has %g",
            sectors->mesh->labels.names[edge->label], own, sectors->resistances[index]);
  }
  return 0;
}

/* Periodic twins may have different labels, and either gives the pair its resistance. */
static PetscErrorCode FindResistances(const Equation *equation, Sectors *sectors) {
  LacunaMesh mesh = sectors->mesh;
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &sectors->resistances));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    sectors->resistances[edge] = OwnResistance(equation, &mesh->edges[edge]);
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_REAL, 1, MPI_MAX, sectors->resistances));
  return ErrorAgree(mesh->comm, CheckTwins(sectors, equation));
}

/* A key for each end of each face of an edge. They are reals, which MeshShare can combine in rows. */
typedef double EndKeys[2][2];

/* Gives the two ends at each corner of a cell the lesser of their keys. Returns whether any changed. */
static bool JoinCorners(const Sectors *sectors, EndKeys keys[]) {
  LacunaMesh mesh = sectors->mesh;
  bool changed = false;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int k = 0, loopStart = 0; k < shape.sideCount; k++) {
      const Side side = shape.sides[k], next = shape.sides[side.endsLoop ? loopStart : k + 1];
      if (side.endsLoop) loopStart = k + 1;
      if (mesh->edges[side.edge].ends[0] < 0) continue;
      double *arriving = &keys[side.edge][SideFace(sectors, side)][!side.reversed],
             *leaving = &keys[next.edge][SideFace(sectors, next)][next.reversed];
      changed |= *arriving != *leaving;
      *arriving = *leaving = PetscMin(*arriving, *leaving);
    }
  }
  return changed;
}

/* Afterwards the ends in one sector have one key. At a vertex that no resistance reaches, it is 0. */
static PetscErrorCode FindKeys(const Sectors *sectors, EndKeys keys[]) {
  LacunaMesh mesh = sectors->mesh;
  SCOPED int *reached = NULL;
  PetscCall(PetscCalloc1(mesh->vertexCount, &reached));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int end = 0; end < 2 && mesh->edges[edge].ends[0] >= 0; end++)
      reached[mesh->edges[edge].ends[end]] |= FaceCount(sectors, edge) == 2;
  PetscCall(MeshShare(mesh->vertexCopies, MPI_INT, 1, MPI_MAX, reached));
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    for (int face = 0; face < 2; face++)
      for (int end = 0; end < 2; end++)
        keys[index][face][end] = edge->ends[end] < 0 || face >= FaceCount(sectors, index) ? INFINITY
                                 : reached[edge->ends[end]] ? 4.0 * (double)edge->joinedId + 2 * face + end
                                                            : 0;
  }
  for (int changed = 1; changed;) {
    changed = JoinCorners(sectors, keys);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, mesh->comm));
    PetscCall(MeshShare(mesh->edgeCopies, MPIU_REAL, 4, MPI_MIN, keys));
  }
  return 0;
}

/* The least key left at each vertex becomes its next sector, and is struck out. Counts in firsts[vertex + 1]. */
static PetscErrorCode TakeNextSectors(Sectors *sectors, EndKeys keys[], double least[], int *taken) {
  LacunaMesh mesh = sectors->mesh;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++) least[vertex] = INFINITY;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0; k < 4 && mesh->edges[edge].ends[0] >= 0; k++) {
      double *own = &least[mesh->edges[edge].ends[k % 2]];
      *own = PetscMin(*own, keys[edge][k / 2][k % 2]);
    }
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, 1, MPI_MIN, least));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0; k < 4 && mesh->edges[edge].ends[0] >= 0; k++) {
      double *key = &keys[edge][k / 2][k % 2];
      if (isinf(*key) || *key != least[mesh->edges[edge].ends[k % 2]]) continue;
      sectors->ofEdge[edge][k / 2][k % 2] = sectors->most;
      *key = INFINITY;
    }
  *taken = 0;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    if (!isinf(least[vertex])) sectors->firsts[vertex + 1]++, *taken = 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, taken, 1, MPI_INT, MPI_MAX, mesh->comm));
  return 0;
}

PetscErrorCode SectorsCreate(LacunaMesh mesh, const Equation *equation, Sectors *sectors) {
  SCOPED EndKeys *keys = NULL;
  SCOPED double *least = NULL;
  *sectors = (Sectors){.mesh = mesh};
  int label = 0;
  while (label < mesh->labels.count && equation->conditions[label].resistance == 0) label++;
  if (label == mesh->labels.count) return 0;
  PetscCall(FindResistances(equation, sectors));
  PetscCall(PetscMalloc1(mesh->edgeCount, &keys));
  PetscCall(PetscMalloc1(mesh->vertexCount, &least));
  PetscCall(PetscCalloc1(mesh->vertexCount + 1, &sectors->firsts));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &sectors->ofEdge));
  PetscCall(FindKeys(sectors, keys));
  for (int taken = 1; taken; sectors->most += taken) PetscCall(TakeNextSectors(sectors, keys, least, &taken));
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    sectors->firsts[vertex + 1] += sectors->firsts[vertex];
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0; k < 4; k++) {
      const PetscInt vertex = mesh->edges[edge].ends[k % 2];
      sectors->ofEdge[edge][k / 2][k % 2] += vertex < 0 ? -1 : sectors->firsts[vertex];
    }
  return 0;
}

/* Copies sector `place` of each vertex that has so many into a row for that vertex, or back. */
static void CopyRows(const Sectors *sectors, int place, size_t width, bool back, double data[], double rows[]) {
  for (PetscInt vertex = 0; vertex < sectors->mesh->vertexCount; vertex++) {
    const PetscInt sector = sectors->firsts[vertex] + place;
    if (sector >= sectors->firsts[vertex + 1]) continue;
    double *own = data + (size_t)sector * width, *row = rows + (size_t)vertex * width;
    memcpy(back ? own : row, back ? row : own, width * sizeof *row);
  }
}

PetscErrorCode SectorsShare(const Sectors *sectors, int width, MPI_Op op, void *data) {
  LacunaMesh mesh = sectors->mesh;
  SCOPED double *rows = NULL;
  if (!sectors->firsts) return MeshShare(mesh->vertexCopies, MPIU_REAL, width, op, data);
  PetscCall(PetscCalloc1((size_t)mesh->vertexCount * (size_t)width + 1, &rows));
  for (int place = 0; place < sectors->most; place++) {
    CopyRows(sectors, place, (size_t)width, false, data, rows);
    PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, width, op, rows));
    CopyRows(sectors, place, (size_t)width, true, data, rows);
  }
  return 0;
}
