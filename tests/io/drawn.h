/* Checks on what a reader makes of a drawing. */
#ifndef LACUNA_TESTS_IO_DRAWN_H
#define LACUNA_TESTS_IO_DRAWN_H

#include "io/drawing_readers.h"
#include "io/scratch.h"

#define PI PETSC_PI
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define SCOPED_DRAWING SCOPED_BY(DrawingDestroy) Drawing

typedef struct {
  const char *text;
  const char *types; /* the first letter of each curve's type, or NULL */
  double area;       /* the sum over the paths, each closed by a line and counted as positive */
  double box[4];     /* x0, y0, x1, y1 */
} DrawnCase;

/* Also checks that CurveCreate takes each curve, and that each path hangs together. `unit` multiplies the case's
 * lengths. */
void AssertDrawn(const Drawing *drawing, const DrawnCase *expected, double unit);

/* Replaces what the drawing held. */
PetscErrorCode DrawnRead(const char *path, const char *layers, Drawing *drawing);

/* The names of the paths' layers, with a blank after each. */
const char *DrawnLayers(const Drawing *drawing);

#endif
