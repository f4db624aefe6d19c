#include "support/paper_examples.h"

#include "base/dense.h"

static double Square(double x, double y) {
  return x * x + y * y;
}

static double SquareHarmonic(double x, double y) {
  return exp(x) * cos(y) + log(Square(x - 0.5, y - 0.5)) / 2;
}

static double SquareV(double x, double y) {
  return SquareHarmonic(x, y) + x * y * Square(x, y);
}

static double SquareW(double x, double y) {
  return (x - 0.5) / Square(x - 0.5, y - 0.5) + x * Square(x, y);
}

static double PacManV(double x, double y) {
  return pow(Square(x, y), 0.25) * sin((PETSC_PI + atan2(-y, -x)) / 2);
}

static double GhostV(double x, double y) {
  return (x - 0.25) / Square(x - 0.25, y - 0.7) + x * x * x * y + y * y;
}

static double GhostW(double x, double y) {
  return log(Square(x - 0.75, y - 0.7)) + x * x * y * y - x * y * y * y;
}

const PaperExample paperExamples[PAPER_EXAMPLES] = {{"Punctured square",
                                                     MESH_DIR "/punctured-square.json",
                                                     {SquareV, (const double[6]){[4] = 12}},
                                                     {SquareW, (const double[6]){[1] = 8}},
                                                     {4.46481780319135, 1.39484950156676},
                                                     {{1.5180e-02, 3.4040e-03},
                                                      {2.6758e-04, 8.3812e-05},
                                                      {8.4860e-07, 3.8993e-08},
                                                      {1.0860e-09, 2.8398e-11},
                                                      {9.5390e-13, 1.1036e-13}}},
                                                    {"Pac-Man",
                                                     MESH_DIR "/pacman.json",
                                                     {PacManV, NULL},
                                                     {PacManV, NULL},
                                                     {1.20953682240855912, 0.97793431492143971},
                                                     {{7.2078e-02, 2.1955e-02},
                                                      {3.3022e-02, 5.4798e-03},
                                                      {1.2495e-03, 1.0159e-04},
                                                      {6.5683e-06, 4.6050e-07},
                                                      {4.6834e-08, 2.1726e-09}}},
                                                    {"Ghost",
                                                     MESH_DIR "/ghost.json",
                                                     {GhostV, (const double[6]){[0] = 2, [4] = 6}},
                                                     {GhostW, (const double[6]){[3] = 2, [4] = -6, [5] = 2}},
                                                     {-6.311053612386, -3.277578636852},
                                                     {{2.4336e+00, 5.9408e-03},
                                                      {1.0269e-02, 1.3086e-02},
                                                      {1.5273e-03, 1.3783e-04},
                                                      {5.3219e-07, 8.1747e-07},
                                                      {1.5430e-11, 4.6189e-11}}}};

const double paperIntermediateErrors[PAPER_SIZES][4] = {{1.7045e-03, 3.5785e-02, 2.8201e-01, 8.3234e-03},
                                                        {3.5531e-07, 2.6597e-04, 1.2855e-03, 3.9429e-05},
                                                        {1.0027e-09, 1.1884e-06, 3.7415e-06, 3.3785e-07},
                                                        {3.5905e-13, 2.3095e-09, 1.0434e-08, 1.9430e-09},
                                                        {1.8874e-14, 1.6313e-12, 6.4780e-11, 7.0728e-12}};

