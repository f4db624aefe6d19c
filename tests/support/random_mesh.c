#include "support/random_mesh.h"

enum { MOST_ITEMS = 32, OPEN_TYPES = 5, HOLE_TYPES = 4 };

/* An open curve has its ends and two points that shape it; a closed one has its centre and five around it. */
typedef struct {
  CurveType type;
  int ends[2];
  Point points[6];
  const char *label;
} RandomEdge;

typedef struct {
  int count, edges[MOST_ITEMS];
  const char *region;
} Patch;

typedef struct {
  uint64_t seed;
  int vertexCount, edgeCount, cellCount;
  Point vertices[MOST_ITEMS];
  RandomEdge edges[MOST_ITEMS];
  Patch cells[MOST_ITEMS];
} RandomDrawing;

static Point ViewVector(const View *view, Point v) {
  return view->factor * (view->mirrored ? conj(v) : v);
}

Point ViewPoint(const View *view, Point z) {
  return view->shift + ViewVector(view, z);
}

Point ViewInverse(const View *view, Point drawn) {
  const Point z = (drawn - view->shift) / view->factor;
  return view->mirrored ? conj(z) : z;
}

static int AddOpen(RandomDrawing *drawing, int from, int to, const char *label) {
  static const CurveType types[OPEN_TYPES] = {CURVE_LINE, CURVE_ARC, CURVE_BEZIER, CURVE_SPLINE, CURVE_PARAMETRIC};
  const Point start = drawing->vertices[from], chord = drawing->vertices[to] - start;
  RandomEdge *edge = &drawing->edges[drawing->edgeCount];
  *edge = (RandomEdge){types[(int)(OPEN_TYPES * Random(&drawing->seed))], {from, to}, {0}, label};
  for (int k = 0; k < 2; k++) edge->points[k] = start + chord * ((k + 1) / 3.0 + 0.04 * RandomPoint(&drawing->seed));
  return drawing->edgeCount++;
}

static void AddHole(RandomDrawing *drawing, Point centre, const char *label, Patch *hole) {
  static const CurveType types[HOLE_TYPES] = {CURVE_CIRCLE, CURVE_ELLIPSE, CURVE_SPLINE, CURVE_LINE};
  RandomEdge edge = {types[(int)(HOLE_TYPES * Random(&drawing->seed))], {-1, -1}, {centre}, label};
  const double turn = 2 * PI * Random(&drawing->seed);
  for (int k = 1; k <= 5; k++)
    edge.points[k] = centre + Polar(0.13 + 0.04 * Random(&drawing->seed), turn + 0.4 * PI * k);
  if (edge.type != CURVE_LINE) {
    drawing->edges[hole->edges[hole->count++] = drawing->edgeCount++] = edge;
    return;
  }
  const int first = drawing->vertexCount;
  for (int k = 1; k <= 5; k++) drawing->vertices[drawing->vertexCount++] = edge.points[k];
  for (int k = 0; k < 5; k++)
    drawing->edges[hole->edges[hole->count++] = drawing->edgeCount++] =
        (RandomEdge){CURVE_LINE, {first + k, first + (k + 1) % 5}, {0}, label};
}

static void Invent(int columns, RandomDrawing *drawing) {
  for (int k = 0; k <= columns; k++)
    for (int row = 0; row < 2; row++)
      drawing->vertices[drawing->vertexCount++] = PointAt(k, row) + 0.08 * RandomPoint(&drawing->seed);
  for (int k = 0; k <= columns; k++) AddOpen(drawing, 2 * k, 2 * k + 1, k == 0 || k == columns ? "ends" : NULL);
  for (int k = 0; k < columns; k++) {
    Patch cell = {4, {k, k + 1}, "matrix"}, hole = {.region = "filling"};
    cell.edges[2] = AddOpen(drawing, 2 * k, 2 * k + 2, "south");
    cell.edges[3] = AddOpen(drawing, 2 * k + 1, 2 * k + 3, "north");
    AddHole(drawing, PointAt(k + 0.55, 0.5) + 0.05 * RandomPoint(&drawing->seed), k % 2 ? NULL : "holes", &hole);
    for (int j = 0; j < hole.count; j++) cell.edges[cell.count++] = hole.edges[j];
    drawing->cells[drawing->cellCount++] = cell;
    if (k % 2) drawing->cells[drawing->cellCount++] = hole;
  }
}

