#include "result/triangulate.h"

#include <gts.h>

typedef LIST_OF(GtsVertex *) VertexList;
typedef LIST_OF(GtsConstraint *) ConstraintList;
typedef LIST_OF(GtsTriangle *) FaceList;

static void SurfaceDestroy(GtsSurface **surface) {
  if (*surface) gts_object_destroy(GTS_OBJECT(*surface));
}

/* One triangle far around the unit disc. Its corners have no index. */
static GtsSurface *SurfaceCreate(void) {
  GtsSurface *surface = gts_surface_new(gts_surface_class(), gts_face_class(), gts_edge_class(), gts_vertex_class());
  GtsVertex *a = gts_vertex_new(gts_vertex_class(), -17.3, -10.1, -1);
  GtsVertex *b = gts_vertex_new(gts_vertex_class(), 17.1, -10.3, -1);
  GtsVertex *c = gts_vertex_new(gts_vertex_class(), 0.37, 20.9, -1);
  gts_surface_add_face(surface,
                       gts_face_new(gts_face_class(), gts_edge_new(gts_edge_class(), a, b),
                                    gts_edge_new(gts_edge_class(), b, c), gts_edge_new(gts_edge_class(), c, a)));
  return surface;
}

/* Where loops touch, a vertex of the mesh comes more than once. */
static size_t FirstOccurrence(const CellPolygon *outline, size_t corner) {
  if (corner >= outline->count || !outline->items[corner].isVertex) return corner;
  size_t first = 0;
  while (outline->items[first].point != outline->items[corner].point) first++;
  return first;
}

/* The triangulation ignores z, which therefore carries the index of the point. */
static void CreateVertices(const CellPolygon *outline, size_t count, const Point points[], GtsVertex *vertices[]) {
  double radius = 0;
  for (size_t k = 0; k < outline->count; k++) radius = fmax(radius, Length(points[k] - points[0]));
  const double scale = ldexp(0.5, -ilogb(radius));
  for (size_t k = 0; k < count; k++) {
    const Point point = scale * (points[k] - points[0]);
    const size_t first = FirstOccurrence(outline, k);
    vertices[k] =
        first < k ? vertices[first] : gts_vertex_new(gts_vertex_class(), creal(point), cimag(point), (double)k);
  }
}

/* A face at the vertex, from which the search for a nearby point is short. */
static GtsFace *FaceAt(const GtsVertex *vertex) {
  for (const GSList *edge = vertex->segments; edge; edge = edge->next)
    if (GTS_EDGE(edge->data)->triangles) return GTS_EDGE(edge->data)->triangles->data;
  return NULL;
}

static void InsertVertices(GtsSurface *surface, size_t count, GtsVertex *vertices[]) {
  for (size_t k = 0; k < count; k++)
    if (vertices[k]->p.z == (double)k)
      (void)gts_delaunay_add_vertex(surface, vertices[k], k ? FaceAt(vertices[k - 1]) : NULL);
}

/* Adding a constraint can leave an edge in no face, which would outlive the surface. */
static void DestroyLooseEdges(size_t count, GtsVertex *const vertices[]) {
  for (size_t k = 0; k < count; k++)
    for (const GSList *link = vertices[k]->segments; link;) {
      GtsEdge *edge = link->data;
      link = link->next;
      if (!edge->triangles && !GTS_IS_CONSTRAINT(edge)) gts_object_destroy(GTS_OBJECT(edge));
    }
}

static PetscErrorCode Visit(GtsTriangle *face, FaceList *inside) {
  if (GTS_OBJECT(face)->reserved) return 0;
  GTS_OBJECT(face)->reserved = face;
  LIST_APPEND(inside, face);
  return 0;
}

/* The faces to the left of the outline, and all that can be reached from them without crossing it. */
static PetscErrorCode FindInside(const ConstraintList *chords, FaceList *inside) {
  for (size_t k = 0; k < chords->count; k++) {
    GtsEdge *edge = GTS_EDGE(chords->items[k]);
    for (const GSList *face = edge->triangles; face; face = face->next) {
      GtsVertex *apex = gts_triangle_vertex_opposite(face->data, edge);
      if (gts_point_orientation(&edge->segment.v1->p, &edge->segment.v2->p, &apex->p) > 0)
        PetscCall(Visit(face->data, inside));
    }
  }
  for (size_t k = 0; k < inside->count; k++) {
    GtsEdge *edges[] = {inside->items[k]->e1, inside->items[k]->e2, inside->items[k]->e3};
    for (int e = 0; e < 3; e++) {
      if (GTS_IS_CONSTRAINT(edges[e])) continue;
      for (const GSList *face = edges[e]->triangles; face; face = face->next) PetscCall(Visit(face->data, inside));
    }
  }
  return 0;
}

static Point Position(const GtsVertex *vertex) {
  return PointAt(vertex->p.x, vertex->p.y);
}

/* Compares the areas, in coordinates in which the cell has about unit size. */
static bool FillsOutline(const ConstraintList *chords, const FaceList *faces) {
  double excess = 0;
  for (size_t k = 0; k < chords->count; k++)
    excess -= Cross(Position(GTS_SEGMENT(chords->items[k])->v1), Position(GTS_SEGMENT(chords->items[k])->v2));
  for (size_t k = 0; k < faces->count; k++) {
    GtsVertex *a, *b, *c;
    gts_triangle_vertices(faces->items[k], &a, &b, &c);
    excess += fabs(Cross(Position(b) - Position(a), Position(c) - Position(a)));
  }
  return fabs(excess) < 1e-9;
}

static PetscErrorCode AppendFaces(const FaceList *faces, PetscInt64 firstIndex, TriangleList *triangles) {
  for (size_t k = 0; k < faces->count; k++) {
    GtsVertex *v[3];
    gts_triangle_vertices(faces->items[k], &v[0], &v[1], &v[2]);
    const bool clockwise = gts_point_orientation(&v[0]->p, &v[1]->p, &v[2]->p) < 0;
    Triangle triangle;
    for (int c = 0; c < 3; c++) triangle.corners[clockwise ? 2 - c : c] = firstIndex + (PetscInt64)v[c]->p.z;
    LIST_APPEND(triangles, triangle);
  }
  return 0;
}

PetscErrorCode Triangulate(const CellPolygon *outline, size_t count, const Point points[], PetscInt64 firstIndex,
                           TriangleList *triangles) {
  SCOPED VertexList vertices = {0};
  SCOPED ConstraintList chords = {0};
  SCOPED FaceList inside = {0};
  PetscCall(LIST_RESERVE(&vertices, count));
  PetscCall(LIST_RESERVE(&chords, outline->count));
  SCOPED_BY(SurfaceDestroy) GtsSurface *surface = SurfaceCreate();
  CreateVertices(outline, count, points, vertices.items);
  /* Made before the vertices go in, so that GTS uses these edges and does not make copies of them. */
  for (; chords.count < outline->count; chords.count++)
    chords.items[chords.count] =
        GTS_CONSTRAINT(gts_edge_new(GTS_EDGE_CLASS(gts_constraint_class()), vertices.items[chords.count],
                                    vertices.items[outline->items[chords.count].next]));
  InsertVertices(surface, count, vertices.items);
  for (size_t k = 0; k < chords.count; k++) g_slist_free(gts_delaunay_add_constraint(surface, chords.items[k]));
  DestroyLooseEdges(count, vertices.items);
  PetscCall(FindInside(&chords, &inside));
  if (!FillsOutline(&chords, &inside)) return ErrorRaise(PETSC_ERR_LIB, "its triangles do not fill its outline");
  return AppendFaces(&inside, firstIndex, triangles);
}
