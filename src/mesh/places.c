/* An order of the plane that keeps neighbours close, and its division among the ranks. */
#include "mesh/move.h"

enum { GRID = 1 << 15, BINS = 1 << 14, BIN_WIDTH = PLACE_COUNT / BINS };

static unsigned GridLine(double fraction) {
  return fraction > 0 ? (unsigned)PetscMin(fraction * GRID, GRID - 1) : 0;
}

/* Each level picks a quadrant, then reflects the rest of the coordinates into that quadrant's frame. */
static PetscInt HilbertPlace(unsigned x, unsigned y) {
  unsigned place = 0;
  for (unsigned half = GRID / 2; half > 0; half /= 2) {
    const unsigned right = (x & half) != 0, up = (y & half) != 0;
    place = 4 * place + ((3 * right) ^ up);
    const unsigned exchanged = (x ^ y) * (1 - up), mirrored = (GRID - 1) * (right & ~up);
    x ^= exchanged ^ mirrored;
    y ^= exchanged ^ mirrored;
  }
  return (PetscInt)place;
}

PetscInt MeshCellPlace(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const int cornerCount = ShapeLoopEnd(&shape, 0);
  Point sum = 0;
  for (int k = 0; k < cornerCount; k++) sum += ShapeCurve(&shape, k)->anchors[shape.sides[k].reversed] - mesh->box.low;
  const Point sides = mesh->box.high - mesh->box.low;
  const Point fraction = sum / (cornerCount * PetscMax(creal(sides), cimag(sides)));
  return HilbertPlace(GridLine(creal(fraction)), GridLine(cimag(fraction)));
}

PetscErrorCode CutPlaces(MPI_Comm comm, PetscInt count, const PetscInt places[], const double weights[],
                         PetscMPIInt **cuts) {
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  SCOPED double *bins = NULL;
  PetscCall(PetscCalloc1(BINS, &bins));
  for (PetscInt k = 0; k < count; k++) bins[places[k] / BIN_WIDTH] += weights ? weights[k] : 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bins, BINS, MPI_DOUBLE, MPI_SUM, comm));
  double total = 0, before = 0;
  for (int bin = 0; bin < BINS; bin++) total += bins[bin];
  PetscCall(PetscMalloc1(BINS, cuts));
  for (int bin = 0; bin < BINS; before += bins[bin++])
    (*cuts)[bin] = total > 0 ? (PetscMPIInt)fmin((before + bins[bin] / 2) / total * size, size - 1) : 0;
  return 0;
}

PetscMPIInt RankOfPlace(const PetscMPIInt cuts[], PetscInt place) {
  return cuts[place / BIN_WIDTH];
}