/* A permutation that is its own inverse. */
static int Renumber(const View *view, int index, int count) {
  return view->renumbered ? (count + 1 - index) % count : index;
}

static void DrawClosed(const RandomEdge *edge, const View *view, LacunaMesh mesh) {
  const Point axis = ViewVector(view, edge->points[1] - edge->points[0]), centre = ViewPoint(view, edge->points[0]);
  const double ellipse[] = {creal(centre), cimag(centre), cabs(axis), 0.6 * cabs(axis), carg(axis) * 180 / PI};
  Point points[5];
  for (int k = 0; k < 5; k++) points[k] = ViewPoint(view, edge->points[view->reversed ? 5 - k : 1 + k]);
  const bool spline = edge->type == CURVE_SPLINE;
  ASSERT_OK(LacunaMeshAddEdge(mesh, curveTypeNames[edge->type], NULL,
                              spline                       ? 10
                              : edge->type == CURVE_CIRCLE ? 3
                                                           : 5,
                              spline ? (double *)points : ellipse, edge->label));
}

static void DrawOpen(const RandomDrawing *drawing, const RandomEdge *edge, const View *view, LacunaMesh mesh) {
  const int from = edge->ends[view->reversed], to = edge->ends[!view->reversed];
  const PetscInt ends[] = {Renumber(view, from, drawing->vertexCount), Renumber(view, to, drawing->vertexCount)};
  const Point chord = drawing->vertices[edge->ends[1]] - drawing->vertices[edge->ends[0]];
  const double bulge = copysign(0.06, Cross(chord, edge->points[1] - edge->points[0]));
  if (edge->type == CURVE_PARAMETRIC) {
    const Point terms[] = {ViewPoint(view, drawing->vertices[from]),
                           ViewVector(view, drawing->vertices[to] - drawing->vertices[from]),
                           ViewVector(view, bulge * I * chord)};
    char text[2][200];
    for (int k = 0; k < 2; k++)
      (void)snprintf(text[k], sizeof text[k], "%.17g + (%.17g)*t + (%.17g)*sin(pi*t)", Dot(terms[0], k ? I : 1),
                     Dot(terms[1], k ? I : 1), Dot(terms[2], k ? I : 1));
    ASSERT_OK(LacunaMeshAddParametricEdge(mesh, ends, text[0], text[1], edge->label));
    return;
  }
  const double degrees = 600 * (view->reversed == view->mirrored ? bulge : -bulge);
  const Point points[] = {ViewPoint(view, edge->points[view->reversed]),
                          ViewPoint(view, edge->points[!view->reversed])};
  const bool arc = edge->type == CURVE_ARC;
  ASSERT_OK(LacunaMeshAddEdge(mesh, curveTypeNames[edge->type], ends,
                              arc                        ? 1
                              : edge->type == CURVE_LINE ? 0
                                                         : 4,
                              arc ? &degrees : (const double *)points, edge->label));
}

LacunaMesh RandomMesh(uint64_t seed, int columns, const View *view) {
  RandomDrawing drawing = {.seed = seed * 0x9E3779B97F4A7C15U};
  LacunaMesh mesh;
  Invent(columns, &drawing);
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (int k = 0; k < drawing.vertexCount; k++) {
    const Point z = ViewPoint(view, drawing.vertices[Renumber(view, k, drawing.vertexCount)]);
    ASSERT_OK(LacunaMeshAddVertex(mesh, creal(z), cimag(z)));
  }
  for (int k = 0; k < drawing.edgeCount; k++) {
    const RandomEdge *edge = &drawing.edges[Renumber(view, k, drawing.edgeCount)];
    if (edge->ends[0] < 0)
      DrawClosed(edge, view, mesh);
    else
      DrawOpen(&drawing, edge, view, mesh);
  }
  for (int k = 0; k < drawing.cellCount; k++) {
    const Patch *cell = &drawing.cells[Renumber(view, k, drawing.cellCount)];
    PetscInt edges[MOST_ITEMS];
    for (int j = 0; j < cell->count; j++)
      edges[j] = Renumber(view, cell->edges[Renumber(view, j, cell->count)], drawing.edgeCount);
    ASSERT_OK(LacunaMeshAddCell(mesh, cell->count, edges, cell->region));
  }
  ASSERT_OK(LacunaMeshSetUp(mesh));
  return mesh;
}
