/* Numbers as text, the same under every locale. Blanks and one pair of quotes may surround a number. Exponents may use
 * Fortran's D. Hexadecimal, nan, inf and values beyond the range of the type are not numbers. */
#ifndef LACUNA_BASE_NUMBER_H
#define LACUNA_BASE_NUMBER_H

#include "base/error.h"

/* Each tells whether the whole text is one number. Reals are correctly rounded. An integer may be written 12.0 or 1e6.
 */
bool ParseReal(const char *text, double *value);
bool ParseInteger(const char *text, PetscInt64 *value);

/* The same for `length` characters. `decimalMark` is '.' or ','. */
bool ParseRealSpan(const char *text, size_t length, char decimalMark, double *value);
bool ParseIntegerSpan(const char *text, size_t length, PetscInt64 *value);

/* Reads "1,2.5,-3", with or without brackets around it, or refuses it. The caller gives *values to PetscFree. */
PetscErrorCode ParseRealList(const char *text, PetscInt *count, double **values);

enum { REAL_TEXT_SIZE = 32 };

/* Writes a finite value with the fewest of 15, 16 or 17 digits that read back exactly. Returns `text`. */
const char *FormatReal(double value, char text[REAL_TEXT_SIZE]);

#endif
