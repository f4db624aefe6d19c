/* CPU time of the slowest rank to generate and mesh random discs, for each disc. */
#include <lacuna.h>
#include <time.h>

static PetscErrorCode TimeRandomMesh(int count) {
  LacunaMesh mesh;
  char size[16];
  PetscCall(PetscSNPrintf(size, sizeof size, "%d", count));
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", size));
  const clock_t start = clock();
  PetscCall(LacunaMeshLoad(mesh, "random"));
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%8d discs: %5.1f us a disc\n", count, 1e6 * seconds / count));
  return LacunaMeshDestroy(&mesh);
}

int main(int argc, char **argv) {
  PetscBool tiny;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-tiny", &tiny));
  for (int count = tiny ? 100 : 10000; count <= (tiny ? 100 : 1000000); count *= 10) PetscCall(TimeRandomMesh(count));
  return PetscFinalize();
}
