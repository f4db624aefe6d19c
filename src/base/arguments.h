/* Checking the pointers that a public function is given. */
#ifndef LACUNA_BASE_ARGUMENTS_H
#define LACUNA_BASE_ARGUMENTS_H

#include "base/error.h"

/* REQUIRE_GIVEN(mesh && path); */
#define REQUIRE_GIVEN(pointers) REQUIRE(pointers, "%s was given NULL, but needs %s", __func__, #pointers)

#endif
