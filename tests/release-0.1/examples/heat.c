/* The heat equation du/dt - div grad u = f from u = 0, by giving M du/dt + K u = b to PETSc's TS. With
 * f = sin(pi x) sin(pi y) on the unit square, u = (1 - exp(-lambda t)) f / lambda, where lambda = 2 pi^2.
 * Every -ts_ option works: try -ts_monitor -ts_type bdf. */
#include <lacuna.h>
#include <petscts.h>

typedef struct {
  Mat K, M;
  Vec b;
} Heat;

static PetscErrorCode Residual(TS ts, PetscReal t, Vec u, Vec rate, Vec residual, void *context) {
  const Heat *heat = context;
  (void)ts, (void)t;
  PetscCall(MatMult(heat->M, rate, residual));
  PetscCall(MatMultAdd(heat->K, u, residual, residual));
  return VecAXPY(residual, -1, heat->b);
}

static PetscErrorCode Jacobian(TS ts, PetscReal t, Vec u, Vec rate, PetscReal shift, Mat J, Mat P, void *context) {
  const Heat *heat = context;
  (void)ts, (void)t, (void)u, (void)rate, (void)P;
  PetscCall(MatCopy(heat->K, J, DIFFERENT_NONZERO_PATTERN));
  return MatAXPY(J, shift, heat->M, SUBSET_NONZERO_PATTERN);
}

static PetscErrorCode Integrate(Heat *heat, Vec u, PetscReal *time) {
  TS ts;
  KSP ksp;
  PC pc;
  Mat J;
  PetscCall(MatDuplicate(heat->M, MAT_COPY_VALUES, &J));
  PetscCall(TSCreate(PETSC_COMM_WORLD, &ts));
  PetscCall(TSSetProblemType(ts, TS_LINEAR));
  PetscCall(TSSetType(ts, TSCN));
  PetscCall(TSSetIFunction(ts, NULL, Residual, heat));
  PetscCall(TSSetIJacobian(ts, J, J, Jacobian, heat));
  PetscCall(TSGetKSP(ts, &ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCREDUNDANT));
  PetscCall(TSSetTimeStep(ts, 0.002));
  PetscCall(TSSetMaxTime(ts, 0.05));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetFromOptions(ts));
  PetscCall(TSSolve(ts, u));
  PetscCall(TSGetSolveTime(ts, time));
  PetscCall(MatDestroy(&J));
  return TSDestroy(&ts);
}

static PetscErrorCode PoseProblem(LacunaProblem *problem) {
  LacunaMesh mesh;
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", "2,2"));
  PetscCall(LacunaMeshSet(mesh, "discs", "inclusions"));
  PetscCall(LacunaMeshLoad(mesh, "pegboard"));
  PetscCall(LacunaProblemCreate(mesh, problem));
  PetscCall(LacunaProblemSet(*problem, "source", "sin(pi*x)*sin(pi*y)"));
  PetscCall(LacunaProblemSet(*problem, "dirichlet", "0"));
  PetscCall(LacunaProblemSet(*problem, "degree", "6"));
  return LacunaMeshDestroy(&mesh);
}

static PetscErrorCode Simulate(double *relativeError) {
  LacunaProblem problem = NULL;
  LacunaResult result;
  Heat heat;
  Vec u;
  PetscReal time = 0;
  double centre;
  PetscCall(PoseProblem(&problem));
  PetscCall(LacunaProblemAssemble(problem, &heat.K, &heat.M, &heat.b));
  PetscCall(VecDuplicate(heat.b, &u));
  PetscCall(VecZeroEntries(u));
  PetscCall(Integrate(&heat, u, &time));

  PetscCall(LacunaProblemMakeResult(problem, u, &result));
  PetscCall(LacunaResultProbe(result, 1, (double[]){0.5, 0.5}, &centre, NULL));
  const double lambda = 2 * PETSC_PI * PETSC_PI, exact = (1 - exp(-lambda * time)) / lambda;
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "u(0.5, 0.5) at t = %g is %.7f (exactly %.7f)\n", time, centre, exact));
  *relativeError = fabs(centre / exact - 1);

  PetscCall(VecDestroy(&u));
  PetscCall(VecDestroy(&heat.b));
  PetscCall(MatDestroy(&heat.K));
  PetscCall(MatDestroy(&heat.M));
  PetscCall(LacunaResultDestroy(&result));
  return LacunaProblemDestroy(&problem);
}

int main(int argc, char **argv) {
  double relativeError = 0;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  const PetscErrorCode code = Simulate(&relativeError);
  if (code) (void)fprintf(stderr, "%s\n", LacunaErrorMessage());
  PetscCall(PetscFinalize());
  /* Crank-Nicolson's error is about (lambda dt)^2 / 12 = 1.3e-4. */
  return code || !(relativeError < 2e-4);
}
