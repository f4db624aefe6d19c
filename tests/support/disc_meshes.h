/* Builds meshes of discs, and checks what must hold for all of them. */
#ifndef LACUNA_TESTS_DISC_MESHES_H
#define LACUNA_TESTS_DISC_MESHES_H

#include "mesher/discs/layout.h"
#include "support/testing.h"

static inline void MeshRelease(LacunaMesh *mesh) {
  ASSERT_OK(LacunaMeshDestroy(mesh));
}

#define SCOPED_MESH SCOPED_BY(MeshRelease) LacunaMesh

/* `options` holds names and values in turn, such as "periodic x discs inclusions". */
static inline LacunaMesh MeshWithOptions(MPI_Comm comm, const char *options) {
  LacunaMesh mesh;
  char name[32], value[128];
  int used;
  ASSERT_OK(LacunaMeshCreate(comm, &mesh));
  for (; sscanf(options, "%31s %127s%n", name, value, &used) == 2; options += used)
    ASSERT_OK(LacunaMeshSet(mesh, name, value));
  return mesh;
}

static inline LacunaMesh MeshLoaded(MPI_Comm comm, const char *input, const char *options) {
  LacunaMesh mesh = MeshWithOptions(comm, options);
  ASSERT_OK(LacunaMeshLoad(mesh, input));
  return mesh;
}

/* `rows` holds x, y and r of each disc, whose line is its place from 1. */
static inline PetscErrorCode MeshRows(LacunaMesh mesh, int count, const double rows[]) {
  SCOPED Disc *discs = NULL;
  DiscRange part;
  PetscCall(DiscsOfRank(mesh->comm, count, &part));
  PetscCall(PetscMalloc1(count, &discs));
  for (int k = 0; k < count; k++, rows += 3)
    discs[k] = (Disc){PointAt(rows[0], rows[1]), rows[2], k + 1, DiscsDefaultRegion(mesh), 0};
  PetscCall(DiscsBegin(mesh));
  return DiscsMesh(mesh, part.last - part.first, discs + part.first);
}

static inline Point SideStart(const Shape *shape, int side) {
  return ShapeCurve(shape, side)->anchors[shape->sides[side].reversed];
}

static inline Point SideEnd(const Shape *shape, int side) {
  return ShapeCurve(shape, side)->anchors[!shape->sides[side].reversed];
}

/* The outer loop is closed, and if it holds a circle, it is convex and clear of it. */
static inline void AssertCellIsSound(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const int count = ShapeLoopEnd(&shape, 0);
  assert_true(ShapeArea(&shape) > 0);
  if (ShapeCurve(&shape, 0)->closed) return;
  for (int side = 0; side < count; side++) {
    const int next = (side + 1) % count;
    const Side own = shape.sides[side], following = shape.sides[next];
    assert_int_equal(mesh->edges[own.edge].ends[!own.reversed], mesh->edges[following.edge].ends[following.reversed]);
    if (count == shape.sideCount) continue;
    const Curve *circle = ShapeCurve(&shape, count);
    const Point from = SideStart(&shape, side), along = SideEnd(&shape, side) - from;
    const Point onward = SideEnd(&shape, next) - SideStart(&shape, next);
    assert_true(Cross(along, circle->anchors[0] - from) > circle->values[2] * Length(along));
    assert_true(Cross(along, onward) > -1e-9 * Length(along) * Length(onward));
  }
}

