/* The public interface to one cell, on the paper's examples. */
#include "support/paper_examples.h"
#include "support/testing.h"

static const PaperExample *const square = &paperExamples[0], *const ghost = &paperExamples[2];

TEST(ProductsAreAtLeastAsAccurateAsThePapers) {
  for (const PaperExample *example = paperExamples; example < paperExamples + PAPER_EXAMPLES; example++) {
    double errors[2] = {1, 1};
    ASSERT_OK(PaperProductErrors(example, 64, errors));
    for (int k = 0; k < 2; k++) ASSERT_NEAR(errors[k], 0, example->errors[PAPER_SIZES - 1][k]);
  }
}

TEST(TheAutomaticRuleGivesTheReferenceValues) {
  for (const PaperExample *example = paperExamples; example < paperExamples + PAPER_EXAMPLES; example++) {
    double errors[2] = {1, 1};
    ASSERT_OK(PaperProductErrors(example, 0, errors));
    /* Pac-Man's trace goes like r^(1/2), which is rougher than anything that its corner gives a polynomial trace. */
    for (int k = 0; k < 2; k++) ASSERT_NEAR(errors[k], 0, example == &paperExamples[1] ? 1e-8 : 1e-10);
  }
}

TEST(ConjugateFluxAndAntiLaplacianMatchClosedForms) {
  double errors[4] = {1, 1, 1, 1};
  ASSERT_OK(PaperIntermediateErrors(64, errors));
  for (int k = 0; k < 4; k++) ASSERT_NEAR(errors[k], 0, 1e-10);
}

/* The flux of an anti-Laplacian of v adds up to the integral of v. */
TEST(AntiLaplacianHasTheFluxOfItsFunction) {
  LacunaCell cell;
  LacunaCellFunction v, one;
  static double ones[768], trace[768], flux[768];
  double integral = 0, total = 0;
  for (int j = 0; j < 768; j++) ones[j] = 1;
  ASSERT_OK(PaperCell(ghost, 64, &cell));
  ASSERT_OK(PaperFunctionCreate(cell, ghost->v, &v));
  ASSERT_OK(LacunaCellFunctionCreate(cell, ones, 0, NULL, &one));
  ASSERT_OK(LacunaCellFunctionProducts(v, one, NULL, &integral));
  ASSERT_OK(LacunaCellFunctionGetAntiLaplacian(v, trace, flux));
  for (int j = 0; j < 768; j++) total += flux[j];
  ASSERT_NEAR(total, integral, 1e-11);
  ASSERT_REFUSED(LacunaCellFunctionGetConjugate(v, trace, NULL), "harmonic");
  ASSERT_OK(LacunaCellDestroy(&cell));
  ASSERT_OK(LacunaCellFunctionDestroy(&v));
  ASSERT_OK(LacunaCellFunctionDestroy(&one));
}

static void CheckGhostValues(LacunaCellFunction v) {
  const double points[][2] = {{0.5, 0.3}, {1 - 1e-12, 0.4}, {0.25, 0.9 + 1e-9}, {0, 0.5}, {0.25, 0.7}};
  double values[5] = {0}, gradients[5][2] = {{0}};
  ASSERT_OK(LacunaCellFunctionEvaluate(v, 5, points[0], values, gradients[0]));
  for (int k = 0; k < 4; k++) {
    const double x = points[k][0], y = points[k][1], dx = x - 0.25, dy = y - 0.7, r2 = dx * dx + dy * dy;
    ASSERT_NEAR(values[k], ghost->v.value(x, y), 1e-9);
    ASSERT_NEAR(gradients[k][0], (dy * dy - dx * dx) / (r2 * r2) + 3 * x * x * y, 1e-6);
    ASSERT_NEAR(gradients[k][1], -2 * dx * dy / (r2 * r2) + x * x * x + 2 * y, 1e-6);
  }
  assert_true(isnan(values[4]) && isnan(gradients[4][0]));
}

TEST(InteriorValuesHoldUpToTheBoundary) {
  for (int n = 0; n <= 128; n += 128) {
    LacunaCell cell;
    LacunaCellFunction v;
    ASSERT_OK(PaperCell(ghost, n, &cell));
    ASSERT_OK(PaperFunctionCreate(cell, ghost->v, &v));
    CheckGhostValues(v);
    ASSERT_OK(LacunaCellFunctionDestroy(&v));
    ASSERT_OK(LacunaCellDestroy(&cell));
  }
}

TEST(InterpolationToFinerNodesKeepsTheProducts) {
  for (int n = 0; n <= 64; n += 64) {
    LacunaCell cell, fine;
    LacunaCellFunction coarse[2], interpolated[2];
    PetscInt count = 0, fineCount = 0;
    double h1 = 0, l2 = 0;
    ASSERT_OK(PaperCell(square, n, &cell));
    ASSERT_OK(LacunaCellRefine(cell, 2, &fine));
    ASSERT_OK(LacunaCellGetNodes(cell, &count, NULL, NULL));
    ASSERT_OK(LacunaCellGetNodes(fine, &fineCount, NULL, NULL));
    assert_int_equal(fineCount, 2 * count);
    for (int k = 0; k < 2; k++) {
      ASSERT_OK(PaperFunctionCreate(cell, k ? square->w : square->v, &coarse[k]));
      ASSERT_OK(LacunaCellFunctionInterpolate(coarse[k], fine, &interpolated[k]));
    }
    ASSERT_OK(LacunaCellFunctionProducts(interpolated[0], interpolated[1], &h1, &l2));
    ASSERT_NEAR(h1, square->products[0], 1e-10);
    ASSERT_NEAR(l2, square->products[1], 1e-10);
    ASSERT_REFUSED(LacunaCellFunctionProducts(coarse[0], interpolated[1], &h1, NULL), "different cells");
    ASSERT_OK(LacunaCellDestroy(&cell));
    ASSERT_OK(LacunaCellDestroy(&fine));
    for (int k = 0; k < 2; k++) {
      ASSERT_OK(LacunaCellFunctionDestroy(&coarse[k]));
      ASSERT_OK(LacunaCellFunctionDestroy(&interpolated[k]));
    }
  }
}

TEST_MAIN(cmocka_unit_test(ProductsAreAtLeastAsAccurateAsThePapers),
          cmocka_unit_test(TheAutomaticRuleGivesTheReferenceValues),
          cmocka_unit_test(ConjugateFluxAndAntiLaplacianMatchClosedForms),
          cmocka_unit_test(AntiLaplacianHasTheFluxOfItsFunction), cmocka_unit_test(InteriorValuesHoldUpToTheBoundary),
          cmocka_unit_test(InterpolationToFinerNodesKeepsTheProducts))
