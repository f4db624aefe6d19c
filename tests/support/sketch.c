#include "support/sketch.h"

#include "support/testing.h"

#include <jansson.h>

enum { MOST_NUMBERS = 256 };

typedef struct {
  LacunaMesh mesh;
  Placement placement;
  PetscInt vertexCount, edgeCount;
} SketchPen;

static double *Place(const SketchPen *pen, int count, double values[]) {
  for (int k = 0; k + 1 < count; k += 2) {
    const Point point = pen->placement.shift + pen->placement.factor * PointAt(values[k], values[k + 1]);
    values[k] = creal(point);
    values[k + 1] = cimag(point);
  }
  return values;
}

static PetscErrorCode DrawVertices(SketchPen *pen, int count, double values[]) {
  Place(pen, count, values);
  for (int k = 0; k + 1 < count; k += 2, pen->vertexCount++)
    PetscCall(LacunaMeshAddVertex(pen->mesh, values[k], values[k + 1]));
  return 0;
}

static PetscErrorCode DrawEdge(SketchPen *pen, const char *type, const PetscInt ends[], int count,
                               const double values[]) {
  pen->edgeCount++;
  return LacunaMeshAddEdge(pen->mesh, type, ends, count, values, NULL);
}

static PetscErrorCode DrawPolygon(SketchPen *pen, int count, double values[]) {
  const PetscInt first = pen->vertexCount, corners = count / 2;
  PetscInt edges[MOST_NUMBERS];
  PetscCall(DrawVertices(pen, count, values));
  for (PetscInt k = 0; k < corners; k++) {
    edges[k] = pen->edgeCount;
    PetscCall(DrawEdge(pen, "line", (PetscInt[]){first + k, first + (k + 1) % corners}, 0, NULL));
  }
  return LacunaMeshAddCell(pen->mesh, corners, edges, NULL);
}

static PetscErrorCode Draw(SketchPen *pen, char command, int count, double values[]) {
  PetscInt indices[MOST_NUMBERS] = {0};
  for (int k = 0; k < count; k++) indices[k] = (PetscInt)values[k];
  switch (command) {
  case 'v':
    return DrawVertices(pen, count, values);
  case 'l':
    for (int k = 0; k + 1 < count; k++) PetscCall(DrawEdge(pen, "line", indices + k, 0, NULL));
    return 0;
  case 'a':
    return DrawEdge(pen, "arc", indices, 1, values + 2);
  case 'b':
    return DrawEdge(pen, "bezier", indices, count - 2, Place(pen, count - 2, values + 2));
  case 's':
    return DrawEdge(pen, "spline", NULL, count, Place(pen, count, values));
  case 'o':
    values[2] *= cabs(pen->placement.factor);
    return DrawEdge(pen, "circle", NULL, 3, Place(pen, 2, values));
  case 'p':
    return DrawPolygon(pen, count, values);
  default:
    return LacunaMeshAddCell(pen->mesh, count, indices, NULL);
  }
}

static PetscErrorCode DrawAll(SketchPen *pen, const char *text) {
  while (*(text += strspn(text, " "))) {
    const char command = *text++;
    double values[MOST_NUMBERS] = {0};
    int count = 0;
    for (char *end; values[count] = strtod(text, &end), end != text; text = end) count++;
    PetscCall(Draw(pen, command, count, values));
  }
  return 0;
}

PetscErrorCode SketchPlaced(const char *commands, Placement placement, const char *periodic, LacunaMesh *mesh) {
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, mesh));
  if (periodic) PetscCall(LacunaMeshSet(*mesh, "periodic", periodic));
  PetscCall(ErrorAgree(PETSC_COMM_WORLD, DrawAll(&(SketchPen){.mesh = *mesh, .placement = placement}, commands)));
  return LacunaMeshSetUp(*mesh);
}

PetscErrorCode Sketch(const char *commands, const char *periodic, LacunaMesh *mesh) {
  return SketchPlaced(commands, (Placement){1, 0}, periodic, mesh);
}

