/* The singularities near each side of a cell, which decide its nodes and its first degrees. */
#ifndef LACUNA_CELL_FEATURES_H
#define LACUNA_CELL_FEATURES_H

#include "cell/contour.h"

/* The features of a solution: poles, necks and vertices. With `smooth`, only the vertices that matter to a solution
 * that is smooth across the others. */
PetscErrorCode ContourFindFeatures(Arena *arena, Contour *contour, bool smooth);

/* The necks between a curved side and another. */
PetscErrorCode ContourFindNecks(Arena *arena, Contour *contour, bool smooth);

/* Adds the features across those necks that are narrower than `narrow` times their radius of curvature. */
PetscErrorCode ContourResolveNecks(Arena *arena, Contour *contour, double narrow);

/* The poles of Cauchy's kernel, about one for each width of a gap along it. Stops when there are over `most`. A second
 * call does nothing. */
PetscErrorCode ContourFindGaps(Arena *arena, Contour *contour, int most);

#endif
