/* The share of each pixel that closed loops enclose. Their segments may come in any order, which cairo does not allow,
 * so a mesh is filled from its outline alone. */
#ifndef LACUNA_PLOT_COVERAGE_H
#define LACUNA_PLOT_COVERAGE_H

#include "geometry/point.h"
#include "plot/palette.h"

#include <stdint.h>

/* The pixels of an image, all zero at first, and the part of them to fill. */
typedef struct {
  int32_t *pixels;
  int width;
  int left, top, right, bottom;
} Coverage;

void CoverageAddSegment(const Coverage *coverage, Point from, Point to);

/* After the last segment. Leaves cairo's ARGB32, with each pixel's share as its opacity. */
void CoveragePaint(const Coverage *coverage, Colour colour);

#endif
