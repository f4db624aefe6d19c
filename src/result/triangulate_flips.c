/* Lawson's flips, for cells so small that a table of all pairs of points can say which triangles meet. */
#include "result/triangulate.h"

enum { MOST_FLIP_POINTS = 96, NO_APEX = 255 };

/* apexes[a][b] is the third corner of the triangle to the left of the edge from a to b. */
typedef struct {
  const Point *points;
  int flipsLeft;
  unsigned char apexes[MOST_FLIP_POINTS][MOST_FLIP_POINTS];
} Apexes;

static void SetTriangle(Apexes *mesh, int a, int b, int c) {
  mesh->apexes[a][b] = (unsigned char)c, mesh->apexes[b][c] = (unsigned char)a, mesh->apexes[c][a] = (unsigned char)b;
}

/* Whether d is inside the circle through a, b and c by more than rounding, so that no two flips undo each other. */
static bool IsInCircle(Point a, Point b, Point c, Point d) {
  a -= d, b -= d, c -= d;
  const double size = Dot(a, a) + Dot(b, b) + Dot(c, c);
  return (Dot(a, a) * Cross(b, c) + Dot(b, b) * Cross(c, a) + Dot(c, c) * Cross(a, b)) / size > 1e-12 * size;
}

static void MakeDelaunay(Apexes *mesh, int a, int b) {
  const int c = mesh->apexes[a][b], d = mesh->apexes[b][a];
  const Point *p = mesh->points;
  if (c == NO_APEX || d == NO_APEX || !IsInCircle(p[a], p[b], p[c], p[d]) || mesh->flipsLeft-- <= 0) return;
  mesh->apexes[a][b] = mesh->apexes[b][a] = NO_APEX;
  SetTriangle(mesh, a, d, c);
  SetTriangle(mesh, d, b, c);
  MakeDelaunay(mesh, a, d);
  MakeDelaunay(mesh, d, b);
  MakeDelaunay(mesh, b, c);
  MakeDelaunay(mesh, c, a);
}

/* Splits the triangle that holds point k, or misses it by least. */
static void InsertPoint(int k, const Point p[], PetscInt64 firstIndex, Triangle *first, Triangle *end) {
  Triangle *best = first;
  double deepest = -INFINITY;
  for (Triangle *triangle = first; triangle < end && deepest < 0; triangle++) {
    Point to[3];
    for (int c = 0; c < 3; c++) to[c] = p[triangle->corners[c] - firstIndex] - p[k];
    const double depth = PetscMin(Cross(to[0], to[1]), PetscMin(Cross(to[1], to[2]), Cross(to[2], to[0])));
    if (depth > deepest) deepest = depth, best = triangle;
  }
  end[0] = end[1] = *best;
  best->corners[2] = end[0].corners[0] = end[1].corners[1] = firstIndex + k;
}

/* Lists each triangle from its least corner. Returns whether there are `count`, and all turn counter-clockwise. */
static bool ListTriangles(const Apexes *mesh, int pointCount, PetscInt64 firstIndex, size_t count, Triangle list[]) {
  const Point *p = mesh->points;
  for (int a = 0; a < pointCount; a++)
    for (int b = a + 1; b < pointCount; b++) {
      const int c = mesh->apexes[a][b];
      if (c == NO_APEX || c < a) continue;
      if (!count-- || !(Cross(p[b] - p[a], p[c] - p[a]) > 0)) return false;
      *list++ = (Triangle){{firstIndex + a, firstIndex + b, firstIndex + c}};
    }
  return !count;
}

PetscErrorCode TriangulateByFlips(const CellPolygon *outline, size_t count, const Point points[], PetscInt64 firstIndex,
                                  TriangleList *triangles, bool *done) {
  const size_t before = triangles->count;
  *done = false;
  if (count > MOST_FLIP_POINTS) return 0;
  PetscCall(TriangulateRing(outline, firstIndex, triangles, done));
  if (!*done) return 0;
  PetscCall(LIST_RESERVE(triangles, triangles->count + 2 * (count - outline->count)));
  Triangle *first = triangles->items + before;
  for (size_t k = outline->count; k < count; k++, triangles->count += 2)
    InsertPoint((int)k, points, firstIndex, first, triangles->items + triangles->count);
  const Triangle *end = triangles->items + triangles->count;
  Apexes mesh;
  mesh.points = points;
  mesh.flipsLeft = (int)(count * count);
  memset(mesh.apexes, NO_APEX, count * sizeof *mesh.apexes);
  for (const Triangle *t = first; t < end; t++)
    SetTriangle(&mesh, (int)(t->corners[0] - firstIndex), (int)(t->corners[1] - firstIndex),
                (int)(t->corners[2] - firstIndex));
  for (const Triangle *t = first; t < end; t++)
    for (int c = 0; c < 3; c++) {
      const int a = (int)(t->corners[c] - firstIndex), b = (int)(t->corners[(c + 1) % 3] - firstIndex);
      if (a < b) MakeDelaunay(&mesh, a, b);
    }
  *done = mesh.flipsLeft >= 0 && ListTriangles(&mesh, (int)count, firstIndex, (size_t)(end - first), first);
  if (!*done) triangles->count = before;
  return 0;
}
