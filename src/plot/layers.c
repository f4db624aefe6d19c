#include "plot/layers.h"

#include "mesh/box_tree.h"
#include "mesh/topology.h"
#include "plot/coverage.h"
#include "plot/key.h"
#include "result/periods.h"

/* Cairo's coordinates overflow at 2^23 pixels. */
static const double farthestPixel = 1e5;
/* In radians. A piece that turns by no more stays within half its length of its chord. */
static const double widestTurn = 0.5;
/* In pixels. The edges of smaller cells are too many to be worth keeping as lines. */
static const double smallestLinedCell = 12;

/* A line along curves, in pixels. */
typedef struct {
  const Picture *picture;
  const Curve *curve;
  Point shift;
  RealList parameters;
  PointList line;
} CurveFollower;

/* The cells at an edge, in a form that MPI_MAX combines. */
typedef struct {
  double size; /* of the larger, in pixels */
  double region, negatedRegion;
} EdgeNeighbours;

static void CurveFollowerDestroy(CurveFollower *follower) {
  (void)PetscFree(follower->parameters.items);
  (void)PetscFree(follower->line.items);
}

static double Clamp(double value, double low, double high) {
  return fmin(fmax(value, low), high);
}

static Point PixelAt(const CurveFollower *follower, double t) {
  return PicturePixel(follower->picture, CurvePoint(follower->curve, t) + follower->shift);
}

static PetscErrorCode LineTo(CurveFollower *follower, Point pixel) {
  LIST_APPEND(&follower->line, PointAt(Clamp(creal(pixel), -farthestPixel, farthestPixel),
                                       Clamp(cimag(pixel), -farthestPixel, farthestPixel)));
  return 0;
}

/* In a small window a chord may be far longer than the picture. It is halved where it can be seen. */
static PetscErrorCode FollowLongPiece(CurveFollower *follower, double from, double to) {
  const Point start = PixelAt(follower, from), end = PixelAt(follower, to);
  const double middle = (from + to) / 2, length = Length(end - start);
  const bool seen =
      BoxesMeet(BoxAround(start, end, length / 2 + follower->picture->fontSize), follower->picture->frame);
  if (!seen || length <= follower->picture->fontSize || middle == from || middle == to) return LineTo(follower, end);
  PetscCall(FollowLongPiece(follower, from, middle));
  return FollowLongPiece(follower, middle, to);
}

/* Continues the line along the curve, with chords that stray from it by about a twentieth of a pixel. */
static PetscErrorCode Follow(CurveFollower *follower, const Curve *curve, double from, double to) {
  const Box box = CurveBounds(curve);
  const double size = follower->picture->zoom * Length(box.high - box.low);
  const double largest = 2 * Length(follower->picture->frame.high - follower->picture->frame.low);
  RealList *parameters = &follower->parameters;
  follower->curve = curve;
  PetscCall(CurveDivide(curve, INFINITY, fmin(widestTurn, sqrt(0.6 / fmin(size, largest))), parameters));
  PetscCall(LineTo(follower, PixelAt(follower, from)));
  const size_t last = parameters->count - 1;
  for (size_t k = 1; k <= last; k++) {
    const double t = Clamp(parameters->items[from < to ? k : last - k], fmin(from, to), fmax(from, to));
    if (t == from) continue;
    PetscCall(size > largest ? FollowLongPiece(follower, from, t) : LineTo(follower, PixelAt(follower, t)));
    from = t;
  }
  return 0;
}

PetscErrorCode LayerDrawCurve(const Picture *picture, cairo_t *cairo, const Curve *curve, LineStyle style) {
  SCOPED_BY(CurveFollowerDestroy) CurveFollower follower = {.picture = picture};
  PetscCall(Follow(&follower, curve, 0, 1));
  StrokeDraw(cairo, style, &follower.line);
  return 0;
}

/* In whole pixels. */
static Box ClipBox(const Picture *picture) {
  LacunaMesh mesh = picture->mesh;
  const Box window = picture->style.window, frame = picture->frame;
  const double pad = picture->fontSize / 4, across = mesh->periodic[0] ? 0 : pad, up = mesh->periodic[1] ? 0 : pad;
  const double left = floor(creal(frame.low) - (creal(window.low) <= creal(mesh->box.low) ? across : 0));
  const double top = floor(cimag(frame.low) - (cimag(window.high) >= cimag(mesh->box.high) ? up : 0));
  const double right = round(creal(frame.high) + (creal(window.high) >= creal(mesh->box.high) ? across : 0));
  const double bottom = round(cimag(frame.high) + (cimag(window.low) <= cimag(mesh->box.low) ? up : 0));
  return (Box){PointAt(fmax(left, 0), fmax(top, 0)),
               PointAt(fmin(right, picture->width), fmin(bottom, picture->height))};
}

