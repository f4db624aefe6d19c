/* The ellipses of a list, and whether they meet. */
#ifndef LACUNA_MESHER_SHAPES_ELLIPSE_H
#define LACUNA_MESHER_SHAPES_ELLIPSE_H

#include "mesher/discs/discs.h"

/* What makes an ellipse of a disc. The disc's radius is then the semi-axis at this angle. */
typedef struct {
  double ratio; /* of the other semi-axis to that one; at most 1 */
  double degrees;
} Elongation;

typedef struct {
  Disc disc;
  Elongation elongation;
  Point axis; /* the unit vector at that angle */
} ListedEllipse;

ListedEllipse EllipseOfDisc(Disc disc, Elongation elongation);
Box EllipseBounds(const ListedEllipse *ellipse);
bool EllipseHolds(const ListedEllipse *ellipse, Point point);
/* The factor by which both must grow about their centres to touch: below 1 if they overlap. */
double EllipsesContactScale(const ListedEllipse *a, const ListedEllipse *b);
/* The most by which their outlines differ, if they had the same centre, in mean radii. */
double EllipsesMismatch(const ListedEllipse *a, const ListedEllipse *b);

#endif
