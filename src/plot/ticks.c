#include "plot/ticks.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>

/* The exponent of a positive number, which may have been rounded to just under a power of ten. */
static int Decade(double value) {
  return (int)floor(log10(value) + 1e-9);
}

Ticks TicksChoose(double low, double high, double most, double leastStep) {
  const double rough = fmax((high - low) / fmax(most, 1), leastStep), decade = pow(10, floor(log10(rough)));
  const double ratio = rough / decade - 1e-6, step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  const double slack = 5e-3; /* of a step: a tick this near the end still counts */
  const double first = ceil(low / step - slack), last = floor(high / step + slack);
  const int digits = Decade(fmax(fmax(fabs(low), fabs(high)), step)) - Decade(step) + 2;
  return (Ticks){.first = first, .step = step, .count = (int)(last - first) + 1, .digits = CLAMP(digits, 5, 15)};
}

double TickValue(Ticks ticks, int k) {
  return (ticks.first + k) * ticks.step;
}

void TickLabel(Ticks ticks, int k, char text[TICK_TEXT_SIZE]) {
  const double value = (ticks.first + k - round(ticks.offset / ticks.step)) * ticks.step / pow(10, ticks.exponent);
  (void)snprintf(text, TICK_TEXT_SIZE, "%s%.*g", value < 0 ? "−" : "", ticks.digits, fabs(value));
}

int TicksLongestLabel(Ticks ticks) {
  long longest = 1;
  for (int k = 0; k < ticks.count; k++) {
    char text[TICK_TEXT_SIZE];
    TickLabel(ticks, k, text);
    const long letters = g_utf8_strlen(text, -1) + (strchr(text, 'e') != NULL); /* so that 1e-05 is not short */
    longest = MAX(longest, letters);
  }
  return (int)longest;
}

static double Largest(Ticks ticks) {
  const double ends[2] = {TickValue(ticks, 0) - ticks.offset, TickValue(ticks, ticks.count - 1) - ticks.offset};
  return fmax(fmax(fabs(ends[0]), fabs(ends[1])), ticks.step);
}

Ticks TicksShorten(Ticks ticks) {
  if (TicksLongestLabel(ticks) <= SHORT_TICK_LETTERS) return ticks;
  const int digitsThatFit = SHORT_TICK_LETTERS - 2; /* beside a sign and a point */
  if (Decade(Largest(ticks)) - Decade(ticks.step) >= digitsThatFit) {
    const double unit = pow(10, Decade(ticks.step) + digitsThatFit - 1);
    ticks.offset = unit * round(TickValue(ticks, ticks.count / 2) / unit);
  }
  if (TicksLongestLabel(ticks) > SHORT_TICK_LETTERS) ticks.exponent = Decade(Largest(ticks));
  return ticks;
}

void TicksNote(Ticks ticks, char text[TICK_TEXT_SIZE]) {
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  char digits[16];
  (void)snprintf(digits, sizeof digits, "%d", ticks.exponent);
  (void)g_strlcpy(text, ticks.exponent ? "×10" : "", TICK_TEXT_SIZE);
  for (const char *digit = digits; *digit && ticks.exponent; digit++)
    (void)g_strlcat(text, *digit == '-' ? "⁻" : raised[*digit - '0'], TICK_TEXT_SIZE);
  const size_t used = strlen(text);
  if (ticks.offset)
    (void)snprintf(text + used, TICK_TEXT_SIZE - used, " %s %.*g", ticks.offset < 0 ? "−" : "+", ticks.digits,
                   fabs(ticks.offset));
}