void LayerClip(const Picture *picture, cairo_t *cairo) {
  const Box box = ClipBox(picture);
  cairo_rectangle(cairo, creal(box.low), cimag(box.low), creal(box.high - box.low), cimag(box.high - box.low));
  cairo_clip(cairo);
}

static PetscErrorCode AddLoops(CurveFollower *follower, const Shape *shape, cairo_t *cairo) {
  for (int s = 0; s < shape->sideCount; s++) {
    const Side side = shape->sides[s];
    follower->line.count = 0;
    PetscCall(Follow(follower, ShapeCurve(shape, s), side.reversed, !side.reversed));
    for (size_t k = 0; k < follower->line.count; k++)
      cairo_line_to(cairo, creal(follower->line.items[k]), cimag(follower->line.items[k]));
    if (!side.endsLoop) continue;
    cairo_close_path(cairo);
    cairo_new_sub_path(cairo);
  }
  return 0;
}

static PetscErrorCode FillRegions(const Picture *picture, cairo_t *cairo) {
  LacunaMesh mesh = picture->mesh;
  SCOPED_BY(CurveFollowerDestroy) CurveFollower follower = {.picture = picture};
  LayerClip(picture, cairo);
  cairo_set_operator(cairo, CAIRO_OPERATOR_ADD);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    Point shifts[MOST_SHIFTS];
    const int shiftCount = PeriodsBetween(mesh, ShapeBounds(&shape), picture->style.window, shifts);
    for (int k = 0; k < shiftCount; k++) {
      follower.shift = shifts[k];
      PetscCall(AddLoops(&follower, &shape, cairo));
    }
    ColourUse(cairo, ColourOfRegion(picture, mesh->cells[cell].region), 1);
    cairo_fill(cairo);
  }
  return 0;
}

/* Out of sight a chord encloses the same pixels as its curve. */
static PetscErrorCode AddToCoverage(CurveFollower *follower, const Curve *curve, bool reversed,
                                    const Coverage *coverage) {
  const Picture *picture = follower->picture;
  const Box bounds = CurveBounds(curve), window = picture->style.window;
  follower->line.count = 0;
  follower->curve = curve;
  if (BoxesMeet((Box){bounds.low + follower->shift, bounds.high + follower->shift},
                BoxAround(window.low, window.high, picture->fontSize / picture->zoom)))
    PetscCall(Follow(follower, curve, reversed, !reversed));
  else
    for (int end = 0; end < 2; end++) PetscCall(LineTo(follower, PixelAt(follower, end != reversed)));
  for (size_t k = 1; k < follower->line.count; k++)
    CoverageAddSegment(coverage, follower->line.items[k - 1], follower->line.items[k]);
  return 0;
}

/* Edges between two local cells would cancel. */
static PetscErrorCode FillOutline(const Picture *picture, cairo_surface_t *layer, Colour colour) {
  LacunaMesh mesh = picture->mesh;
  SCOPED_BY(CurveFollowerDestroy) CurveFollower follower = {.picture = picture};
  SCOPED int *uses = NULL;
  SCOPED LIST_OF(Side) outline = {0};
  Box bounds = BoxEmpty();
  PetscCall(MeshCountUses(mesh, &uses));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int s = 0; s < shape.sideCount; s++) {
      if (uses[shape.sides[s].edge] != 1) continue;
      LIST_APPEND(&outline, shape.sides[s]);
      bounds = BoxUnion(bounds, CurveBounds(ShapeCurve(&shape, s)));
    }
  }
  const Box clip = ClipBox(picture);
  cairo_surface_flush(layer);
  const Coverage coverage = {(void *)cairo_image_surface_get_data(layer),
                             picture->width,
                             (int)creal(clip.low),
                             (int)cimag(clip.low),
                             (int)creal(clip.high),
                             (int)cimag(clip.high)};
  Point shifts[MOST_SHIFTS];
  const int shiftCount = outline.count ? PeriodsBetween(mesh, bounds, picture->style.window, shifts) : 0;
  for (int k = 0; k < shiftCount; k++) {
    follower.shift = shifts[k];
    for (const Side *side = outline.items; side < outline.items + outline.count; side++)
      PetscCall(AddToCoverage(&follower, &mesh->curves[side->edge], side->reversed, &coverage));
  }
  CoveragePaint(&coverage, colour);
  cairo_surface_mark_dirty(layer);
  return 0;
}

PetscErrorCode LayerDrawCells(const Picture *picture, cairo_t *cairo) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(picture->mesh->comm, &rank));
  if (picture->style.field == PLOT_REGIONS) return FillRegions(picture, cairo);
  return FillOutline(picture, cairo_get_target(cairo),
                     picture->style.field == PLOT_PARTITION ? ColourOfArea(rank) : ColourFromHex(PLAIN_AREA));
}

