/* Turns coefficients of the space's functions into a result, which depends on no basis. */
#include "linear/solution.h"

void ResultRelease(LacunaResult *result) {
  (void)LacunaResultDestroy(result);
}

PetscErrorCode ResultSetKey(LacunaResult result, const char *key, json_t *value) {
  if (json_object_set_new(result->summary, key, value) == 0) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the result's %s is not a finite number; are the data too large?", key);
}

static PetscErrorCode LayOut(const Discretization *d, LacunaResult result) {
  LacunaMesh mesh = d->mesh;
  const PetscInt spanCount = d->space.firstSpans[mesh->edgeCount];
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &result->firstSpans));
  PetscCall(PetscMalloc1(spanCount, &result->spans));
  PetscCall(PetscCalloc1(spanCount + 1, &result->firstTraces));
  PetscCall(PetscArraycpy(result->firstSpans, d->space.firstSpans, mesh->edgeCount + 1));
  PetscCall(PetscArraycpy(result->spans, d->space.spans, spanCount));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(&d->space, edge);
    for (PetscInt span = result->firstSpans[edge]; span < result->firstSpans[edge + 1]; span++)
      result->firstTraces[span + 1] = result->traceSize +=
          (size_t)ModeCount(TracesArePeriodic(&traces), result->spans[span].degree);
  }
  PetscCall(PetscMalloc1(mesh->cellCount, &result->frames));
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &result->firstLaplacians));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    result->frames[cell] = FrameOfShape(&shape, CellMaterial(d->problem, cell)->diffusion);
    result->firstLaplacians[cell + 1] = result->laplacianSize += (size_t)d->cells[cell].record->laplacian.rows;
  }
  PetscCall(PetscMalloc1((size_t)result->modeCount * result->traceSize, &result->traces));
  return PetscMalloc1((size_t)result->modeCount * result->laplacianSize, &result->laplacians);
}

PetscErrorCode ResultFromSpace(const Discretization *d, int modeCount, LacunaResult *result) {
  PetscInt64 dimension;
  int ranks;
  PetscCall(ResultCreate(d->mesh, modeCount, result));
  PetscCall(LayOut(d, *result));
  (*result)->accuracy = d->quadrature.tolerance;
  (*result)->smooth = d->quadrature.smooth;
  json_decref((*result)->problem);
  (*result)->problem = NULL;
  PetscCall(ProblemDescribe(d->problem, &(*result)->problem));
  PetscCall(DiscretizationDimension(d, &dimension));
  PetscCallMPI(MPI_Comm_size(d->mesh->comm, &ranks));
  PetscCall(ResultSetKey(*result, "version", json_string(LacunaVersion())));
  PetscCall(ResultSetKey(*result, "ranks", json_integer(ranks)));
  PetscCall(ResultSetKey(*result, "cells", json_integer(d->mesh->globalCellCount)));
  PetscCall(ResultSetKey(*result, "area", json_real(d->mesh->area)));
  PetscCall(ResultSetKey(*result, "dofs", json_integer(dimension)));
  return ResultSetKey(*result, "unknowns", json_integer(d->numbering.layout->N));
}

static PetscErrorCode ExportEdge(const Discretization *d, PetscInt edge, const double u[], const size_t firstTraces[],
                                 double series[]) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const bool periodic = TracesArePeriodic(&traces);
  double vertices[2], gathered[MAX_MODE_DEGREE + 1], modes[MAX_MODE_DEGREE + 1];
  const double *own = NumberingEdgeValues(&d->numbering, edge, u, vertices);
  for (int span = 0; span < traces.spanCount; span++) {
    const int count = ModeCount(periodic, traces.spans[span].degree);
    const bool reduced = traces.basis.values && !traces.fixed;
    PetscCall(PetscArrayzero(modes, count));
    TracesGather(&traces, span, vertices, own, reduced ? gathered : modes);
    if (reduced)
      DenseProduct(1, traces.basis, DenseView(traces.basis.columns, 1, gathered), 0, DenseView(count, 1, modes));
    PetscCall(ModesToSeries(periodic, traces.spans[span].degree, modes, series + firstTraces[span]));
  }
  return 0;
}

PetscErrorCode ResultSetMode(const Discretization *d, int mode, const double u[], LacunaResult result) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(d, &work));
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++)
    PetscCall(ExportEdge(d, edge, u, result->firstTraces + result->firstSpans[edge],
                         result->traces + (size_t)mode * result->traceSize));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Record *record = d->cells[cell].record;
    const Dense map = record->laplacian;
    if (!map.rows) continue;
    CellVectorsGather(d, cell, u, &work);
    DenseProduct(1, map, DenseView(map.columns, 1, work.g + record->size + record->condensed - map.columns), 0,
                 DenseView(map.rows, 1,
                           result->laplacians + (size_t)mode * result->laplacianSize + result->firstLaplacians[cell]));
  }
  return 0;
}
