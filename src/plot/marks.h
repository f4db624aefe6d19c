/* What the picture of a drawing shows besides the mesh: the lines that are not in it, what was mended, and faults. */
#ifndef LACUNA_PLOT_MARKS_H
#define LACUNA_PLOT_MARKS_H

#include "mesh/markup.h"
#include "plot/key.h"

enum { MOST_MARK_ROWS = LINE_KIND_COUNT + MARK_KIND_COUNT, LONGEST_MARK_NAME = 10 };

static inline bool PictureShowsMarks(const Picture *picture) {
  return !picture->result && picture->mesh->drawing;
}

/* Each of these is for rank 0, and does nothing in other pictures. */

/* The rows for the kinds that occur. Returns their number. */
int MarksListRows(const Picture *picture, KeyRow rows[MOST_MARK_ROWS]);
PetscErrorCode MarksDrawLines(const Picture *picture, cairo_t *cairo);
void MarksDrawPlaces(const Picture *picture, cairo_t *cairo);

#endif