/* The widest lines are 0.3 pt between cells, 0.5 pt round the domain and its regions, and 1.2 pt in colour. */
static LineStyle StyleOfEdge(const Picture *picture, const Edge *edge, const Span *span, EdgeNeighbours cells) {
  const PlotStyle *style = &picture->style;
  const double point = picture->pixelsPerPoint;
  const double presence = style->edges == EDGES_ON ? 1 : Clamp((cells.size - 6) / 50, 0, 1);
  const double thick = Clamp(cells.size / 16, 0.8, fmax(1.5, 1.2 * point));
  if (span) return (LineStyle){ColourOfValue(&picture->scale, span->degree), 1, thick};
  if (PlotShowsLabels(style) && edge->label >= 0) return (LineStyle){ColourOfLine(edge->label), 1, thick};
  const Colour ink = ColourFromHex(INK);
  const double outline = Clamp(cells.size / 50, 0.6, fmax(0.8, 0.5 * point)),
               thin = fmin(outline, fmax(0.8, 0.3 * point));
  if (edge->boundary) return (LineStyle){ink, presence, outline};
  const bool interface = cells.region != -cells.negatedRegion;
  if (style->edges == EDGES_OFF && !interface) return (LineStyle){0};
  const bool onDark = PlotShowsValues(style) && PaletteIsDark(picture->scale.palette);
  const double least = PlotShowsValues(style) ? 0 : 0.1, most = interface ? 0.9 : onDark ? 0.6 : 0.5;
  return (LineStyle){onDark ? ColourFromHex(PAPER) : ink, least + (most - least) * presence,
                     interface ? outline : thin};
}

static PetscErrorCode DrawEdge(Picture *picture, CurveFollower *follower, cairo_t *cairo, PetscInt index,
                               const Span *span, EdgeNeighbours cells) {
  const Edge *edge = &picture->mesh->edges[index];
  const Curve *curve = &picture->mesh->curves[index];
  /* The walls of a box stay visible, however small the cells along them. */
  if (edge->boundary && !curve->closed && PlotShowsLabels(&picture->style)) cells.size = fmax(cells.size, 60);
  const LineStyle style = StyleOfEdge(picture, edge, span, cells);
  if (style.opacity == 0) return 0;
  Point shifts[MOST_SHIFTS];
  const Box reach = BoxAround(picture->style.window.low, picture->style.window.high, style.width / picture->zoom);
  const int shiftCount = PeriodsBetween(picture->mesh, CurveBounds(curve), reach, shifts);
  for (int k = 0; k < shiftCount; k++) {
    follower->shift = shifts[k];
    follower->line.count = 0;
    PetscCall(Follow(follower, curve, span ? span->start : 0, span ? span->end : 1));
    if (picture->keepsLines && cells.size >= smallestLinedCell)
      PetscCall(StrokesAdd(&picture->strokes, style, &follower->line));
    else
      StrokeDraw(cairo, style, &follower->line);
  }
  return 0;
}

static PetscErrorCode DrawEdges(Picture *picture, cairo_t *cairo, const EdgeNeighbours neighbours[]) {
  LacunaResult result = picture->result;
  SCOPED_BY(CurveFollowerDestroy) CurveFollower follower = {.picture = picture};
  LayerClip(picture, cairo);
  for (PetscInt edge = 0; edge < picture->mesh->edgeCount; edge++) {
    if (!picture->mesh->edges[edge].master) continue;
    if (picture->style.field != PLOT_DEGREE)
      PetscCall(DrawEdge(picture, &follower, cairo, edge, NULL, neighbours[edge]));
    else
      for (PetscInt s = result->firstSpans[edge]; s < result->firstSpans[edge + 1]; s++)
        PetscCall(DrawEdge(picture, &follower, cairo, edge, &result->spans[s], neighbours[edge]));
  }
  return 0;
}

PetscErrorCode LayerDrawEdges(Picture *picture, cairo_t *cairo) {
  LacunaMesh mesh = picture->mesh;
  const double meanSize = sqrt(mesh->area / (double)mesh->globalCellCount);
  SCOPED EdgeNeighbours *neighbours = NULL;
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(mesh->edgeCount, &neighbours)));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) neighbours[edge] = (EdgeNeighbours){0, -INFINITY, -INFINITY};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const double own = sqrt(ShapeArea(&shape)); /* cells of about the mean size count as equal */
    const double size = picture->zoom * Clamp(meanSize, own / 2, own * 2), region = mesh->cells[cell].region;
    for (int s = 0; s < shape.sideCount; s++) {
      EdgeNeighbours *at = &neighbours[shape.sides[s].edge];
      *at = (EdgeNeighbours){fmax(at->size, size), fmax(at->region, region), fmax(at->negatedRegion, -region)};
    }
  }
  PetscCall(MeshShare(mesh->edgeCopies, MPI_DOUBLE, 3, MPI_MAX, neighbours));
  return ErrorAgree(mesh->comm, DrawEdges(picture, cairo, neighbours));
}
