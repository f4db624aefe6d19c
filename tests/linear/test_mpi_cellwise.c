/* The operator that multiplies cell by cell, its preconditioner, and the cells that have a closed form. */
#include "analysis/handle.h"
#include "assemble/cellwise.h"
#include "linear/linear.h"
#include "support/trial.h"

static const char *const cases[][2] = {
    {"size=4,3; jitter=0.2", "degree=3; source=1; dirichlet=0"},
    {"size=4,3; discs=inclusions", "degree=4; dirichlet_left=y; robin_top=1; diffusion_inclusions=50"},
    {"size=2,2; periodic=x,y; discs=inclusions", "degree=2; reaction=3; source=x"},
    {"size=3,2", "tol=1e-5; source=1; dirichlet_left=0; robin_holes=1"},
    {"size=3,2; discs=inclusions", "degree=3; dirichlet_left=0; source=1; resistance_interfaces=1e-3"},
    {"size=3,3; jitter=0.2", "degree=3; diffusion=1e-50; source=1; dirichlet=0"},
};

TEST(ProductsAreThoseOfTheAssembledMatrix) {
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    Trial trial = Solved(Loaded("pegboard", cases[k][0]), cases[k][1]);
    System system;
    Mat cellwise, assembled;
    Vec x, y;
    PetscReal size, difference;
    ASSERT_OK(SystemCreate(&HandleOf(trial.problem)->assembly, &system));
    ASSERT_OK(CellwiseCreate(&system, 0, &cellwise));
    ASSERT_OK(OperatorAssemble(&system, false, &assembled));
    ASSERT_OK(MatCreateVecs(assembled, &x, &y));
    ASSERT_OK(VecSetRandom(x, NULL));
    ASSERT_OK(MatMult(cellwise, x, y));
    ASSERT_OK(VecNorm(y, NORM_INFINITY, &size));
    ASSERT_OK(VecScale(x, -1));
    ASSERT_OK(MatMultAdd(assembled, x, y, y));
    ASSERT_OK(VecNorm(y, NORM_INFINITY, &difference));
    assert_true(size > 0 && difference <= 1e-12 * size);
    ASSERT_OK(VecDestroy(&x));
    ASSERT_OK(VecDestroy(&y));
    ASSERT_OK(MatDestroy(&cellwise));
    ASSERT_OK(MatDestroy(&assembled));
    SystemDestroy(&system);
    TrialDestroy(&trial);
  }
}

/* CG needs x . M y = y . M x. The eigenvalues of M A lie in (0, 1], which bounds the energy of M A x by that of x. And
 * the measure of a residual, which takes half a cycle, is r . M r. */
static void CheckCycle(LinearSolver *solver) {
  PC pc;
  Vec *v;
  double xy, yx, xx, measured, before, after;
  ASSERT_OK(KSPGetPC(solver->ksp, &pc));
  ASSERT_OK(VecDuplicateVecs(solver->work, 4, &v));
  Vec x = v[0], y = v[1], mx = v[2], my = v[3];
  ASSERT_OK(VecSetRandom(x, NULL));
  ASSERT_OK(VecPointwiseMult(y, x, x));
  ASSERT_OK(PCApply(pc, x, mx));
  ASSERT_OK(PCApply(pc, y, my));
  ASSERT_OK(VecDot(x, my, &xy));
  ASSERT_OK(VecDot(y, mx, &yx));
  ASSERT_RELATIVE(xy, yx, 1e-10);
  ASSERT_OK(VecDot(x, mx, &xx));
  ASSERT_OK(LinearMeasure(solver, x, &measured));
  ASSERT_RELATIVE(measured * solver->smallestEigenvalue, xx, 1e-4);
  ASSERT_OK(MatMult(solver->matrix, x, y));
  ASSERT_OK(PCApply(pc, y, my));
  ASSERT_OK(VecDot(x, y, &before));
  ASSERT_OK(VecDot(y, my, &after));
  assert_true(after > 0 && after <= before * (1 + 1e-5));
  ASSERT_OK(VecDestroyVecs(4, &v));
}

TEST(TheCycleIsSymmetricAndDefinite) {
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    Trial trial = Solved(Loaded("pegboard", cases[k][0]), cases[k][1]);
    System system;
    LinearSolver solver = {0};
    ASSERT_OK(SystemCreate(&HandleOf(trial.problem)->assembly, &system));
    UsePetscOptions("-ksp_type cg");
    ASSERT_OK(LinearSolverCreate(&system, 0, &solver));
    UsePetscOptions("");
    assert_true(solver.multilevel);
    CheckCycle(&solver);
    LinearSolverDestroy(&solver);
    SystemDestroy(&system);
    TrialDestroy(&trial);
  }
}

/* The last case is far outside the range of a float. */
TEST(SinglePrecisionInTheSmootherCostsNoDigits) {
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    Trial direct = Solved(Loaded("pegboard", cases[k][0]), cases[k][1]);
    UsePetscOptions("-ksp_rtol 1e-13 -ksp_max_it 30");
    Trial iterated = Solved(Loaded("pegboard", cases[k][0]), cases[k][1]);
    UsePetscOptions("");
    assert_true(Reported(&iterated, "iterations") > 1);
    ASSERT_RELATIVE(Reported(&iterated, "energy"), Reported(&direct, "energy"), 1e-11);
    TrialDestroy(&direct);
    TrialDestroy(&iterated);
  }
}

/* The hat on four triangles of the unit square has the energy 4 a, the integral 1 / 3 and the mass 1 / 6. */
TEST(LinearTrianglesHaveTheirClosedForm) {
  const char *const fan = "v 0 0 1 0 1 1 0 1 .5 .5  l 0 1 2 3 0  l 0 4 2  l 1 4 3  c 0 6 4  c 1 5 6  c 2 7 5  c 3 4 7";
  Trial trial = Solved(Sketched(fan, NULL), "degree=1; diffusion=3; reaction=6; source=2; dirichlet=0");
  ASSERT_RELATIVE(Reported(&trial, "integral"), 2.0 / 9 / 13, 1e-14);
  ASSERT_RELATIVE(Reported(&trial, "energy"), 4.0 / 9 / 13, 1e-14);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(ProductsAreThoseOfTheAssembledMatrix), cmocka_unit_test(TheCycleIsSymmetricAndDefinite),
          cmocka_unit_test(SinglePrecisionInTheSmootherCostsNoDigits),
          cmocka_unit_test(LinearTrianglesHaveTheirClosedForm))
