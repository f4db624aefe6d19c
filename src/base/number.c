#include "base/number.h"

#include <math.h>
#include <stdint.h>

/* No double needs more than 768 digits to decide its rounding; one more stands for all that follow. */
enum { KEPT_DIGITS = 770, EXPONENT_CAP = 100000000 };

typedef struct {
  const char *at, *end;
} NumberText;

/* The value is the integer that `digits` spells, times 10^exponent. It has no leading or trailing zeros. */
typedef struct {
  bool negative;
  int count;
  int64_t exponent;
  char digits[KEPT_DIGITS + 32];
} Decimal;

static bool IsDigit(char c) {
  return c >= '0' && c <= '9';
}

static bool IsBlank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

static NumberText Trim(NumberText s) {
  while (s.at < s.end && IsBlank(*s.at)) s.at++;
  while (s.at < s.end && IsBlank(s.end[-1])) s.end--;
  return s;
}

static NumberText Unwrap(NumberText s, char open, char close) {
  return s.end - s.at >= 2 && *s.at == open && s.end[-1] == close ? Trim((NumberText){s.at + 1, s.end - 1}) : s;
}

/* Whether the sign is a minus, typographic ones included. */
static bool TakeSign(NumberText *s) {
  if (s->at < s->end && (*s->at == '+' || *s->at == '-')) return *s->at++ == '-';
  if (s->end - s->at < 3 || memcmp(s->at, "\u2212", 3) != 0) return false;
  s->at += 3;
  return true;
}

static bool TakeDigits(NumberText *s, bool fraction, Decimal *number) {
  const char *at = s->at;
  int count = number->count;
  for (; at < s->end && IsDigit(*at); at++) {
    if (count == KEPT_DIGITS) {
      number->exponent++;
      if (*at != '0') number->digits[count - 1] = '1';
    } else if (count || *at != '0') {
      number->digits[count++] = *at;
    }
  }
  const ptrdiff_t taken = at - s->at;
  if (fraction) number->exponent -= taken;
  number->count = count;
  s->at = at;
  return taken > 0;
}

static bool TakeExponent(NumberText *s, Decimal *number) {
  const char letter = *s->at++;
  if (letter != 'e' && letter != 'E' && letter != 'd' && letter != 'D') return false;
  const bool negative = TakeSign(s);
  const char *first = s->at;
  int64_t exponent = 0;
  for (; s->at < s->end && IsDigit(*s->at); s->at++)
    if (exponent < EXPONENT_CAP) exponent = 10 * exponent + (*s->at - '0');
  number->exponent += negative ? -exponent : exponent;
  return s->at > first;
}

static bool ScanDecimal(const char *text, size_t length, char mark, Decimal *number) {
  NumberText s = Unwrap(Unwrap(Trim((NumberText){text, text + length}), '"', '"'), '\'', '\'');
  number->negative = TakeSign(&s);
  number->count = 0;
  number->exponent = 0;
  bool hasDigits = TakeDigits(&s, false, number);
  if (s.at < s.end && *s.at == mark) {
    s.at++;
    const bool hasFraction = TakeDigits(&s, true, number);
    hasDigits = hasFraction || (hasDigits && mark == '.'); /* "1," is an item of a list */
  }
  if (!hasDigits || (s.at < s.end && !TakeExponent(&s, number))) return false;
  for (; number->count && number->digits[number->count - 1] == '0'; number->count--) number->exponent++;
  if (!number->count) number->exponent = 0;
  return s.at == s.end;
}

/* For at most 19 digits. */
static uint64_t Significand(const Decimal *number) {
  uint64_t sum = 0;
  for (int k = 0; k < number->count; k++) sum = 10 * sum + (uint64_t)(number->digits[k] - '0');
  return sum;
}

static double Magnitude(Decimal *number) {
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const int64_t exponent = number->exponent;
  if (number->count <= 15 && exponent >= -22 && exponent <= 22) { /* exact operands, so one rounding */
    const double significand = (double)Significand(number);
    return exponent < 0 ? significand / powers[-exponent] : significand * powers[exponent];
  }
  /* With no decimal mark in its text, strtod does not depend on the locale. */
  char *tail = number->digits + number->count;
  *tail++ = 'e';
  *tail++ = exponent < 0 ? '-' : '+';
  int64_t size = PetscMin(exponent < 0 ? -exponent : exponent, 9999);
  for (int k = 3; k >= 0; k--, size /= 10) tail[k] = (char)('0' + size % 10);
  tail[4] = '\0';
  return strtod(number->digits, NULL);
}

bool ParseRealSpan(const char *text, size_t length, char decimalMark, double *value) {
  Decimal number;
  if (!ScanDecimal(text, length, decimalMark, &number)) return false;
  const double magnitude = Magnitude(&number);
  if (!isfinite(magnitude)) return false;
  *value = number.negative ? -magnitude : magnitude;
  return true;
}

bool ParseIntegerSpan(const char *text, size_t length, PetscInt64 *value) {
  Decimal number;
  if (!ScanDecimal(text, length, '.', &number) || number.exponent < 0 || number.count + number.exponent > 19)
    return false;
  uint64_t magnitude = Significand(&number);
  for (int k = 0; k < number.exponent; k++) magnitude *= 10;
  if (magnitude > INT64_MAX) return false;
  *value = number.negative ? -(PetscInt64)magnitude : (PetscInt64)magnitude;
  return true;
}

bool ParseReal(const char *text, double *value) {
  return ParseRealSpan(text, strlen(text), '.', value);
}

bool ParseInteger(const char *text, PetscInt64 *value) {
  return ParseIntegerSpan(text, strlen(text), value);
}

PetscErrorCode ParseRealList(const char *text, PetscInt *count, double **values) {
  NumberText rest = Unwrap(Unwrap(Trim((NumberText){text, text + strlen(text)}), '[', ']'), '(', ')');
  PetscInt items = 1;
  for (const char *c = rest.at; c < rest.end; c++) items += *c == ',';
  SCOPED double *list = NULL;
  PetscCall(PetscMalloc1(items, &list));
  for (PetscInt k = 0; k < items; k++) {
    const char *comma = memchr(rest.at, ',', (size_t)(rest.end - rest.at));
    const size_t length = (size_t)((comma ? comma : rest.end) - rest.at);
    REQUIRE(ParseRealSpan(rest.at, length, '.', &list[k]), "expected numbers separated by commas, but found \"%.*s\"",
            (int)PetscMin(length, 60), rest.at);
    if (comma) rest.at = comma + 1;
  }
  *count = items;
  *values = list;
  list = NULL;
  return 0;
}

/* Replaces the locale's decimal mark, which may take several bytes. */
static void UseDecimalPoint(char *text) {
  char *mark = text + strspn(text, "-0123456789");
  if (!*mark || *mark == 'e') return;
  const char *fraction = mark + strcspn(mark, "0123456789");
  if (!*fraction) return;
  *mark = '.';
  memmove(mark + 1, fraction, strlen(fraction) + 1);
}

const char *FormatReal(double value, char text[REAL_TEXT_SIZE]) {
  for (int digits = 15; digits <= 17; digits++) {
    double back;
    (void)snprintf(text, REAL_TEXT_SIZE, "%.*g", digits, value);
    UseDecimalPoint(text);
    if (ParseReal(text, &back) && back == value) break;
  }
  return text;
}
