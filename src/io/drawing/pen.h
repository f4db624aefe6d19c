/* Adds curves to a drawing through an affine map. It drops what has no length, and gives each curve in the simplest
 * form that CurveCreate accepts. */
#ifndef LACUNA_IO_DRAWING_PEN_H
#define LACUNA_IO_DRAWING_PEN_H

#include "io/drawing/affine.h"
#include "mesher/drawing/drawing.h"

enum { PEN_MAX_DEGREE = 25 }; /* the highest that CAD programs write */

/* The caller sets the first five members. */
typedef struct {
  Drawing *drawing;
  Affine map;
  const char *kind;
  int layer;
  long place;
  Point first, last;   /* of the path, before the map */
  Point start, finish; /* the same in the drawing */
  double rounding;     /* a shorter distance in the drawing is no distance */
} Pen;

/* A rational Bezier curve, with positive weights. */
typedef struct {
  int degree;
  Point points[PEN_MAX_DEGREE + 1];
  double weights[PEN_MAX_DEGREE + 1];
} BezierSpan;

/* Starts a path. */
PetscErrorCode PenMove(Pen *pen, Point to);

/* Each goes on from the last point. */
PetscErrorCode PenLine(Pen *pen, Point to);
PetscErrorCode PenClose(Pen *pen);
/* A circular arc that turns by 4 atan(bulge), counter-clockwise. */
PetscErrorCode PenBulge(Pen *pen, Point to, double bulge);
/* The image under `ellipse` of the unit circle's arc from the angle `from`, in degrees. It must end at `to`. */
PetscErrorCode PenEllipticArc(Pen *pen, Affine ellipse, double from, double sweep, Point to);
PetscErrorCode PenBezier(Pen *pen, const BezierSpan *span);

/* A path of its own: such an arc, or the whole ellipse if `sweep` is 360. */
PetscErrorCode PenEllipse(Pen *pen, Affine ellipse, double from, double sweep);

/* For this folder. Maps a point, and refuses one that is out of range. */
PetscErrorCode PenMap(Pen *pen, Point point, Point *mapped);
/* Adds a curve of the drawing from pen->finish to `to`: a line if `degrees` is 0, and otherwise an arc. */
PetscErrorCode PenAddArc(Pen *pen, Point to, double degrees);
Point BezierSpanPoint(const BezierSpan *span, double t);

#endif
