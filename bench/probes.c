/* Times 100,000 probes, with gradients, on a jittered pegboard of 4,096 cells. Options: -degree P in place of the
 * default tolerance, and -tiny. */
#include <lacuna.h>

#include <time.h>

static PetscErrorCode SolvePegboard(const char *size, PetscInt degree, LacunaResult *result) {
  LacunaMesh mesh;
  LacunaProblem problem;
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", size));
  PetscCall(LacunaMeshSet(mesh, "jitter", "0.1"));
  PetscCall(LacunaMeshLoad(mesh, "pegboard"));
  PetscCall(LacunaProblemCreate(mesh, &problem));
  if (degree) PetscCall(LacunaProblemSetReal(problem, "degree", (double)degree));
  PetscCall(LacunaProblemSet(problem, "dirichlet", "x^2 - y^2"));
  PetscCall(LacunaSolve(problem, result));
  PetscCall(LacunaProblemDestroy(&problem));
  return LacunaMeshDestroy(&mesh);
}

/* The points are this rank's share of a low-discrepancy sequence. The exact solution is x^2 - y^2. */
static PetscErrorCode TimeProbes(LacunaResult result, int total) {
  int rank, size;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  const int count = (total + size - 1 - rank) / size;
  double(*points)[2], (*gradients)[2], *u, worst[3] = {0, 0, 0};
  PetscCall(PetscMalloc3(count, &points, count, &gradients, count, &u));
  for (int k = 0; k < count; k++) {
    points[k][0] = fmod(0.7548776662466927 * (k * size + rank + 1), 1);
    points[k][1] = fmod(0.5698402909980532 * (k * size + rank + 1), 1);
  }
  const clock_t start = clock();
  PetscCall(LacunaResultProbe(result, count, *points, u, *gradients));
  worst[0] = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (int k = 0; k < count; k++) {
    const double x = points[k][0], y = points[k][1];
    worst[1] = fmax(worst[1], fabs(u[k] - x * x + y * y));
    worst[2] = fmax(worst[2], hypot(gradients[k][0] - 2 * x, gradients[k][1] + 2 * y));
  }
  PetscCall(PetscFree3(points, gradients, u));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, worst, 3, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  return PetscPrintf(PETSC_COMM_WORLD,
                     "%d probes on %d ranks: %.3f s of CPU time; largest error %.1e in u, %.1e in its gradient\n",
                     total, size, worst[0], worst[1], worst[2]);
}

static PetscErrorCode Run(void) {
  PetscBool tiny = PETSC_FALSE;
  PetscInt degree = 0;
  LacunaResult result;
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-tiny", &tiny, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-degree", &degree, NULL));
  PetscCall(SolvePegboard(tiny ? "3,3" : "64,64", degree, &result));
  PetscCall(TimeProbes(result, tiny ? 100 : 100000));
  return LacunaResultDestroy(&result);
}

int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  const PetscErrorCode code = Run();
  if (code) (void)fprintf(stderr, "%s\n", LacunaErrorMessage());
  return PetscFinalize() || code;
}
