#include "io/result_file.h"
#include "support/known_result.h"

/* Its Laplacian is 2. tests/io/result-v1.h5 holds both modes on meshes/pacman-ghost.json. */
static double Formulas(Point z, int mode) {
  return creal(z) * creal(z) + (mode ? cimag(z * z * z) : creal(z * z));
}

static LacunaResult Example(void) {
  const char *const options[] = {"size", "3,2", "jitter", "0.1", "discs", "inclusions", NULL};
  LacunaResult result = KnownResult(LoadMesh("pegboard", options), 2, Formulas, 2, 3);
  ASSERT_OK(NumbersSetOne(&result->numbers, QUANTITY_ENERGY, 1.0 / 3));
  ASSERT_OK(LacunaResultSet(result, "resolution", "none"));
  return result;
}

static void AssertHoldsFormulas(MPI_Comm comm, const char *path) {
  enum { COUNT = 4 };
  const Point points[COUNT] = {0.05 + 0.1 * I, 0.5 + 0.6 * I, 0.95 + 0.3 * I, 1};
  double u[COUNT];
  LacunaResult result;
  ASSERT_OK(LacunaResultLoad(comm, path, &result));
  for (int mode = 0; mode < 2; mode++) {
    ASSERT_OK(LacunaResultSet(result, "mode", mode ? "2" : "1"));
    ASSERT_OK(LacunaResultProbe(result, COUNT, (const double *)points, u, NULL));
    for (int k = 0; k < COUNT; k++) ASSERT_NEAR(u[k], Formulas(points[k], mode), 1e-9);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(AResultComesBackOnAnyRanks) {
  char path[PETSC_MAX_PATH_LEN];
  double energy;
  LacunaResult result = Example();
  result->drifts[1] = 2 + 3 * I;
  ASSERT_OK(LacunaResultSave(result, ScratchPath("result.h5", path)));
  ASSERT_OK(LacunaResultDestroy(&result));
  AssertHoldsFormulas(PETSC_COMM_WORLD, path);
  AssertHoldsFormulas(PETSC_COMM_SELF, path);
  ASSERT_OK(LacunaResultLoad(PETSC_COMM_WORLD, path, &result));
  ASSERT_OK(LacunaResultGetReal(result, "energy", &energy));
  ASSERT_NEAR(energy, 1.0 / 3, 0);
  assert_true(result->drifts[1] == 2 + 3 * I);
  ASSERT_OK(LacunaResultDestroy(&result));
  RemoveScratch(path);
}

TEST(VersionOneStillOpens) {
  AssertHoldsFormulas(PETSC_COMM_WORLD, TEST_DIR "/io/result-v1.h5");
}

/* A faulty writer would give these sound checksums. */
TEST(InconsistentSeriesAreRefused) {
  char path[PETSC_MAX_PATH_LEN];
  const char *const causes[] = {"do not cover it", "do not match its degrees", "not finite", "no valid frame"};
  for (int fault = 0; fault < 4; fault++) {
    LacunaResult result = Example();
    for (PetscInt edge = 0; edge < result->mesh->edgeCount; edge++) {
      Span *span = &result->spans[result->firstSpans[edge]];
      if (fault == 0) span->start = 0.1;
      if (fault == 1) span->degree++;
    }
    if (fault == 2) result->laplacians[0] = NAN;
    if (fault == 3) result->frames[0].matrix[0] = 0;
    ASSERT_OK(LacunaResultSave(result, ScratchPath("faulty.h5", path)));
    ASSERT_OK(LacunaResultDestroy(&result));
    ASSERT_REFUSED(LacunaResultLoad(PETSC_COMM_WORLD, path, &result), causes[fault]);
    assert_null(result);
    RemoveScratch(path);
  }
}

TEST_MAIN(cmocka_unit_test(AResultComesBackOnAnyRanks), cmocka_unit_test(VersionOneStillOpens),
          cmocka_unit_test(InconsistentSeriesAreRefused))
