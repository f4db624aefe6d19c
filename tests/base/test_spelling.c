#include "base/spelling.h"
#include "support/testing.h"

static const char *const names[] = {"x", "radius", "center", "ends", "edges", "dirichlet"};

TEST(SlipsFindTheirName) {
  const char *const cases[][2] = {{"centre", "center"}, {"RADIUS", "radius"},      {"edge", "edges"},
                                  {"end", "ends"},      {"dirchlet", "dirichlet"}, {"X", "x"}};
  for (int k = 0; k < 6; k++) assert_string_equal(NearestName(cases[k][0], 6, names), cases[k][1]);
}

TEST(OtherWordsFindNone) {
  char longWord[300] = {0};
  memset(longWord, 'x', sizeof longWord - 1);
  assert_null(NearestName("y", 6, names));
  assert_null(NearestName("", 6, names));
  assert_null(NearestName("colour", 6, names));
  assert_null(NearestName(longWord, 6, names));
}

TEST_MAIN(cmocka_unit_test(SlipsFindTheirName), cmocka_unit_test(OtherWordsFindNone))
