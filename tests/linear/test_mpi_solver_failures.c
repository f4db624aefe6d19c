/* A failure reaches every rank, leaks nothing, and leaves the problem fit to be solved again. */
#include "support/trial.h"

/* PETSc counts its memory only if told to before it starts. */
__attribute__((constructor)) static void CountMemory(void) {
  (void)setenv("PETSC_OPTIONS", "-malloc_debug", 1);
}

typedef struct {
  const char *options, *petscOptions;
  PetscErrorCode code;
  const char *words;
  bool eigen;
} Failure;

static void Fail(const Failure *failure) {
  Trial trial = Pose(Sketched(PLATE, NULL), failure->options);
  UsePetscOptions(failure->petscOptions);
  const PetscErrorCode code = failure->eigen ? TrialEigen(&trial, 6) : TrialSolve(&trial);
  UsePetscOptions("");
  if (code != failure->code || !strstr(LacunaErrorMessage(), failure->words))
    fail_msg("%s %s gave %d: %s", failure->options, failure->petscOptions, code, LacunaErrorMessage());
  assert_null(trial.result);
  TrialDestroy(&trial);
}

/* The first run fills the caches that last until PetscFinalize. */
static void AssertCleanFailure(Failure failure) {
  PetscLogDouble before, after;
  Fail(&failure);
  ASSERT_OK(PetscMallocGetCurrentUsage(&before));
  Fail(&failure);
  ASSERT_OK(PetscMallocGetCurrentUsage(&after));
  assert_true(before > 0);
  ASSERT_NEAR(after, before, 0);
}

/* Only the cell at the top right meets the NaN. */
TEST(DataThatAreNotFiniteInOneCell) {
  static const char *const names[] = {"source", "dirichlet_top", "neumann_top", "robin_top", "robin_top=1; ambient"};
  for (int k = 0; k < 10; k++) {
    char options[200];
    (void)snprintf(options, sizeof options, "%s; dirichlet_left=0; %s=sqrt(1.7 - x - y)",
                   k % 2 ? "degree=2" : "tol=1e-4", names[k / 2]);
    AssertCleanFailure((Failure){options, "", LACUNA_BAD_INPUT, "is NaN at (", false});
  }
  AssertCleanFailure((Failure){"dirichlet=1/(2 - x - y)", "", LACUNA_BAD_INPUT, "is infinite at (1, 1)", false});
  AssertCleanFailure((Failure){"robin=1.7 - x - y", "", LACUNA_BAD_INPUT, "must not be negative", false});
}

TEST(AGlobalSolverThatDoesNotConverge) {
  const char *const options = "-ksp_type cg -pc_type none -ksp_max_it 2";
  AssertCleanFailure((Failure){"degree=3; source=1; dirichlet=0", options, LACUNA_NOT_CONVERGED, "converge", false});
  AssertCleanFailure((Failure){"tol=1e-4; source=1; dirichlet=0", options, LACUNA_NOT_CONVERGED, "converge", false});
}

TEST(ACellSolverThatDoesNotConverge) {
  AssertCleanFailure((Failure){"degree=1; quadrature_tol=1e-3; source=1; dirichlet=0",
                               "-nystrom_pc_type none -nystrom_ksp_max_it 1", LACUNA_NOT_CONVERGED, "Nystrom", false});
}

TEST(AnEigensolverThatDoesNotConverge) {
  AssertCleanFailure((Failure){"degree=4", "-eps_max_it 1 -eps_tol 1e-300", LACUNA_NOT_CONVERGED, "eigensolver", true});
  AssertCleanFailure((Failure){"degree=4", "-ksp_type cg -ksp_max_it 1", LACUNA_NOT_CONVERGED, "global solver", true});
}

TEST(DataWithNoSolution) {
  AssertCleanFailure((Failure){"degree=1; source=1", "", LACUNA_BAD_INPUT, "imbalance", false});
}

TEST(TooManyNodes) {
  AssertCleanFailure((Failure){"degree=1; quadrature=kress; kress_n=4096", "", LACUNA_BAD_INPUT, "limit of", false});
}

TEST(AProblemSurvivesItsFailure) {
  Trial trial = Pose(Sketched(PLATE, NULL), "degree=1; dirichlet=x; source=sqrt(1.7 - x - y)");
  ASSERT_REFUSED(TrialSolve(&trial), "-source");
  ASSERT_REFUSED(TrialSolve(&trial), "-source");
  TrialSet(&trial, "source=0");
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_NEAR(Reported(&trial, "energy"), 1 - PI / 100, 1e-8);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(DataThatAreNotFiniteInOneCell), cmocka_unit_test(AGlobalSolverThatDoesNotConverge),
          cmocka_unit_test(ACellSolverThatDoesNotConverge), cmocka_unit_test(AnEigensolverThatDoesNotConverge),
          cmocka_unit_test(DataWithNoSolution), cmocka_unit_test(TooManyNodes),
          cmocka_unit_test(AProblemSurvivesItsFailure))
