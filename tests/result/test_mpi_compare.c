#include "support/known_result.h"

static double Saddle(Point z, int mode) {
  (void)mode;
  return creal(z * z);
}

static double Zero(Point z, int mode) {
  (void)z, (void)mode;
  return 0;
}

static LacunaMesh Tiles(const char *size, const char *discs) {
  return LoadMesh("pegboard", (const char *[]){"size", size, "discs", discs, NULL});
}

static double SaddleInTileOnly(double x, double y, void *context) {
  (void)context;
  return x < 0 || x > 1 || y < 0 || y > 1 || hypot(x - 0.5, y - 0.5) < 0.25 ? NAN : x * x - y * y;
}

TEST(ErrorsMatchClosedForms) {
  LacunaResult result = KnownResult(Tiles("2,2", "inclusions"), 1, Saddle, 0, 2);
  double l2, h1;
  ASSERT_OK(LacunaResultCompare(result, "x^2 - y^2 + sin(3*pi*x)*sin(pi*y)", NULL, NULL, &l2, &h1));
  ASSERT_NEAR(l2, 0.5, 1e-7);
  ASSERT_NEAR(h1, M_PI * sqrt(10) / 2, 1e-6);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(DifferencesStayInTheCellAndAddNoError) {
  LacunaResult result = KnownResult(Tiles("1,1", "holes"), 1, Saddle, 0, 2);
  double l2, h1;
  ASSERT_OK(LacunaResultCompare(result, NULL, SaddleInTileOnly, NULL, &l2, &h1));
  ASSERT_NEAR(l2, 0, 1e-10);
  ASSERT_NEAR(h1, 0, 1e-8);
  ASSERT_OK(LacunaResultDestroy(&result));
}

/* The integral of r over the unit square is (sqrt 2 + asinh 1) / 3, and that of 1 / (4 r) is asinh(1) / 2. */
TEST(ASingularCornerIsResolved) {
  LacunaResult result = KnownResult(Tiles("1,1", "inclusions"), 1, Zero, 0, 1);
  double l2, h1;
  ASSERT_OK(LacunaResultCompare(result, "(x^2 + y^2)^0.25", NULL, NULL, &l2, &h1));
  ASSERT_NEAR(l2, sqrt((sqrt(2) + asinh(1)) / 3), 1e-5);
  ASSERT_NEAR(h1, sqrt(asinh(1) / 2), 1e-3);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(BadExactSolutionsAreRefused) {
  LacunaResult result = KnownResult(Tiles("2,2", "holes"), 1, Zero, 0, 1);
  double l2, h1;
  ASSERT_REFUSED(LacunaResultCompare(result, "sqrt(0.9 - x)", NULL, NULL, &l2, &h1), "not a number at (0.9");
  ASSERT_REFUSED(LacunaResultCompare(result, "x +", NULL, NULL, &l2, &h1), "-exact");
  ASSERT_REFUSED(LacunaResultCompare(result, NULL, NULL, NULL, &l2, &h1), "either");
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST_MAIN(cmocka_unit_test(ErrorsMatchClosedForms), cmocka_unit_test(DifferencesStayInTheCellAndAddNoError),
          cmocka_unit_test(ASingularCornerIsResolved), cmocka_unit_test(BadExactSolutionsAreRefused))
