/* What a picture of a drawing shows besides its mesh, or in place of one if the drawing is faulty. On rank 0. */
#ifndef LACUNA_MESH_MARKUP_H
#define LACUNA_MESH_MARKUP_H

#include "geometry/curve.h"
#include "mesh/drawing_report.h"

typedef enum { MARK_CLOSED_GAP, MARK_CUSP, MARK_BRANCH, MARK_OPEN_GAP, MARK_CROSSING, MARK_KIND_COUNT } MarkKind;

typedef struct {
  Point place;
  MarkKind kind;
} MarkedPlace;

/* An inner line has one region on both sides, and is no edge of the mesh. */
typedef enum { LINE_OUTLINE, LINE_INNER, LINE_LEFT_OUT, LINE_KIND_COUNT } LineKind;

typedef struct {
  Curve curve;
  LineKind kind;
} MarkedCurve;

/* Start from {0}. */
typedef struct {
  PetscInt placeCount, curveCount;
  MarkedPlace *places;
  MarkedCurve *curves;
  size_t placeCapacity, curveCapacity;
} Markup;

PetscErrorCode MarkupAddPlace(Markup *markup, Point place, MarkKind kind);
/* Takes over the memory of the curve. */
PetscErrorCode MarkupTakeCurve(Markup *markup, Curve *curve, LineKind kind);
void MarkupDestroy(Markup *markup);

/* What a mesh keeps of the drawing that it was loaded from, or failed to load from. All ranks have the report. */
typedef struct DrawingRecord {
  DrawingReport report;
  Markup markup;
  bool faulty; /* it was refused, and the markup has all its lines */
} DrawingRecord;

void DrawingRecordDestroy(DrawingRecord **record);

#endif
