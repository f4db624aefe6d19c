/* The exact curves of a drawing, as its file gives them: not yet joined, and perhaps repeated or crossing. On one rank.
 */
#ifndef LACUNA_MESHER_DRAWING_DRAWING_H
#define LACUNA_MESHER_DRAWING_DRAWING_H

#include "mesh/mesh.h"

/* Bounds what blocks and copies may expand to: about 1 GB of curves. */
enum { DRAWING_MAX_CURVES = 20000000 };

/* What a reader left out. Each counts objects of the file. */
typedef enum {
  OMITTED_TEXT,
  OMITTED_DIMENSIONS,
  OMITTED_HATCHING,
  OMITTED_IMAGES,
  OMITTED_POINTS,
  OMITTED_CONSTRUCTION_LINES,
  OMITTED_HIDDEN,
  OMITTED_OTHER_LAYERS,
  OMITTED_PAPER_SPACE,
  OMITTED_ZERO_LENGTH,
  OMITTED_UNSUPPORTED,
  OMITTED_KIND_COUNT
} OmittedKind;

/* For reports, such as "text" and "dimensions". */
extern const char *const omittedKindNames[OMITTED_KIND_COUNT];

/* A line, arc, circle, ellipse or Bezier curve that CurveCreate accepts. DrawingGetCurve gives its definition. */
typedef struct {
  Point ends[2]; /* of a circle or an ellipse, its centre twice */
  int path, firstValue;
  unsigned char type; /* a CurveType */
  unsigned char valueCount;
  bool weighted;
} DrawingCurve;

/* One object of the file, or one subpath or ring of it. Its curves are consecutive, and each starts exactly where the
 * last one ends. None is empty. */
typedef struct {
  int firstCurve, curveCount;
  int layer;
  long place;       /* see Drawing.placeUnit */
  const char *kind; /* a static string, such as "LWPOLYLINE" or "rect" */
} DrawingPath;

/* Start from {0}. */
typedef struct {
  int curveCount, pathCount, valueCount;
  DrawingCurve *curves;
  DrawingPath *paths;
  double *values;
  size_t curveCapacity, pathCapacity, valueCapacity;

  Names layers;          /* of all geometry in the file, read or not */
  const char *unit;      /* a static string such as "mm", or NULL if the file declares none */
  const char *placeUnit; /* "line", or "byte" in a binary file */
  bool fromHatches;      /* there was nothing but the boundaries of hatching */
  long omitted[OMITTED_KIND_COUNT];

  DrawingPath nextPath;
} Drawing;

void DrawingDestroy(Drawing *drawing);

/* The curves added from now on form a new path. */
void DrawingBeginPath(Drawing *drawing, const char *kind, int layer, long place);
/* Copies the definition as it is. */
PetscErrorCode DrawingAddCurve(Drawing *drawing, const CurveDefinition *definition);

/* The values are the drawing's, and last until a curve is added. */
CurveDefinition DrawingGetCurve(const Drawing *drawing, int curve);
/* Whether the path is a circle or an ellipse, or ends exactly where it starts. */
bool DrawingPathIsClosed(const Drawing *drawing, int path);

enum { DRAWING_PLACE_SIZE = 64 };
/* Writes "the ARC at line 120", and returns `text`. */
const char *DrawingDescribePath(const Drawing *drawing, int path, char text[DRAWING_PLACE_SIZE]);

/* The diagonal of a box round the ends of the curves and across the closed ones. There must be a curve. */
double DrawingRoughSize(const Drawing *drawing);
/* Multiplies all lengths by a positive factor. */
void DrawingScale(Drawing *drawing, double factor);

#endif
