#include "mesh/positions.h"

Point CellPosition(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const Box bounds = ShapeBounds(&shape);
  return (bounds.low + bounds.high) / 2;
}

PetscErrorCode FindHeaviest(MPI_Comm comm, double *weight, Point *point) {
  struct {
    double weight;
    int rank;
  } heaviest = {*weight, 0};
  PetscCallMPI(MPI_Comm_rank(comm, &heaviest.rank));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &heaviest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm));
  PetscCallMPI(MPI_Bcast(point, 2, MPI_DOUBLE, heaviest.rank, comm));
  *weight = heaviest.weight;
  return 0;
}
