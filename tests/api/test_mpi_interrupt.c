/* A request on one rank stops the work on all, and leaves the problem fit to solve. */
#include "support/trial.h"

static bool IsLastRank(void) {
  int rank, size;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  return rank == size - 1;
}

TEST(ARequestStopsASolve) {
  Trial trial = Pose(Loaded("pegboard", "discs=inclusions"), "degree=2; dirichlet_left=0; dirichlet_right=1");
  LacunaInterrupt(IsLastRank());
  assert_int_equal(TrialSolve(&trial), LACUNA_INTERRUPTED);
  assert_null(trial.result);
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_RELATIVE(Reported(&trial, "energy"), 1.0, 1e-6);
  TrialDestroy(&trial);
}

static int FailOnce(int count, const double points[], double values[], void *failed) {
  for (size_t k = 0; k < (size_t)count; k++) values[k] = points[2 * k];
  const bool fails = IsLastRank() && !*(bool *)failed;
  *(bool *)failed = true;
  return fails;
}

TEST(ACallbackThatFailsOnOneRankFailsTheSolveOnAll) {
  bool failed = false;
  Trial trial = Pose(Loaded("pegboard", "discs=inclusions"), "degree=2");
  ASSERT_OK(LacunaProblemSetArrayFunction(trial.problem, "dirichlet", FailOnce, &failed));
  ASSERT_REFUSED(TrialSolve(&trial), "the function of -dirichlet failed");
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_RELATIVE(Reported(&trial, "energy"), 1.0, 1e-6);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(ARequestStopsASolve), cmocka_unit_test(ACallbackThatFailsOnOneRankFailsTheSolveOnAll))
