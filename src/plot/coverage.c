/* Until it is painted, a pixel holds its share less that of the pixel to its left. Shares are whole numbers, so that
 * what closed loops add to a row cancels exactly. */
#include "plot/coverage.h"

#include <petscsys.h>
#include <stdlib.h>

enum { WHOLE_PIXEL = 1 << 16 };

/* The integral of min(max(s, 0), 1) up to u. */
static double RampIntegral(double u) {
  return u <= 0 ? 0 : u < 1 ? u * u / 2 : u - 0.5;
}

/* A piece from x = a to b >= a within one row covers, of each pixel, `height` times the mean width to its right. */
static void AddPiece(const Coverage *coverage, int32_t row[], double a, double b, int32_t height) {
  const double upright = 1e-6;
  if (a >= coverage->right) return;
  const int first = (int)PetscMax(a, coverage->left);
  const int last = (int)PetscClipInterval(b + 1, first, coverage->right - 1);
  int32_t before = 0;
  for (int column = first; column <= last; column++) {
    const double u = column + 1 - a, v = column + 1 - b;
    const double width = v >= 1 ? 1 : b - a < upright ? PetscMax(v, 0) : (RampIntegral(u) - RampIntegral(v)) / (b - a);
    const int32_t share = (int32_t)(height * width);
    row[column] += share - before;
    before = share;
  }
}

void CoverageAddSegment(const Coverage *coverage, Point from, Point to) {
  const bool falls = cimag(to) > cimag(from);
  const Point upper = falls ? from : to, lower = falls ? to : from;
  const double end = PetscMin(cimag(lower), coverage->bottom);
  double y = PetscMax(cimag(upper), coverage->top);
  if (!(y < end) || coverage->left >= coverage->right) return;
  const double slope = creal(lower - upper) / cimag(lower - upper);
  double x = creal(upper) + slope * (y - cimag(upper));
  for (int row = (int)y; y < end; row++) {
    const double nextY = PetscMin(row + 1, end), nextX = creal(upper) + slope * (nextY - cimag(upper));
    const int32_t height = (int32_t)((nextY - row) * WHOLE_PIXEL) - (int32_t)((y - row) * WHOLE_PIXEL);
    AddPiece(coverage, coverage->pixels + (size_t)row * (size_t)coverage->width, PetscMin(x, nextX), PetscMax(x, nextX),
             falls ? height : -height);
    x = nextX, y = nextY;
  }
}

void CoveragePaint(const Coverage *coverage, Colour colour) {
  uint32_t shades[256];
  for (int opacity = 0; opacity < 256; opacity++) shades[opacity] = ColourAsPixel(colour, opacity);
  for (int row = coverage->top; row < coverage->bottom; row++) {
    int32_t *pixels = coverage->pixels + (size_t)row * (size_t)coverage->width, share = 0;
    for (int column = coverage->left; column < coverage->right; column++) {
      share += pixels[column];
      pixels[column] = (int32_t)shades[(255 * PetscMin(abs(share), WHOLE_PIXEL) + WHOLE_PIXEL / 2) / WHOLE_PIXEL];
    }
  }
}
