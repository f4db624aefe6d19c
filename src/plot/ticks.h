/* Round numbers along an axis or a colour bar. */
#ifndef LACUNA_PLOT_TICKS_H
#define LACUNA_PLOT_TICKS_H

enum { TICK_TEXT_SIZE = 128, SHORT_TICK_LETTERS = 5 };

/* Tick k is at (first + k) step. Its label gives (value - offset) / 10^exponent. */
typedef struct {
  double first, step, offset;
  int count, digits, exponent;
} Ticks;

/* Multiples of 1, 2 or 5 times a power of ten, with at most `most` steps from low to high. */
Ticks TicksChoose(double low, double high, double most, double leastStep);
/* Takes out an offset and a power of ten, as far as labels of SHORT_TICK_LETTERS need. */
Ticks TicksShorten(Ticks ticks);

double TickValue(Ticks ticks, int k);
void TickLabel(Ticks ticks, int k, char text[TICK_TEXT_SIZE]);
int TicksLongestLabel(Ticks ticks);
/* What was taken out, as "×10⁻³ + 20", or "". */
void TicksNote(Ticks ticks, char text[TICK_TEXT_SIZE]);

#endif
