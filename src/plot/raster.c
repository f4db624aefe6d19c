/* Scan conversion against the true curves, so that every point that is evaluated lies in its cell. */
#include "plot/raster.h"

#include "geometry/root.h"
#include "result/field.h"
#include "result/outline.h"
#include "result/periods.h"

typedef struct {
  int row;
  double x;
} RowCrossing;

typedef struct {
  const Picture *picture;
  Field field;
  RealList values;
  PointList points, gradients;
  LIST_OF(RowCrossing) crossings;
  LIST_OF(size_t) pixels;
} Scan;

static void ScanDestroy(Scan *scan) {
  if (scan->field) FieldDestroy(&scan->field);
  void *arrays[] = {scan->values.items, scan->points.items, scan->gradients.items, scan->crossings.items,
                    scan->pixels.items};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) (void)PetscFree(arrays[k]);
}

/* A curve moved by whole periods, in pixels. */
typedef struct {
  const Picture *picture;
  const Curve *curve;
  Point shift;
  double level; /* of the row that it is to cross */
} Track;

static Point TrackAt(const Track *track, double t) {
  const Curve *curve = track->curve;
  const bool atEnd = t == 0 || t == 1; /* where it must meet the next curve to the last bit */
  const Point point = !atEnd ? CurvePoint(curve, t) : curve->closed ? CurvePoint(curve, 0) : curve->anchors[t == 1];
  return PicturePixel(track->picture, point + track->shift);
}

static double DepthBelowLevel(double t, const void *context) {
  const Track *track = context;
  return cimag(TrackAt(track, t)) - track->level;
}

/* For a stretch that only rises or only falls. */
static PetscErrorCode CrossRows(Scan *scan, Track *track, double start, double end) {
  const double from = cimag(TrackAt(track, start)), to = cimag(TrackAt(track, end));
  const Box frame = scan->picture->frame;
  const int first = (int)ceil(fmax(fmin(from, to), cimag(frame.low)) - 0.5);
  const int beyond = (int)ceil(fmin(fmax(from, to), cimag(frame.high)) - 0.5);
  for (int row = first; row < beyond; row++) {
    track->level = row + 0.5;
    const double t = RootBetween(DepthBelowLevel, track, start, from - track->level, end, to - track->level);
    LIST_APPEND(&scan->crossings, (RowCrossing){row, creal(TrackAt(track, t))});
  }
  return 0;
}

static PetscErrorCode CrossCurve(Scan *scan, Track *track) {
  double start = 0;
  while (start < 1) {
    const double end = CurveNextTurn(track->curve, I, start);
    PetscCall(CrossRows(scan, track, start, end));
    start = end;
  }
  return 0;
}

static int InReadingOrder(const void *first, const void *second) {
  const RowCrossing *a = first, *b = second;
  return a->row != b->row ? a->row - b->row : (a->x > b->x) - (a->x < b->x);
}

/* Lists the pixels whose centres the shifted cell covers, and the matching points of the cell itself. */
static PetscErrorCode FindPixels(Scan *scan, const Shape *shape, Point shift) {
  const Picture *picture = scan->picture;
  scan->crossings.count = scan->pixels.count = scan->points.count = 0;
  for (int side = 0; side < shape->sideCount; side++)
    PetscCall(CrossCurve(scan, &(Track){picture, ShapeCurve(shape, side), shift, 0}));
  RowCrossing *crossings = scan->crossings.items;
  if (!crossings) return 0;
  qsort(crossings, scan->crossings.count, sizeof *crossings, InReadingOrder);
  for (size_t k = 0; k + 1 < scan->crossings.count; k++) {
    const int row = crossings[k].row;
    if (crossings[k + 1].row != row) continue;
    const int first = (int)ceil(fmax(crossings[k].x, creal(picture->frame.low)) - 0.5);
    const int beyond = (int)ceil(fmin(crossings[++k].x, creal(picture->frame.high)) - 0.5);
    for (int column = first; column < beyond; column++) {
      LIST_APPEND(&scan->pixels, (size_t)row * (size_t)picture->width + (size_t)column);
      LIST_APPEND(&scan->points, PicturePoint(picture, PointAt(column + 0.5, row + 0.5)) - shift);
    }
  }
  return 0;
}

