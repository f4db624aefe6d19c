/* The dimension of V_p, and the room in its matrices. */
#include "analysis/handle.h"
#include "assemble/operator.h"
#include "support/trial.h"

static void AssertDimension(LacunaMesh mesh, int degree, int traces) {
  Trial trial = Pose(mesh, "reaction=1; source=1");
  Mat stiffness;
  PetscInt size;
  TrialSet(&trial, "degree=%d", degree);
  ASSERT_OK(TrialSolve(&trial));
  const int dimension = traces + (int)Reported(&trial, "cells") * degree * (degree - 1) / 2;
  assert_int_equal(Reported(&trial, "dofs"), dimension);
  assert_in_range(Reported(&trial, "unknowns"), 1, traces);
  ASSERT_OK(LacunaProblemAssemble(trial.problem, &stiffness, NULL, NULL));
  ASSERT_OK(MatGetSize(stiffness, &size, NULL));
  assert_int_equal(size, dimension);
  ASSERT_OK(MatDestroy(&stiffness));
  TrialDestroy(&trial);
}

/* On an algebraic curve of degree d, the polynomials of degree p less the multiples of its equation. */
static int OnCurve(int p, int d) {
  return (p + 1) * (p + 2) / 2 - (p >= d ? (p - d + 1) * (p - d + 2) / 2 : 0);
}

TEST(EdgesCarryTheTracesOfPolynomials) {
  for (int p = 1; p <= 4; p++) {
    const int line = OnCurve(p, 1) - 2, conic = OnCurve(p, 2), cubic = OnCurve(p, 3);
    AssertDimension(Sketched(PLATE, NULL), p, 9 + 11 * line + conic - 2 + conic);
    AssertDimension(Sketched("v 0 0 1 0  b 0 1 .5 1  b 0 1 1.1 -1 1.5 -.5  c 0 1", NULL), p, conic + cubic - 2);
    /* A teardrop has only the continuous traces, which are all of them. */
    AssertDimension(Sketched("v 0 0  b 0 0 2 -1 2 1  c 0", NULL), p, cubic);
    AssertDimension(Loaded("pegboard", "size=2,1; periodic=x,y"), p, 2 + 4 * line + 2 * conic);
  }
}

/* The number of pairs of free functions that share a cell, as PETSc counts them when they are simply inserted. */
static double CountCouplings(const System *system) {
  const PetscInt rows = system->numbering.layout->n, size = system->largestRecord;
  SCOPED PetscInt *indices = NULL;
  SCOPED double *zeros = NULL;
  Mat pattern;
  MatInfo info;
  ASSERT_OK(PetscMalloc1(size, &indices));
  ASSERT_OK(PetscCalloc1(size * size, &zeros));
  ASSERT_OK(
      MatCreateAIJ(system->mesh->comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, size, NULL, size, NULL, &pattern));
  ASSERT_OK(MatSetOption(pattern, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const PetscInt count = SystemCell(system, cell)->record->size;
    NumberingCell(&system->numbering, cell, indices);
    for (PetscInt k = 0; k < count; k++) indices[k] = system->numbering.globals[indices[k]];
    ASSERT_OK(MatSetValues(pattern, count, indices, count, indices, zeros, ADD_VALUES));
  }
  ASSERT_OK(MatAssemblyBegin(pattern, MAT_FINAL_ASSEMBLY));
  ASSERT_OK(MatAssemblyEnd(pattern, MAT_FINAL_ASSEMBLY));
  ASSERT_OK(MatGetInfo(pattern, MAT_GLOBAL_SUM, &info));
  ASSERT_OK(MatDestroy(&pattern));
  return info.nz_used;
}

/* PETSc does not count arrays that it is given as allocated. */
static void AssertExactRoom(const System *system, Mat *matrix) {
  MatInfo info;
  ASSERT_OK(MatGetInfo(*matrix, MAT_GLOBAL_SUM, &info));
  assert_int_equal(info.mallocs, 0);
  assert_true(info.nz_used > 0 && info.nz_allocated <= info.nz_used);
  assert_int_equal(info.nz_used, CountCouplings(system));
  ASSERT_OK(MatDestroy(matrix));
}

TEST(PreallocationIsExact) {
  static const char *const cases[][2] = {
      {"size=4,3; jitter=0.2", "degree=3"},
      {"size=4,3; discs=inclusions", "degree=2; dirichlet_left=y; robin_top=1"},
      {"size=1,1; periodic=x,y", "degree=3"},
      {"size=2,2; periodic=x,y; discs=inclusions", "degree=2"},
      {"size=3,1; periodic=y", "degree=1; dirichlet_holes=0"},
      {"size=3,2", "tol=1e-5; source=1; dirichlet_left=0; robin_holes=1"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    Trial trial = Solved(Loaded("pegboard", cases[k][0]), cases[k][1]);
    Mat stiffness, mass;
    System condensed;
    ASSERT_OK(SystemCreate(&HandleOf(trial.problem)->assembly, &condensed));
    ASSERT_OK(OperatorAssemble(&condensed, false, &stiffness));
    AssertExactRoom(&condensed, &stiffness);
    SystemDestroy(&condensed);
    ASSERT_OK(LacunaProblemAssemble(trial.problem, &stiffness, &mass, NULL));
    AssertExactRoom(&HandleOf(trial.problem)->system, &stiffness);
    AssertExactRoom(&HandleOf(trial.problem)->system, &mass);
    TrialDestroy(&trial);
  }
}

TEST_MAIN(cmocka_unit_test(EdgesCarryTheTracesOfPolynomials), cmocka_unit_test(PreallocationIsExact))
