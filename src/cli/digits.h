/* Writing a number with only the digits that its error leaves standing. */
#ifndef LACUNA_CLI_DIGITS_H
#define LACUNA_CLI_DIGITS_H

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_DIGITS = 12, DIGITS_TEXT_SIZE = 48 };

/* The last digit's unit is the least power of ten that is at least `error`. If that leaves no digit, the error is
 * written too. An error of 0 or NaN is one that is not known. Returns `text`. */
static inline const char *FormatDigits(double value, double error, char text[DIGITS_TEXT_SIZE]) {
  if (isinf(value)) return memcpy(text, "infinite", sizeof "infinite");
  const double digits = value != 0 && error > 0 ? floor(log10(fabs(value))) + 1 - ceil(log10(error)) : INFINITY;
  if (digits >= MOST_DIGITS) {
    (void)snprintf(text, DIGITS_TEXT_SIZE, "%.*g", MOST_DIGITS, value);
  } else if (digits < 1) {
    (void)snprintf(text, DIGITS_TEXT_SIZE, "%.1g +- %.1g", fabs(value) < error / 2 ? 0 : value, error);
  } else {
    /* The flag # keeps the zeros that count, and also a point with nothing after it. */
    (void)snprintf(text, DIGITS_TEXT_SIZE, "%#.*g", (int)digits, value);
    char *point = strchr(text, '.');
    if (point && (!point[1] || point[1] == 'e')) memmove(point, point + 1, strlen(point));
  }
  return text;
}

#endif
