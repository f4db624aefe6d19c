/* A square has four neighbouring pixels as corners, numbered clockwise from the top left. Its side k runs from corner k
 * to the next. A line enters by a side that rises through the level, and leaves by one that falls. */
#include "plot/contours.h"

enum { MOST_SKIPPED = 32 };
/* In pixels: how far a line may be moved by leaving out points. */
static const double straightness = 0.05;
static const int cornerX[4] = {0, 1, 1, 0}, cornerY[4] = {0, 0, 1, 1}, beyondX[4] = {0, 1, 0, -1},
                 beyondY[4] = {-1, 0, 1, 0};

typedef struct {
  PixelValues pixels;
  double level;
  unsigned char *entered; /* for each square, a bit for each side */
  PointList line;
} ContourTracer;

typedef struct {
  int x, y, side;
} SquareSide;

static void ContourTracerDestroy(ContourTracer *tracer) {
  (void)PetscFree(tracer->entered);
  (void)PetscFree(tracer->line.items);
}

static size_t IndexOf(const ContourTracer *tracer, int x, int y) {
  return (size_t)y * (size_t)tracer->pixels.width + (size_t)x;
}

static double Height(const ContourTracer *tracer, SquareSide at, int corner) {
  return tracer->pixels.values[IndexOf(tracer, at.x + cornerX[corner % 4], at.y + cornerY[corner % 4])] - tracer->level;
}

static double SumOfHeights(const ContourTracer *tracer, SquareSide at) {
  return Height(tracer, at, 0) + Height(tracer, at, 1) + Height(tracer, at, 2) + Height(tracer, at, 3);
}

static bool IsInDomain(const ContourTracer *tracer, SquareSide at) {
  return at.x >= 0 && at.y >= 0 && at.x + 1 < tracer->pixels.width && at.y + 1 < tracer->pixels.height &&
         isfinite(SumOfHeights(tracer, at));
}

/* 1 if the side rises through the level, -1 if it falls, and otherwise 0. */
static int Rise(const ContourTracer *tracer, SquareSide at) {
  return (Height(tracer, at, at.side + 1) > 0) - (Height(tracer, at, at.side) > 0);
}

/* The same side, as the next square has it. */
static SquareSide Beyond(SquareSide at) {
  return (SquareSide){at.x + beyondX[at.side], at.y + beyondY[at.side], (at.side + 2) % 4};
}

static Point CrossingOn(const ContourTracer *tracer, SquareSide at) {
  const double from = Height(tracer, at, at.side), share = from / (from - Height(tracer, at, at.side + 1));
  const int next = (at.side + 1) % 4;
  return PointAt(at.x + 0.5, at.y + 0.5) + (1 - share) * PointAt(cornerX[at.side], cornerY[at.side]) +
         share * PointAt(cornerX[next], cornerY[next]);
}

/* At a saddle the line turns round a corner that lies on the other side of the level from the middle. */
static SquareSide ExitOf(const ContourTracer *tracer, SquareSide entry) {
  const int turn = SumOfHeights(tracer, entry) > 0 ? 3 : 1;
  do entry.side = (entry.side + turn) % 4;
  while (Rise(tracer, entry) != -1);
  return entry;
}

static bool IsNewEntry(const ContourTracer *tracer, SquareSide at) {
  return IsInDomain(tracer, at) && Rise(tracer, at) == 1 &&
         !(tracer->entered[IndexOf(tracer, at.x, at.y)] >> at.side & 1);
}

static bool IsStraight(const Point points[], size_t first, size_t last) {
  const Point chord = points[last] - points[first];
  for (size_t k = first + 1; k < last; k++)
    if (fabs(Cross(chord, points[k] - points[first])) >= straightness * Length(chord)) return false;
  return last - first <= MOST_SKIPPED;
}

static void Simplify(PointList *line) {
  size_t kept = 1;
  for (size_t first = 0, last = 1; last < line->count; last++) {
    if (last + 1 < line->count && IsStraight(line->items, first, last + 1)) continue;
    line->items[kept++] = line->items[last];
    first = last;
  }
  line->count = kept;
}

static PetscErrorCode TraceFrom(ContourTracer *tracer, SquareSide at, LineStyle style, Strokes *strokes) {
  tracer->line.count = 0;
  LIST_APPEND(&tracer->line, CrossingOn(tracer, at));
  while (IsNewEntry(tracer, at)) {
    tracer->entered[IndexOf(tracer, at.x, at.y)] |= (unsigned char)(1 << at.side);
    const SquareSide out = ExitOf(tracer, at);
    LIST_APPEND(&tracer->line, CrossingOn(tracer, out));
    at = Beyond(out);
  }
  Simplify(&tracer->line);
  return StrokesAdd(strokes, style, &tracer->line);
}

static PetscErrorCode TraceAll(ContourTracer *tracer, bool closed, LineStyle style, Strokes *strokes) {
  for (int y = 0; y + 1 < tracer->pixels.height; y++) {
    const double *upper = tracer->pixels.values + IndexOf(tracer, 0, y), *lower = upper + tracer->pixels.width;
    const double level = tracer->level;
    for (int x = 0; x + 1 < tracer->pixels.width; x++) {
      const int above = (upper[x] > level) + (upper[x + 1] > level) + (lower[x] > level) + (lower[x + 1] > level);
      for (SquareSide at = {x, y, 0}; above % 4 && at.side < 4; at.side++)
        if (IsNewEntry(tracer, at) && (closed || !IsInDomain(tracer, Beyond(at))))
          PetscCall(TraceFrom(tracer, at, style, strokes));
    }
  }
  return 0;
}

PetscErrorCode ContoursTrace(PixelValues pixels, double level, LineStyle style, Strokes *strokes) {
  SCOPED_BY(ContourTracerDestroy) ContourTracer tracer = {.pixels = pixels, .level = level};
  PetscCall(PetscCalloc1(IndexOf(&tracer, 0, pixels.height), &tracer.entered));
  /* Lines that start at the edge of the domain go first; those that remain are closed. */
  PetscCall(TraceAll(&tracer, false, style, strokes));
  return TraceAll(&tracer, true, style, strokes);
}
