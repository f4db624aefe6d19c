/* What every C test includes. A test named test_mpi_*.c also runs on several ranks. */
#ifndef LACUNA_TESTS_TESTING_H
#define LACUNA_TESTS_TESTING_H

#include "base/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define ASSERT_OK(call)                                                                                                \
  do {                                                                                                                 \
    if (call) fail_msg("%s: %s", #call, LacunaErrorMessage());                                                         \
  } while (0)

#define ASSERT_REFUSED(call, words)                                                                                    \
  do {                                                                                                                 \
    assert_int_equal(call, LACUNA_BAD_INPUT);                                                                          \
    if (!strstr(LacunaErrorMessage(), words)) fail_msg("\"%s\" lacks \"%s\"", LacunaErrorMessage(), words);            \
  } while (0)

#define ASSERT_NEAR(value, expected, tolerance)                                                                        \
  do {                                                                                                                 \
    const double got = (value), wanted = (expected), allowed = (tolerance);                                            \
    if (!(fabs(got - wanted) <= allowed)) fail_msg("%s is %.17g, not %.17g within %g", #value, got, wanted, allowed);  \
  } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))

/* TEST_MAIN(cmocka_unit_test(First), cmocka_unit_test(Second)) */
#define TEST_MAIN(...)                                                                                                 \
  int main(int argc, char **argv) {                                                                                    \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                                                   \
    if (PetscInitialize(&argc, &argv, NULL, NULL)) return 1;                                                           \
    const int guard = ErrorGuardBegin();                                                                               \
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);                                                    \
    ErrorGuardEnd(&guard);                                                                                             \
    return PetscFinalize() || failures;                                                                                \
  }

#endif
