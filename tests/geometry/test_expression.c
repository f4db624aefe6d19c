#include "geometry/expression.h"
#include "support/testing.h"

#include <locale.h>

static const double x = 0.3, y = -1.7;

static double Value(const char *text) {
  SCOPED_BY(ExpressionDestroy) Expression expression = NULL;
  ASSERT_OK(ExpressionCreate(text, "xy", &expression));
  return ExpressionEvaluate(x, y, expression);
}

#define ASSERT_VALUE(text, expected) ASSERT_NEAR(Value(text), expected, 1e-15 * fabs((double)(expected)))

static void AssertRefused(const char *text, const char *words) {
  Expression expression = NULL;
  ASSERT_REFUSED(ExpressionCreate(text, "xy", &expression), words);
  assert_null(expression);
}

TEST(Numbers) {
  ASSERT_NEAR(Value("0.1"), 0.1, 0);
  ASSERT_NEAR(Value(" -1.0D-3\n"), -1e-3, 0);
  ASSERT_NEAR(Value("+.5e+1"), 5, 0);
  ASSERT_NEAR(Value("1e-99999999999999999999"), 0, 0);
  ASSERT_NEAR(Value("PI"), acos(-1), 0);
  ASSERT_NEAR(Value("_pi"), acos(-1), 0);
  ASSERT_VALUE("2.*x + .5d1 + 010 + 1e-400", 2 * x + 15);
  ASSERT_VALUE("e", exp(1));
}

TEST(Precedence) {
  ASSERT_VALUE("-x^2", -x * x);
  ASSERT_VALUE("-2**2", -4);
  ASSERT_VALUE("2^3^2", 512);
  ASSERT_VALUE("2^-x", pow(2, -x));
  ASSERT_VALUE("2^-x*y", pow(2, -x) * y);
  ASSERT_VALUE("2^-x^2", pow(2, -x * x));
  ASSERT_VALUE("1/-x*y", -y / x);
  ASSERT_VALUE("--x - -y + +1", x + y + 1);
  ASSERT_VALUE("-sin (X)", -sin(x));
  ASSERT_VALUE("1/x/y - x - y", 1 / x / y - x - y);
  ASSERT_VALUE("y^3 + y^4 + x^0 + x^1", y * y * y + y * y * y * y + 1 + x);
}

TEST(Functions) {
  ASSERT_VALUE("pow(x, y)", pow(x, y));
  ASSERT_VALUE("ATAN2(y, -x)", atan2(y, -x));
  ASSERT_VALUE("log(x) + ln(x) + log10(100)", 2 * log(x) + 2);
  ASSERT_VALUE("asinh(1e-20)", 1e-20);
  ASSERT_VALUE("max(x, -y, 1) + min(x, y) + sign(y)", -1);
  assert_true(isnan(Value("max(0, sqrt(y))")) && isnan(Value("sign(log(y))")) && isinf(Value("1/(x-x)")));
}

TEST(Conditions) {
  ASSERT_VALUE("x > 0 && y <= 0 ? 2 : 3", 2);
  ASSERT_VALUE("x == 1 ? 1 : y != 0 ? -2 : 3", -2);
  ASSERT_VALUE("x > 0 ? y > 0 ? 1 : 2 : 3", 2);
  ASSERT_VALUE("(x < 0 || y < 0) * 4", 4);
  ASSERT_VALUE("0.5 && 0.5", 1);
  ASSERT_VALUE("x && 0.5", 1);
  ASSERT_VALUE("0 || 0.5", 1);
  ASSERT_VALUE("(0.2 + 0.3 && -0.5 || 0) + max(1 && 0.1, 0) + (1 && 0.5 ? 0.25 : 0)", 2.25);
  ASSERT_VALUE("(x > 0 ? 1 : 2) + 3", 4);
  ASSERT_VALUE("2*(x > 0 ? x : y)^2*3", 6 * x * x);
  ASSERT_VALUE("max(x > 0 ? 1 : 2, -1)", 1);
}

