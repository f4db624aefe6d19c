/* Cells near and past the documented limits. */
#include "cell/panels.h"
#include "support/trial.h"

static Point HoleCentre(int side, int hole) {
  const int row = hole / side;
  return PointAt(hole % side + 0.5 + 0.1 * sin(hole), row + 0.5 + 0.1 * cos(3 * hole)) / side;
}

/* The unit square as one cell, with side^2 holes of radius 0.15 / side. */
static LacunaMesh Sieve(int side) {
  SCOPED PetscInt *edges = NULL;
  LacunaMesh mesh;
  const int count = 4 + side * side;
  ASSERT_OK(PetscMalloc1(count, &edges));
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (int k = 0; k < 4; k++) ASSERT_OK(LacunaMeshAddVertex(mesh, k == 1 || k == 2, k >= 2));
  for (int k = 0; k < 4; k++) ASSERT_OK(LacunaMeshAddEdge(mesh, "line", (PetscInt[]){k, (k + 1) % 4}, 0, NULL, NULL));
  for (int hole = 0; hole < side * side; hole++) {
    const Point centre = HoleCentre(side, hole);
    ASSERT_OK(
        LacunaMeshAddEdge(mesh, "circle", NULL, 3, (double[]){creal(centre), cimag(centre), 0.15 / side}, "holes"));
  }
  for (int k = 0; k < count; k++) edges[k] = k;
  ASSERT_OK(LacunaMeshAddCell(mesh, count, edges, NULL));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  return mesh;
}

/* du/dn on the nearest of 100 holes, for u = x^2 + y^2. */
static double HoleFlux(double x, double y, void *context) {
  (void)context;
  return 2 * Dot(PointAt(x, y), HoleCentre(10, (int)(10 * x) + 10 * (int)(10 * y)) - PointAt(x, y)) / 0.015;
}

TEST(OneCellWithAHundredHoles) {
  const double r = 0.015;
  double energy = 8.0 / 3;
  for (int hole = 0; hole < 100; hole++) energy -= 4 * PI * r * r * (pow(cabs(HoleCentre(10, hole)), 2) + r * r / 2);
  Trial trial = Pose(Sieve(10), "degree=2; quadrature_tol=1e-6; source=-4; dirichlet=x^2 + y^2");
  TrialSetFunction(&trial, "neumann_holes", HoleFlux, NULL);
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_RELATIVE(Reported(&trial, "energy"), energy, 1e-6);
  ASSERT_NEAR(Reported(&trial, "flux.right"), 2, 1e-4);
  ASSERT_NEAR(ValueAt(&trial, 0.3 + 0.6 * I), 0.45, 1e-5);
  TrialDestroy(&trial);
}

TEST(UnderAToleranceItIsCut) {
  Trial trial = Solved(Sieve(6), "tol=1e-5; dirichlet=x");
  assert_int_equal(Reported(&trial, "cells"), 1);
  assert_true(Reported(&trial, "solved_cells") > 4);
  ASSERT_RELATIVE(Reported(&trial, "energy"), 1 - PI * 0.15 * 0.15, 1e-5);
  TrialDestroy(&trial);
}

TEST(ACellPastTheLimitOnNodesIsRefused) {
  char words[100];
  (void)snprintf(words, sizeof words, "limit of %d boundary nodes", MAX_CELL_NODES);
  Trial trial = Pose(Sieve(20), "degree=12; source=1; dirichlet=0");
  ASSERT_REFUSED(TrialSolve(&trial), words);
  assert_non_null(strstr(LacunaErrorMessage(), "(0.5, 0.5)"));
  TrialDestroy(&trial);
  trial = Pose(Sieve(40), "degree=1; source=1; dirichlet=0");
  ASSERT_REFUSED(TrialSolve(&trial), words);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(OneCellWithAHundredHoles), cmocka_unit_test(UnderAToleranceItIsCut),
          cmocka_unit_test(ACellPastTheLimitOnNodesIsRefused))
