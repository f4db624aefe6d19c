/* A mesh described as JSON. */
#include "base/arguments.h"
#include "mesh/markup.h"
#include "mesh/quality.h"

#include <jansson.h>

typedef struct {
  double count, size;
} Total;

/* An edge counts by halves in its two cells; each periodic twin counts in full, under its own label. */
static void AddUp(LacunaMesh mesh, Total labels[], Total regions[]) {
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    regions[mesh->cells[c].region].count += 1;
    regions[mesh->cells[c].region].size += ShapeArea(&shape);
    for (int k = 0; k < shape.sideCount; k++) {
      const Edge *edge = &mesh->edges[shape.sides[k].edge];
      if (edge->label < 0) continue;
      const double share = edge->boundary || edge->periodic ? 1 : 0.5;
      labels[edge->label].count += share;
      labels[edge->label].size += share * CurveLength(ShapeCurve(&shape, k));
    }
  }
}

static json_t *DescribeTotals(const Names *names, const Total totals[], const char *countKey, const char *sizeKey) {
  json_t *object = json_object();
  for (int k = 0; k < names->count; k++)
    json_object_set_new(object, names->names[k],
                        json_pack("{sIsf}", countKey, (json_int_t)totals[k].count, sizeKey, totals[k].size));
  return object;
}

static json_t *DescribeWorst(const Extreme worst[]) {
  static const char *const keys[MEASURE_COUNT] = {"smallest_angle", "largest_angle", "shortest_edge", "narrowest_gap"};
  json_t *object = json_object();
  for (int m = 0; m < MEASURE_COUNT; m++)
    if (worst[m].cell >= 0)
      json_object_set_new(object, keys[m],
                          json_pack("{sfsIsfsf}", "value", worst[m].value, "cell", (json_int_t)worst[m].cell, "x",
                                    creal(worst[m].position), "y", cimag(worst[m].position)));
  return object;
}

static PetscErrorCode Describe(LacunaMesh mesh) {
  SCOPED Total *totals = NULL;
  Extreme worst[MEASURE_COUNT];
  const int count = mesh->labels.count + mesh->regions.count;
  PetscCall(PetscCalloc1(count, &totals));
  AddUp(mesh, totals, totals + mesh->labels.count);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, totals, 2 * count, MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscCall(MeshFindWorst(mesh, worst));
  const Box box = mesh->box;
  json_t *root = json_pack(
      "{sI sI sI sf s[ffff] s[bb] so so so}", "cells", (json_int_t)mesh->globalCellCount, "edges",
      (json_int_t)mesh->globalEdgeCount, "vertices", (json_int_t)mesh->globalVertexCount, "area", mesh->area, "box",
      creal(box.low), cimag(box.low), creal(box.high), cimag(box.high), "periodic", mesh->periodic[0],
      mesh->periodic[1], "labels", DescribeTotals(&mesh->labels, totals, "edges", "length"), "regions",
      DescribeTotals(&mesh->regions, totals + mesh->labels.count, "cells", "area"), "worst", DescribeWorst(worst));
  if (mesh->drawing) json_object_set_new(root, "drawing", DrawingReportDescribe(&mesh->drawing->report));
  char *text = json_dumps(root, JSON_REAL_PRECISION(17));
  json_decref(root);
  if (!text) return ErrorRaise(PETSC_ERR_MEM, "the summary of the mesh could not be formed");
  const PetscErrorCode code = PetscStrallocpy(text, &mesh->summary);
  free(text);
  return code;
}

PetscErrorCode LacunaMeshGetSummary(LacunaMesh mesh, const char **json) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(mesh && json);
  REQUIRE(mesh->finished, "the mesh must be loaded or set up before it is described");
  if (!mesh->summary) PetscCall(Describe(mesh));
  *json = mesh->summary;
  return 0;
}
