/* Solves -div grad u = -4 on a square plate with a round hole, built in code as a single cell, and compares the
 * solution with the exact one. Run it with or without mpirun. */
#include <lacuna.h>

static double Exact(double x, double y, void *context) {
  (void)context;
  return x * x + y * y + log(x * x + y * y);
}

static PetscErrorCode BuildPlate(LacunaMesh mesh) {
  const double corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}, circle[3] = {0, 0, 0.5};
  for (int k = 0; k < 4; k++) PetscCall(LacunaMeshAddVertex(mesh, corners[k][0], corners[k][1]));
  for (int k = 0; k < 4; k++) PetscCall(LacunaMeshAddEdge(mesh, "line", (PetscInt[]){k, (k + 1) % 4}, 0, NULL, "rim"));
  PetscCall(LacunaMeshAddEdge(mesh, "circle", NULL, 3, circle, "hole"));
  PetscCall(LacunaMeshAddCell(mesh, 5, (PetscInt[]){0, 1, 2, 3, 4}, "plate"));
  return LacunaMeshSetUp(mesh);
}

static PetscErrorCode Solve(double *error) {
  LacunaMesh mesh;
  LacunaProblem problem;
  LacunaResult result;
  double flux, l2;
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  PetscCall(BuildPlate(mesh));

  PetscCall(LacunaProblemCreate(mesh, &problem));
  PetscCall(LacunaProblemSetReal(problem, "source", -4));
  PetscCall(LacunaProblemSetFunction(problem, "dirichlet_rim", Exact, NULL));
  PetscCall(LacunaProblemSet(problem, "neumann_hole", "-5"));
  PetscCall(LacunaProblemSetReal(problem, "tol", 1e-10));
  PetscCall(LacunaSolve(problem, &result));

  PetscCall(LacunaResultGetReal(result, "flux.rim", &flux));
  PetscCall(LacunaResultCompare(result, NULL, Exact, NULL, &l2, error));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "flux through the rim %.10f (exactly %.10f)\nerror %.1e in L2, %.1e in H1\n",
                        flux, 16 + 4 * PETSC_PI, l2, *error));

  PetscCall(LacunaResultDestroy(&result));
  PetscCall(LacunaProblemDestroy(&problem));
  return LacunaMeshDestroy(&mesh);
}

int main(int argc, char **argv) {
  double error = 0;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  const PetscErrorCode code = Solve(&error);
  if (code) (void)fprintf(stderr, "%s\n", LacunaErrorMessage());
  PetscCall(PetscFinalize());
  /* The energy is below 100, so the tolerance bounds the H1 error by 1e-4. */
  return code || !(error < 1e-4);
}
