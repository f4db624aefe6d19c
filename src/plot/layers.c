#include "plot/layers.h"

#include "result/outline.h"
#include "result/periods.h"

typedef struct {
  Colour colour;
  double opacity, width;
} EdgeStyle;

static double Clamp(double value, double low, double high) {
  return fmin(fmax(value, low), high);
}

/* Continues the path along the curve, with chords that stray from it by about a twentieth of a pixel. */
static PetscErrorCode Follow(const Picture *picture, cairo_t *cairo, const Curve *curve, double from, double to,
                             Point shift, RealList *parameters) {
  const Box box = CurveBounds(curve);
  const double turn = fmin(0.5, sqrt(0.6 / (picture->zoom * Length(box.high - box.low))));
  PetscCall(CurveDivide(curve, INFINITY, turn, parameters));
  const size_t last = parameters->count - 1;
  for (size_t k = 0; k <= last; k++) {
    const double t = Clamp(parameters->items[from < to ? k : last - k], fmin(from, to), fmax(from, to));
    const Point pixel = PicturePixel(picture, CurvePoint(curve, t) + shift);
    cairo_line_to(cairo, creal(pixel), cimag(pixel));
  }
  return 0;
}

/* Cells that cross a periodic side are cut there, and come in again on the other side. */
static void ClipToPeriods(const Picture *picture, cairo_t *cairo, double margin) {
  const Point pad = PointAt(picture->mesh->periodic[0] ? 0 : margin, picture->mesh->periodic[1] ? 0 : margin);
  const Point low = picture->frame.low - pad, size = picture->frame.high + pad - low;
  cairo_rectangle(cairo, floor(creal(low)), floor(cimag(low)), round(creal(size)), round(cimag(size)));
  cairo_clip(cairo);
}

static Colour CellColour(const Picture *picture, PetscInt cell, int rank) {
  if (picture->field == PLOT_REGIONS) return ColourOfArea(picture->mesh->cells[cell].region);
  return picture->field == PLOT_PARTITION ? ColourOfArea(rank) : ColourFromHex(0xe4e7eb);
}

PetscErrorCode LayerDrawCells(const Picture *picture, cairo_t *cairo) {
  LacunaMesh mesh = picture->mesh;
  SCOPED RealList parameters = {0};
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  ClipToPeriods(picture, cairo, picture->fontSize);
  cairo_set_operator(cairo, CAIRO_OPERATOR_ADD);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    Point shifts[MOST_SHIFTS];
    const int shiftCount = PeriodsBetween(mesh, ShapeBounds(&shape), mesh->box, shifts);
    for (int k = 0; k < shiftCount; k++)
      for (int s = 0; s < shape.sideCount; s++) {
        const Side side = shape.sides[s];
        PetscCall(Follow(picture, cairo, ShapeCurve(&shape, s), side.reversed, !side.reversed, shifts[k], &parameters));
        if (!side.endsLoop) continue;
        cairo_close_path(cairo);
        cairo_new_sub_path(cairo);
      }
    ColourUse(cairo, CellColour(picture, cell, rank), 1);
    cairo_fill(cairo);
  }
  return 0;
}

/* `room` is the size in pixels of the larger cell at the edge. */
static EdgeStyle StyleOfEdge(const Picture *picture, const Edge *edge, const Span *span, double room) {
  const double unit = picture->fontSize / 20, presence = Clamp((room - 6) / 50, 0, 1);
  const double thin = Clamp(room / 60, 0.6, fmax(0.8, 1.5 * unit)), thick = Clamp(room / 16, 0.8, fmax(1.5, 5 * unit));
  if (span) return (EdgeStyle){ColourOfValue(&picture->scale, span->degree), 1, thick};
  if (picture->field == PLOT_LABELS && edge->label >= 0) return (EdgeStyle){ColourOfLine(edge->label), 1, thick};
  const Colour ink = ColourFromHex(0x1c2026);
  if (edge->boundary) return (EdgeStyle){ink, 0.9 * presence, thin};
  if (PictureShowsValues(picture)) return (EdgeStyle){ColourFromHex(0xffffff), 0.7 * presence, thin};
  return (EdgeStyle){ink, 0.1 + 0.55 * presence, thin};
}

static PetscErrorCode StrokeEdge(const Picture *picture, cairo_t *cairo, PetscInt edge, const Span *span, double room,
                                 RealList *parameters) {
  LacunaMesh mesh = picture->mesh;
  const Curve *curve = &mesh->curves[edge];
  const Point extent = mesh->box.high - mesh->box.low;
  const bool isWall = mesh->edges[edge].boundary && !curve->closed && picture->field == PLOT_LABELS;
  const EdgeStyle pen = StyleOfEdge(picture, &mesh->edges[edge], span, isWall ? fmax(room, 40) : room);
  if (pen.opacity == 0) return 0;
  Point shifts[MOST_SHIFTS];
  const Box reach = {mesh->box.low - 1e-6 * extent, mesh->box.high + 1e-6 * extent};
  const int shiftCount = PeriodsBetween(mesh, CurveBounds(curve), reach, shifts);
  for (int k = 0; k < shiftCount; k++) {
    cairo_new_sub_path(cairo);
    PetscCall(Follow(picture, cairo, curve, span ? span->start : 0, span ? span->end : 1, shifts[k], parameters));
  }
  ColourUse(cairo, pen.colour, pen.opacity);
  cairo_set_line_width(cairo, pen.width);
  cairo_set_line_cap(cairo, pen.opacity == 1 ? CAIRO_LINE_CAP_ROUND : CAIRO_LINE_CAP_BUTT);
  cairo_stroke(cairo);
  return 0;
}

static PetscErrorCode StrokeEdges(const Picture *picture, cairo_t *cairo, const double rooms[]) {
  LacunaResult result = picture->result;
  SCOPED RealList parameters = {0};
  ClipToPeriods(picture, cairo, picture->fontSize);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  for (PetscInt edge = 0; edge < picture->mesh->edgeCount; edge++) {
    if (!picture->mesh->edges[edge].master) continue;
    if (picture->field != PLOT_DEGREE)
      PetscCall(StrokeEdge(picture, cairo, edge, NULL, rooms[edge], &parameters));
    else
      for (PetscInt s = result->firstSpans[edge]; s < result->firstSpans[edge + 1]; s++)
        PetscCall(StrokeEdge(picture, cairo, edge, &result->spans[s], rooms[edge], &parameters));
  }
  return 0;
}

PetscErrorCode LayerDrawEdges(const Picture *picture, cairo_t *cairo) {
  LacunaMesh mesh = picture->mesh;
  const double meanSize = sqrt(mesh->area / (double)mesh->globalCellCount);
  SCOPED double *rooms = NULL;
  PetscCall(ErrorAgree(mesh->comm, PetscCalloc1(mesh->edgeCount, &rooms)));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const double size = sqrt(ShapeArea(&shape)); /* cells of about the mean size count as equal */
    const double room = picture->zoom * Clamp(meanSize, size / 2, size * 2);
    for (int s = 0; s < shape.sideCount; s++) rooms[shape.sides[s].edge] = fmax(rooms[shape.sides[s].edge], room);
  }
  PetscCall(MeshShare(mesh->edgeCopies, MPI_DOUBLE, 1, MPI_MAX, rooms));
  return ErrorAgree(mesh->comm, StrokeEdges(picture, cairo, rooms));
}
