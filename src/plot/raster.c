/* Scan conversion against the true curves, so that every point that is evaluated lies in its cell. */
#include "plot/raster.h"

#include "base/interrupt.h"
#include "geometry/root.h"
#include "result/field.h"
#include "result/outline.h"
#include "result/periods.h"
#include "result/rough_field.h"

/* Of the range of the colours, which have 256 steps. */
static const double invisibleError = 1e-3;
/* In pixels: how far an error may move a contour. */
static const double invisibleShift = 0.25;
/* The gradient of a fit errs by up to this many times its values, each relative to its size in the cell. */
static const double gradientExcess = 10;

typedef struct {
  int row;
  double x;
} RowCrossing;

typedef struct {
  size_t first;
  int count;
} PixelRun;

typedef struct {
  const Picture *picture;
  RoughField field;
  double range; /* of the colours, or less */
  RealList values;
  PointList points, gradients;
  LIST_OF(RowCrossing) crossings;
  LIST_OF(PixelRun) runs;
} Scan;

static void ScanDestroy(Scan *scan) {
  RoughFieldDestroy(&scan->field);
  void *arrays[] = {scan->values.items, scan->points.items, scan->gradients.items, scan->crossings.items,
                    scan->runs.items};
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

/* The first column or row whose centre is at or beyond the place, within the frame. */
static int PixelFrom(double place, Box frame, int axis) {
  const double first = PetscClipInterval(place, Coordinate(frame.low, axis), Coordinate(frame.high, axis)) - 0.5;
  return (int)first + ((int)first < first);
}

/* For a stretch that only rises or only falls. A line's crossings need no search. */
static PetscErrorCode CrossRows(Scan *scan, Track *track, double start, double end) {
  const Point from = TrackAt(track, start), to = TrackAt(track, end);
  const Box frame = scan->picture->frame;
  const int first = PixelFrom(PetscMin(cimag(from), cimag(to)), frame, 1);
  const int beyond = PixelFrom(PetscMax(cimag(from), cimag(to)), frame, 1);
  const double slope = first < beyond ? creal(to - from) / cimag(to - from) : 0;
  for (int row = first; row < beyond; row++) {
    const double level = track->level = row + 0.5;
    const double x = track->curve->type == CURVE_LINE
                         ? creal(from) + slope * (level - cimag(from))
                         : creal(TrackAt(track, RootBetween(DepthBelowLevel, track, start, cimag(from) - level, end,
                                                            cimag(to) - level)));
    LIST_APPEND(&scan->crossings, (RowCrossing){row, x});
  }
  return 0;
}

static PetscErrorCode CrossCircle(Scan *scan, const Track *track) {
  const Picture *picture = scan->picture;
  const Point centre = PicturePixel(picture, track->curve->anchors[0] + track->shift);
  const double radius = picture->zoom * track->curve->values[2];
  const int beyond = PixelFrom(cimag(centre) + radius, picture->frame, 1);
  for (int row = PixelFrom(cimag(centre) - radius, picture->frame, 1); row < beyond; row++) {
    const double depth = row + 0.5 - cimag(centre), half = sqrt(PetscMax((radius - depth) * (radius + depth), 0));
    LIST_APPEND(&scan->crossings, (RowCrossing){row, creal(centre) - half});
    LIST_APPEND(&scan->crossings, (RowCrossing){row, creal(centre) + half});
  }
  return 0;
}

static PetscErrorCode CrossCurve(Scan *scan, Track *track) {
  if (track->curve->type == CURVE_CIRCLE) return CrossCircle(scan, track);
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

static void SortCrossings(size_t count, RowCrossing crossings[]) {
  enum { FEW = 48 }; /* up to which insertion beats qsort */
  if (count > FEW) qsort(crossings, count, sizeof *crossings, InReadingOrder);
  for (size_t k = 1; k < count && count <= FEW; k++) {
    const RowCrossing own = crossings[k];
    size_t place = k;
    for (; place > 0 && InReadingOrder(&crossings[place - 1], &own) > 0; place--)
      crossings[place] = crossings[place - 1];
    crossings[place] = own;
  }
}

static PetscErrorCode AppendRun(Scan *scan, int row, int first, int count, Point shift) {
  const Picture *picture = scan->picture;
  if (count <= 0) return 0;
  const Point point = PicturePoint(picture, PointAt(first + 0.5, row + 0.5)) - shift;
  const double step = 1 / picture->zoom;
  LIST_APPEND(&scan->runs, (PixelRun){(size_t)row * (size_t)picture->width + (size_t)first, count});
  PetscCall(LIST_RESERVE(&scan->points, scan->points.count + (size_t)count));
  Point *points = scan->points.items + scan->points.count;
  for (int k = 0; k < count; k++) points[k] = point + k * step;
  scan->points.count += (size_t)count;
  return 0;
}

/* Lists the pixels whose centres the shifted cell covers, and the matching points of the cell itself. */
static PetscErrorCode FindPixels(Scan *scan, const Shape *shape, Point shift) {
  const Picture *picture = scan->picture;
  scan->crossings.count = scan->runs.count = scan->points.count = 0;
  for (int side = 0; side < shape->sideCount; side++)
    PetscCall(CrossCurve(scan, &(Track){picture, ShapeCurve(shape, side), shift, 0}));
  RowCrossing *crossings = scan->crossings.items;
  if (!crossings) return 0;
  SortCrossings(scan->crossings.count, crossings);
  for (size_t k = 0; k + 1 < scan->crossings.count; k++) {
    const int row = crossings[k].row;
    if (crossings[k + 1].row != row) continue;
    const int first = PixelFrom(crossings[k].x, picture->frame, 0);
    const int beyond = PixelFrom(crossings[++k].x, picture->frame, 0);
    PetscCall(AppendRun(scan, row, first, beyond - first, shift));
  }
  return 0;
}

static void Widen(double extremes[2], double value) {
  extremes[0] = -value > extremes[0] ? -value : extremes[0];
  extremes[1] = value > extremes[1] ? value : extremes[1];
}

static PetscErrorCode FillPixels(Scan *scan, double drift, double values[], double extremes[2]) {
  const bool slope = scan->picture->style.field == PLOT_GRADIENT;
  const size_t count = scan->points.count;
  PetscCall(LIST_RESERVE(&scan->values, count));
  PetscCall(LIST_RESERVE(&scan->gradients, slope ? count : 0));
  PetscCall(RoughFieldEvaluate(scan->field, (int)count, scan->points.items, scan->values.items,
                               slope ? scan->gradients.items : NULL));
  for (size_t k = 0; k < count && slope; k++) scan->values.items[k] = Length(scan->gradients.items[k]);
  const double *next = scan->values.items, added = slope ? 0 : drift;
  double met[2] = {extremes[0], extremes[1]};
  for (const PixelRun *run = scan->runs.items; run < scan->runs.items + scan->runs.count; run++)
    for (double *pixel = values + run->first, *end = pixel + run->count; pixel < end; pixel++) {
      const double value = *next++ + added;
      if (!isfinite(value)) continue;
      *pixel = value;
      Widen(met, value);
    }
  memcpy(extremes, met, sizeof met);
  return 0;
}

static Roughness AllowedError(const Scan *scan, Box box) {
  const PlotStyle *style = &scan->picture->style;
  const double relative = invisibleShift / fmax(scan->picture->zoom * Length(box.high - box.low), 1);
  if (style->field == PLOT_GRADIENT) return (Roughness){0, relative / gradientExcess};
  return PlotHasContours(style) ? (Roughness){0, relative} : (Roughness){invisibleError * scan->range, 0};
}

static PetscErrorCode FillCell(Scan *scan, PetscInt cell, double values[], double extremes[2]) {
  LacunaResult result = scan->picture->result;
  const Shape shape = MeshShape(result->mesh, cell);
  const int mode = result->options.mode;
  Point shifts[MOST_SHIFTS];
  const Box box = ShapeBounds(&shape);
  const int shiftCount = PeriodsBetween(result->mesh, box, scan->picture->style.window, shifts);
  bool solved = false;
  for (int k = 0; k < shiftCount; k++) {
    PetscCall(FindPixels(scan, &shape, shifts[k]));
    if (!scan->points.count) continue;
    if (!solved) PetscCall(RoughFieldSetCell(scan->field, cell, mode, AllowedError(scan, box)));
    solved = true;
    PetscCall(FillPixels(scan, Dot(result->drifts[mode], shifts[k]), values, extremes));
  }
  return 0;
}

/* Extremes tend to lie on the boundary, which the centres of pixels just miss. */
static void WidenByEdges(const Picture *picture, double extremes[2]) {
  LacunaResult result = picture->result;
  LacunaMesh mesh = result->mesh;
  const int mode = result->options.mode;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0; k <= 4; k += mesh->edges[edge].boundary ? 1 : 4) {
      const Point point = CurvePoint(&mesh->curves[edge], k / 4.0);
      Point shifts[MOST_SHIFTS];
      const int shiftCount = PeriodsBetween(mesh, (Box){point, point}, picture->style.window, shifts);
      for (int s = 0; s < shiftCount; s++)
        Widen(extremes,
              ResultTrace(result, (Side){.edge = edge}, mode, k / 4.0) + Dot(result->drifts[mode], shifts[s]));
    }
}

static PetscErrorCode FillCells(Scan *scan, double values[], double extremes[2]) {
  const Picture *picture = scan->picture;
  for (size_t k = 0; k < (size_t)picture->width * (size_t)picture->height; k++) values[k] = -INFINITY;
  PetscCall(RoughFieldCreate(picture->result, &scan->field));
  for (PetscInt cell = 0; cell < picture->mesh->cellCount; cell++) {
    PetscCall(InterruptCheck());
    PetscCall(FillCell(scan, cell, values, extremes));
  }
  return 0;
}

PetscErrorCode RasterFill(const Picture *picture, double values[], double extremes[2]) {
  SCOPED_BY(ScanDestroy) Scan scan = {.picture = picture};
  const double *range = picture->style.range;
  extremes[0] = extremes[1] = -INFINITY;
  if (picture->style.field == PLOT_U) WidenByEdges(picture, extremes);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, picture->mesh->comm));
  scan.range = range ? range[1] - range[0] : fmax(extremes[0] + extremes[1], 0);
  return ErrorAgree(picture->mesh->comm, FillCells(&scan, values, extremes));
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