PetscErrorCode PaperCell(const PaperExample *example, int n, LacunaCell *cell) {
  LacunaMesh mesh;
  LacunaProblem problem;
  PetscCall(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  PetscCall(LacunaMeshLoad(mesh, example->mesh));
  PetscCall(LacunaProblemCreate(mesh, &problem));
  if (n) PetscCall(LacunaProblemSet(problem, "quadrature", "kress"));
  PetscCall(n ? LacunaProblemSetReal(problem, "kress_n", n) : LacunaProblemSetReal(problem, "quadrature_tol", 1e-12));
  PetscCall(LacunaCellCreate(problem, 0, cell));
  PetscCall(LacunaProblemDestroy(&problem));
  return LacunaMeshDestroy(&mesh);
}

PetscErrorCode PaperFunctionCreate(LacunaCell cell, PaperFunction function, LacunaCellFunction *created) {
  SCOPED double *trace = NULL;
  const double *points;
  PetscInt count;
  PetscCall(LacunaCellGetNodes(cell, &count, &points, NULL));
  PetscCall(PetscMalloc1(count, &trace));
  for (PetscInt j = 0; j < count; j++, points += 2) trace[j] = function.value(points[0], points[1]);
  return LacunaCellFunctionCreate(cell, trace, 2, function.laplacian, created);
}

PetscErrorCode PaperProductErrors(const PaperExample *example, int n, double errors[2]) {
  LacunaCell cell;
  LacunaCellFunction v, w;
  PetscCall(PaperCell(example, n, &cell));
  PetscCall(PaperFunctionCreate(cell, example->v, &v));
  PetscCall(PaperFunctionCreate(cell, example->w, &w));
  PetscCall(LacunaCellFunctionProducts(v, w, &errors[0], &errors[1]));
  for (int k = 0; k < 2; k++) errors[k] = fabs(errors[k] - example->products[k]);
  PetscCall(LacunaCellFunctionDestroy(&v));
  PetscCall(LacunaCellFunctionDestroy(&w));
  return LacunaCellDestroy(&cell);
}

/* The norm of the last column of `rows` once the best combination of the others is taken off it. */
static double Misfit(Dense rows) {
  const int count = rows.columns - 1;
  double storage[12], squared = 0;
  const Dense normal = DenseView(count, count + 1, storage), last = DenseColumns(rows, count, 1);
  DenseInnerProducts(1, DenseColumns(rows, 0, count), rows, 0, normal);
  if (!DenseCholesky(DenseColumns(normal, 0, count))) return NAN;
  DenseCholeskySolve(DenseColumns(normal, 0, count), DenseColumns(normal, count, 1));
  DenseProduct(-1, DenseColumns(rows, 0, count), DenseColumns(normal, count, 1), 1, last);
  DenseInnerProducts(1, last, last, 0, DenseView(1, 1, &squared));
  return sqrt(squared);
}

/* Norms are in L2 of the boundary. The normal derivative is weighted by the speed of a parameter that covers 2 pi on
 * each edge. The conjugate is free to differ by a constant, and the anti-Laplacian by a linear function. */
PetscErrorCode PaperIntermediateErrors(int n, double errors[4]) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  LacunaCell cell;
  LacunaCellFunction phi;
  const double *point, *step;
  PetscInt count;
  Dense conjugate, potential, fluxes;
  PetscCall(PaperCell(&paperExamples[0], n, &cell));
  PetscCall(PaperFunctionCreate(cell, (PaperFunction){SquareHarmonic, NULL}, &phi));
  PetscCall(LacunaCellGetNodes(cell, &count, &point, &step));
  PetscCall(DenseTake(&arena, (int)count, 2, &conjugate));
  PetscCall(DenseTake(&arena, (int)count, 4, &potential));
  PetscCall(DenseTake(&arena, (int)count, 2, &fluxes));
  PetscCall(LacunaCellFunctionGetConjugate(phi, DenseColumn(conjugate, 1), &errors[0]));
  PetscCall(LacunaCellFunctionGetFlux(phi, DenseColumn(fluxes, 0)));
  PetscCall(LacunaCellFunctionGetAntiLaplacian(phi, DenseColumn(potential, 3), DenseColumn(fluxes, 1)));
  errors[0] = fabs(errors[0] - 1);
  errors[2] = 0;
  for (int j = 0; j < count; j++, point += 2, step += 2) {
    const double x = point[0], y = point[1], r2 = Square(x - 0.5, y - 0.5), root = pow(Square(step[0], step[1]), 0.25);
    const double flux = (exp(x) * cos(y) + (x - 0.5) / r2) * step[1] - ((y - 0.5) / r2 - exp(x) * sin(y)) * step[0];
    /* Lacuna's anti-Laplacian is built round the middle of the cell, which adds a harmonic function to the paper's. */
    const double exact = exp(x) * ((x - 0.5) * cos(y) + (y - 0.5) * sin(y)) / 4 + r2 * (log(r2) / 2 - 1) / 4;
    errors[2] = hypot(errors[2], root * (AT(fluxes, j, 0) - flux) * n / PETSC_PI);
    AT(conjugate, j, 0) = AT(potential, j, 0) = root;
    AT(conjugate, j, 1) = root * (AT(conjugate, j, 1) - exp(x) * sin(y));
    AT(potential, j, 1) = root * x, AT(potential, j, 2) = root * y;
    AT(potential, j, 3) = root * (AT(potential, j, 3) - exact);
  }
  errors[1] = Misfit(conjugate);
  errors[3] = Misfit(potential);
  PetscCall(LacunaCellFunctionDestroy(&phi));
  return LacunaCellDestroy(&cell);
}