/* Multiplying out would lose the digits of a small difference. */
TEST(DifferencesAreTakenFirst) {
  SCOPED_BY(ExpressionDestroy) Expression expression = NULL;
  ASSERT_OK(ExpressionCreate("(x - 1e9)*0.1", "xy", &expression));
  ASSERT_NEAR(ExpressionEvaluate(1e9 + 1, 0, expression), 0.1, 0);
}

TEST(ConstantsAreKnown) {
  const char *const texts[] = {"3", "exp(1)*pi", "0*x", "y"};
  for (int k = 0; k < 4; k++) {
    SCOPED_BY(ExpressionDestroy) Expression expression = NULL;
    ASSERT_OK(ExpressionCreate(texts[k], "xy", &expression));
    assert_int_equal(ExpressionIsConstant(expression), k < 2);
  }
}

TEST(MistakesAreNamed) {
  const char *const cases[][2] = {
      {"1,5", "decimals with a point"},
      {"2*(1,5)", "comma"},
      {"sin(1,5)", "takes 1 argument"},
      {"pow(2)", "takes 2 arguments"},
      {"x=3", "assignment"},
      {"x+=3", "'='"},
      {"sqr(x)", "mean 'sqrt'"},
      {"z", "are x and y"},
      {"nan", "unknown name"},
      {"gamma(x)", "unknown function"},
      {"2x", "product with *"},
      {"1 2", "operator is missing"},
      {"sin x", "parentheses"},
      {"(x", "')' is missing"},
      {"x)", "character 2"},
      {"x*", "value is missing"},
      {"min()", "value is miss"},
      {" ", "empty"},
      {"0<x<1", "chained"},
      {"x?1", "no ':'"},
      {"x:1", "no '?'"},
      {"1e999", "too large"},
      {"1.2.3", "'.'"},
      {"\"a\"", "'\"'"},
      {"2*\xcf\x80", "ASCII"},
      {"0x10", "operator"},
      {".", "digit"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) AssertRefused(cases[k][0], cases[k][1]);
}

static const char *Repeat(const char *before, const char *middle, const char *after, int count) {
  static char text[4 * EXPRESSION_MAX_LENGTH];
  char *end = text;
  for (int k = 0; k < count; k++) end = stpcpy(end, before);
  end = stpcpy(end, middle);
  for (int k = 0; k < count; k++) end = stpcpy(end, after);
  return text;
}

TEST(Limits) {
  ASSERT_NEAR(Value(Repeat("y+", "-1", "", EXPRESSION_MAX_LENGTH / 2 - 1)), 4999 * y - 1, 1e-8);
  AssertRefused(Repeat("y+", "1", "", EXPRESSION_MAX_LENGTH / 2), "too long");
  ASSERT_VALUE(Repeat("abs(", "x", ")", EXPRESSION_MAX_NESTING), x);
  AssertRefused(Repeat("(", "x", ")", EXPRESSION_MAX_NESTING + 1), "nested");
  AssertRefused(Repeat("q", "", "", 2100), "unknown name");
  AssertRefused(Repeat("1", "", "", 2100), "digits");
}

/* Exercises a decimal comma only where such a locale is installed. */
TEST(LocaleIsIgnored) {
  if (!setlocale(LC_ALL, "de_DE.UTF-8")) (void)setlocale(LC_ALL, "");
  ASSERT_VALUE("1.5", 1.5);
  ASSERT_VALUE("max(1.5,x)", 1.5);
  (void)setlocale(LC_ALL, "C");
}

TEST_MAIN(cmocka_unit_test(Numbers), cmocka_unit_test(Precedence), cmocka_unit_test(Functions),
          cmocka_unit_test(Conditions), cmocka_unit_test(DifferencesAreTakenFirst), cmocka_unit_test(ConstantsAreKnown),
          cmocka_unit_test(MistakesAreNamed), cmocka_unit_test(Limits), cmocka_unit_test(LocaleIsIgnored))
