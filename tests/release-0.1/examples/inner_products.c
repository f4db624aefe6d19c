/* The H1 and L2 products of two functions on a square with a round hole, from their traces and Laplacians alone: the
 * first example of Ovall and Reynolds' paper. */
#include <lacuna.h>

static double V(double x, double y) {
  return exp(x) * cos(y) + log(hypot(x - 0.5, y - 0.5)) + x * y * (x * x + y * y);
}

static double W(double x, double y) {
  return (x - 0.5) / pow(hypot(x - 0.5, y - 0.5), 2) + x * (x * x + y * y);
}

static PetscErrorCode MakeCell(LacunaCell *cell) {
  LacunaMesh mesh;
  LacunaProblem problem;
  PetscCall(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", "1,1"));
  PetscCall(LacunaMeshLoad(mesh, "pegboard"));
  PetscCall(LacunaProblemCreate(mesh, &problem));
  PetscCall(LacunaProblemSetReal(problem, "quadrature_tol", 1e-12));
  PetscCall(LacunaCellCreate(problem, 0, cell));
  PetscCall(LacunaProblemDestroy(&problem));
  return LacunaMeshDestroy(&mesh);
}

static PetscErrorCode MakeFunction(LacunaCell cell, double (*formula)(double, double), const double laplacian[6],
                                   LacunaCellFunction *function) {
  const double *points;
  double *trace;
  PetscInt count;
  PetscCall(LacunaCellGetNodes(cell, &count, &points, NULL));
  PetscCall(PetscMalloc1(count, &trace));
  for (PetscInt j = 0; j < count; j++, points += 2) trace[j] = formula(points[0], points[1]);
  PetscCall(LacunaCellFunctionCreate(cell, trace, 2, laplacian, function));
  return PetscFree(trace);
}

static PetscErrorCode Multiply(double *h1, double *l2) {
  /* Coefficients of 1, x, y, x^2, x y and y^2. */
  const double vLaplacian[6] = {0, 0, 0, 0, 12, 0}, wLaplacian[6] = {0, 8, 0, 0, 0, 0};
  LacunaCell cell;
  LacunaCellFunction v, w;
  PetscCall(MakeCell(&cell));
  PetscCall(MakeFunction(cell, V, vLaplacian, &v));
  PetscCall(MakeFunction(cell, W, wLaplacian, &w));
  PetscCall(LacunaCellFunctionProducts(v, w, h1, l2));
  PetscCall(LacunaCellFunctionDestroy(&v));
  PetscCall(LacunaCellFunctionDestroy(&w));
  return LacunaCellDestroy(&cell);
}

int main(int argc, char **argv) {
  double h1 = 0, l2 = 0;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  if (Multiply(&h1, &l2)) PetscCall(PetscFPrintf(PETSC_COMM_WORLD, stderr, "%s\n", LacunaErrorMessage()));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "H1 product %.14f, L2 product %.14f\n", h1, l2));
  PetscCall(PetscFinalize());
  /* The quadrature's tolerance is relative to the functions' energies, which are below 50. */
  return !(fabs(h1 - 4.46481780319135) < 5e-11 && fabs(l2 - 1.39484950156676) < 5e-11);
}
