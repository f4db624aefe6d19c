#include "linear/solution.h"

/* With no loads, the residual of v is -A v. */
PetscErrorCode SolutionsMultiply(const System *system, const Solutions *solutions, double products[]) {
  const int n = solutions->count;
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++) {
      const Solution *u = &solutions->items[i], *v = &solutions->items[j];
      double sum = 0;
      for (PetscInt entry = 0; entry < system->numbering.localSize; entry++)
        sum -= u->u[entry] * v->residual[entry] + v->u[entry] * u->residual[entry];
      products[i * n + j] = products[j * n + i] = sum / 2;
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, products, n * n, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  return 0;
}