static void Widen(double extremes[2], double value) {
  if (-value > extremes[0]) extremes[0] = -value;
  if (value > extremes[1]) extremes[1] = value;
}

static PetscErrorCode FillPixels(Scan *scan, double drift, double values[], double extremes[2]) {
  const bool slope = scan->picture->field == PLOT_GRADIENT;
  const size_t count = scan->points.count;
  PetscCall(LIST_RESERVE(&scan->values, count));
  PetscCall(LIST_RESERVE(&scan->gradients, slope ? count : 0));
  PetscCall(FieldEvaluate(scan->field, (int)count, scan->points.items, scan->values.items,
                          slope ? scan->gradients.items : NULL));
  for (size_t k = 0; k < count; k++) {
    const double value = slope ? Length(scan->gradients.items[k]) : scan->values.items[k] + drift;
    if (!isfinite(value)) continue;
    values[scan->pixels.items[k]] = value;
    Widen(extremes, value);
  }
  return 0;
}

static PetscErrorCode FillCell(Scan *scan, PetscInt cell, double values[], double extremes[2]) {
  LacunaResult result = scan->picture->result;
  const Shape shape = MeshShape(result->mesh, cell);
  const int mode = result->options.mode;
  Point shifts[MOST_SHIFTS];
  const int shiftCount = PeriodsBetween(result->mesh, ShapeBounds(&shape), result->mesh->box, shifts);
  bool solved = false;
  for (int k = 0; k < shiftCount; k++) {
    PetscCall(FindPixels(scan, &shape, shifts[k]));
    if (!scan->points.count) continue;
    if (!solved) PetscCall(FieldSetCell(scan->field, cell, mode));
    solved = true;
    PetscCall(FillPixels(scan, Dot(result->drifts[mode], shifts[k]), values, extremes));
  }
  return 0;
}

/* Extremes tend to lie on the boundary, which the centres of pixels just miss. */
static void WidenByBoundary(LacunaResult result, double extremes[2]) {
  LacunaMesh mesh = result->mesh;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (!mesh->edges[edge].boundary) continue;
    for (int k = 0; k <= 4; k++) {
      const Point point = CurvePoint(&mesh->curves[edge], k / 4.0);
      const int mode = result->options.mode;
      Widen(extremes,
            ResultTrace(result, edge, mode, k / 4.0) + Dot(result->drifts[mode], PeriodsIntoBox(mesh, point)));
    }
  }
}

PetscErrorCode RasterFill(const Picture *picture, double values[], double extremes[2]) {
  SCOPED_BY(ScanDestroy) Scan scan = {.picture = picture};
  extremes[0] = extremes[1] = -INFINITY;
  for (size_t k = 0; k < (size_t)picture->width * (size_t)picture->height; k++) values[k] = -INFINITY;
  PetscCall(FieldCreate(picture->result, &scan.field));
  for (PetscInt cell = 0; cell < picture->mesh->cellCount; cell++) PetscCall(FillCell(&scan, cell, values, extremes));
  if (picture->field == PLOT_U) WidenByBoundary(picture->result, extremes);
  return 0;
}

double RasterNearest(const Picture *picture, const double values[], int column, int row) {
  for (int reach = 0; reach <= 3; reach++) {
    double sum = 0;
    int count = 0;
    for (int y = PetscMax(row - reach, 0); y <= PetscMin(row + reach, picture->height - 1); y++)
      for (int x = PetscMax(column - reach, 0); x <= PetscMin(column + reach, picture->width - 1); x++) {
        const double value = values[(size_t)y * (size_t)picture->width + (size_t)x];
        if (isfinite(value)) sum += value, count++;
      }
    if (count) return sum / count;
  }
  return -INFINITY;
}
