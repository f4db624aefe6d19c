#include "base/number.h"
#include "support/testing.h"

#include <float.h>

static void AssertReal(const char *text, double expected) {
  double value = NAN;
  if (!ParseReal(text, &value) || value != expected) fail_msg("\"%s\" gave %.17g", text, value);
}

TEST(ReadsTheFormsThatPeopleWrite) {
  AssertReal("1.0D-3", 1e-3);
  AssertReal(" \"-2.5d+2\" ", -250);
  AssertReal("+.5", 0.5);
  AssertReal("5.", 5);
  AssertReal("\u22121.5E3", -1500);
  AssertReal("000.00", 0);
  AssertReal("1e-400", 0);
  AssertReal("1.7976931348623157e308", DBL_MAX);
}

TEST(RefusesAllElse) {
  const char *texts[] = {"",     ".",   "-",   "e5",    "1e",    "1e+", "nan", "inf",
                         "0x10", "1,5", "1 2", "1.2.3", "1e999", "\"1", "--1", "1e99999999999999999999"};
  double value;
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
    if (ParseReal(texts[k], &value)) fail_msg("\"%s\" was accepted", texts[k]);
}

TEST(AgreesWithStrtodAndReadsBackWhatItWrites) {
  unsigned short seed[3] = {1, 2, 3};
  for (int k = 0; k < 20000; k++) {
    const double value =
        ldexp(erand48(seed) - 0.5, (int)(nrand48(seed) % (k % 2 ? 2000 : 100)) - (k % 2 ? 1000 : 50)) / 3;
    char text[64];
    (void)snprintf(text, sizeof text, "%.*e", k % 25, value);
    AssertReal(text, strtod(text, NULL));
    AssertReal(FormatReal(value, text), value);
  }
}

TEST(AFarDigitDecidesATie) {
  char text[1200];
  (void)snprintf(text, sizeof text, "9007199254740993.%01000d", 0);
  AssertReal(text, 9007199254740992.0);
  (void)snprintf(text, sizeof text, "9007199254740993.%01000d", 1);
  AssertReal(text, 9007199254740994.0);
}

TEST(IntegersNeverWrapOrRound) {
  PetscInt64 value;
  assert_true(ParseInteger("9223372036854775807", &value) && value == INT64_MAX);
  assert_true(ParseInteger("-1.2e3", &value) && value == -1200);
  assert_false(ParseInteger("9223372036854775808", &value));
  assert_false(ParseInteger("18446744073709551617", &value));
  assert_false(ParseInteger("1.5", &value));
}

TEST(ReadsLists) {
  PetscInt count;
  SCOPED double *values = NULL;
  ASSERT_REFUSED(ParseRealList("1,,2", &count, &values), "expected numbers");
  ASSERT_REFUSED(ParseRealList("1,2x", &count, &values), "\"2x\"");
  ASSERT_OK(ParseRealList("[1, 2.5 ,-3D0]", &count, &values));
  assert_int_equal(count, 3);
  assert_memory_equal(values, ((double[]){1, 2.5, -3}), sizeof(double[3]));
}

TEST_MAIN(cmocka_unit_test(ReadsTheFormsThatPeopleWrite), cmocka_unit_test(RefusesAllElse),
          cmocka_unit_test(AgreesWithStrtodAndReadsBackWhatItWrites), cmocka_unit_test(AFarDigitDecidesATie),
          cmocka_unit_test(IntegersNeverWrapOrRound), cmocka_unit_test(ReadsLists))
