#include "support/testing.h"

#include "cli/digits.h"

TEST(TheLastDigitIsNoFinerThanTheError) {
  static const struct {
    double value, error;
    const char *text;
  } cases[] = {{0.257592478, 8e-8, "0.2575925"},
               {0.257592478, 2e-7, "0.257592"},
               {-1.5, 3e-4, "-1.500"},
               {293.15, 0.2, "293"},
               {123456, 700, "1.23e+05"},
               {31000, 7000, "3e+04"},
               {8.00222948e-5, 4e-11, "8.00223e-05"},
               {3e-13, 1e-3, "0 +- 0.001"},
               {5.2, 4, "5 +- 4"},
               {0, 1e-3, "0"},
               {1.0 / 3, NAN, "0.333333333333"},
               {1.0 / 3, 1e-16, "0.333333333333"},
               {INFINITY, NAN, "infinite"}};
  char text[DIGITS_TEXT_SIZE];
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    assert_string_equal(FormatDigits(cases[k].value, cases[k].error, text), cases[k].text);
}

TEST_MAIN(cmocka_unit_test(TheLastDigitIsNoFinerThanTheError))
