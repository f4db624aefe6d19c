/* Points along a contour, close enough to find every place where it passes nearest to a given point. */
#ifndef LACUNA_CELL_MARKS_H
#define LACUNA_CELL_MARKS_H

#include "cell/foot.h"

/* Start from {0}. The marks of a side are consecutive, and ascend in its parameter. They have no bend. */
typedef struct {
  int count, capacity;
  struct ContourMark {
    int side;
    Foot foot;
  } * marks;
} ContourMarks;

PetscErrorCode ContourMarkSide(Arena *arena, const Contour *contour, int side, ContourMarks *marks);

/* Whether the distance from `from`, on the side `own`, has a local minimum at mark k or just after it, other than
 * `from` itself. */
bool ContourFindMinimum(const Contour *contour, const ContourMarks *marks, int k, int own, const Foot *from,
                        Foot *found);

#endif