PetscErrorCode LoadWith(MPI_Comm comm, const char *input, const char *const options[], LacunaMesh *mesh) {
  PetscCall(LacunaMeshCreate(comm, mesh));
  for (; options && *options; options += 2) PetscCall(LacunaMeshSet(*mesh, options[0], options[1]));
  return LacunaMeshLoad(*mesh, input);
}

void CountMasters(LacunaMesh mesh, int *vertices, int *edges) {
  int counts[2] = {0};
  for (PetscInt v = 0; v < mesh->vertexCount; v++) counts[0] += mesh->vertices[v].master;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) counts[1] += mesh->edges[e].master;
  MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_INT, MPI_SUM, mesh->comm);
  *vertices = counts[0];
  *edges = counts[1];
}

static void AssertLoops(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  for (int first = 0, end; first < shape.sideCount; first = end) {
    end = ShapeLoopEnd(&shape, first);
    assert_true((ShapeArea(&(Shape){end - first, shape.sides + first, shape.curves}) > 0) == (first == 0));
    for (int k = first; k < end; k++)
      assert_int_equal(MeshSideVertex(mesh, shape.sides[k], 1),
                       MeshSideVertex(mesh, shape.sides[k + 1 < end ? k + 1 : first], 0));
  }
}

static void AssertVerticesLinked(LacunaMesh mesh) {
  SCOPED int *masters = NULL;
  ASSERT_OK(PetscCalloc1(mesh->vertexCount + 1, &masters));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) masters[v] = mesh->vertices[v].master;
  ASSERT_OK(MeshShare(mesh->vertexCopies, MPI_INT, 1, MPI_SUM, masters));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) assert_int_equal(masters[v], 1);
}

/* Summed over the copies: masters, uses, uses against the curve. */
static void AssertEdgesLinked(LacunaMesh mesh) {
  SCOPED int(*sums)[3] = NULL;
  SCOPED Point *reaches = NULL;
  ASSERT_OK(PetscCalloc1(mesh->edgeCount + 1, &sums));
  ASSERT_OK(PetscCalloc1(mesh->edgeCount + 1, &reaches));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++) {
      const PetscInt e = shape.sides[k].edge;
      sums[e][0] = mesh->edges[e].master;
      sums[e][1] += 1;
      sums[e][2] += shape.sides[k].reversed;
      reaches[e] = CurveTangent(&mesh->curves[e], 0.3);
    }
  }
  ASSERT_OK(MeshShare(mesh->edgeCopies, MPI_INT, 3, MPI_SUM, sums));
  ASSERT_OK(MeshShare(mesh->edgeCopies, MPI_DOUBLE, 2, MPI_REPLACE, reaches));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    assert_int_equal(sums[e][0], 1);
    assert_int_equal(sums[e][1], mesh->edges[e].boundary ? 1 : 2);
    assert_true(mesh->edges[e].boundary ? mesh->edges[e].label >= 0 : sums[e][2] == 1);
    ASSERT_NEAR(cabs(reaches[e] - CurveTangent(&mesh->curves[e], 0.3)), 0, 1e-8 * sqrt(mesh->area));
  }
}

void AssertLinked(LacunaMesh mesh) {
  for (PetscInt c = 0; c < mesh->cellCount; c++) AssertLoops(mesh, c);
  AssertVerticesLinked(mesh);
  AssertEdgesLinked(mesh);
}

double SummaryNumber(LacunaMesh mesh, const char *path) {
  const char *text = NULL;
  ASSERT_OK(LacunaMeshGetSummary(mesh, &text));
  json_t *root = json_loads(text, 0, NULL), *value = root;
  while (*path) {
    const size_t length = strcspn(path, ".");
    value = json_object_getn(value, path, length);
    path += length + (path[length] == '.');
  }
  const double number = json_is_number(value) ? json_number_value(value) : NAN;
  json_decref(root);
  return number;
}