/* Each edge is run along once in each direction, or else lies on a wall, a hole or a periodic side. */
static inline void AssertNeighboursAgree(LacunaMesh mesh) {
  SCOPED int *uses = NULL;
  ASSERT_OK(PetscCalloc1(2 * mesh->globalEdgeCount, &uses));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int k = 0; k < shape.sideCount; k++) uses[2 * mesh->edges[shape.sides[k].edge].id + shape.sides[k].reversed]++;
  }
  MPI_Allreduce(MPI_IN_PLACE, uses, (int)(2 * mesh->globalEdgeCount), MPI_INT, MPI_SUM, mesh->comm);
  for (PetscInt k = 0; k < mesh->edgeCount; k++) {
    const Edge *edge = &mesh->edges[k];
    const int *use = &uses[2 * (size_t)edge->id];
    assert_true(use[0] <= 1 && use[1] <= 1);
    assert_int_equal(use[0] + use[1], edge->boundary || edge->periodic ? 1 : 2);
    if (!edge->boundary) continue;
    const char *label = mesh->labels.names[edge->label];
    if (mesh->curves[k].type != CURVE_LINE) {
      assert_string_equal(label, "holes");
      continue;
    }
    int wall = 0;
    while (wall < WALL_COUNT && strcmp(label, discLabelNames[wall]) != 0) wall++;
    assert_true(wall < WALL_COUNT && !mesh->periodic[wall / 2]);
    for (int end = 0; end < 2; end++) assert_true(WallDistance(mesh->box, wall, mesh->curves[k].anchors[end]) == 0);
  }
}

/* `whole` is the same mesh made on one rank. */
static inline void AssertSameCells(LacunaMesh piece, LacunaMesh whole) {
  assert_int_equal(piece->globalCellCount, whole->globalCellCount);
  for (PetscInt cell = 0; cell < piece->cellCount; cell++) {
    const Shape a = MeshShape(piece, cell), b = MeshShape(whole, piece->cells[cell].id);
    assert_int_equal(a.sideCount, b.sideCount);
    for (int side = 0; side < a.sideCount; side++) {
      const Edge *p = &piece->edges[a.sides[side].edge], *q = &whole->edges[b.sides[side].edge];
      assert_int_equal(p->id, q->id);
      assert_true(a.sides[side].reversed == b.sides[side].reversed && SideStart(&a, side) == SideStart(&b, side));
      if (p->ends[0] >= 0) assert_int_equal(piece->vertices[p->ends[0]].id, whole->vertices[q->ends[0]].id);
    }
  }
}

static inline double RegionArea(LacunaMesh mesh, const char *name) {
  const int region = NamesFind(&mesh->regions, name);
  double area = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    if (mesh->cells[cell].region == region) area += ShapeArea(&shape);
  }
  MPI_Allreduce(MPI_IN_PLACE, &area, 1, MPI_DOUBLE, MPI_SUM, mesh->comm);
  return area;
}

/* On a torus, vertices - edges + polygons = 0, once periodic copies are joined. */
static inline void AssertIsTorus(LacunaMesh mesh) {
  int sum = 0;
  for (PetscInt k = 0; k < mesh->vertexCount; k++) sum += mesh->vertices[k].master;
  for (PetscInt k = 0; k < mesh->edgeCount; k++) sum -= mesh->edges[k].master && !mesh->curves[k].closed;
  for (PetscInt k = 0; k < mesh->cellCount; k++)
    sum += !mesh->curves[mesh->sides[mesh->cells[k].firstSide].edge].closed;
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, mesh->comm);
  assert_int_equal(sum, 0);
}

/* `discArea` is that of the discs' parts inside the box. */
static inline void AssertMeshIsSound(LacunaMesh mesh, double discArea) {
  const Point side = mesh->box.high - mesh->box.low;
  const double boxArea = creal(side) * cimag(side);
  const double tolerance = 1e-12 * boxArea + 1e-14 * Length(mesh->box.low) * Length(side);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) AssertCellIsSound(mesh, cell);
  AssertNeighboursAgree(mesh);
  if (mesh->periodic[0] && mesh->periodic[1]) AssertIsTorus(mesh);
  ASSERT_NEAR(RegionArea(mesh, "matrix"), boxArea - discArea, tolerance);
  ASSERT_NEAR(RegionArea(mesh, "inclusions"), mesh->options.inclusions ? discArea : 0, tolerance);
}

#endif
