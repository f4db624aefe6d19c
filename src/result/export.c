#include "result/export.h"

static PetscErrorCode LayOut(const System *system, LacunaResult result) {
  LacunaMesh mesh = system->mesh;
  const PetscInt spanCount = system->d->space.firstSpans[mesh->edgeCount];
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &result->firstSpans));
  PetscCall(PetscMalloc1(spanCount, &result->spans));
  PetscCall(PetscCalloc1(spanCount + 1, &result->firstTraces));
  PetscCall(PetscArraycpy(result->firstSpans, system->d->space.firstSpans, mesh->edgeCount + 1));
  PetscCall(PetscArraycpy(result->spans, system->d->space.spans, spanCount));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
    for (PetscInt span = result->firstSpans[edge]; span < result->firstSpans[edge + 1]; span++)
      result->firstTraces[span + 1] = result->traceSize +=
          (size_t)FaceCount(&system->d->sectors, edge) *
          (size_t)WaveCount(TracesArePeriodic(&traces), result->spans[span].degree);
  }
  PetscCall(PetscMalloc1(mesh->cellCount, &result->frames));
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &result->firstLaplacians));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    result->frames[cell] = FrameOfShape(&shape, CellMaterial(system->d, cell)->diffusion);
    result->firstLaplacians[cell + 1] = result->laplacianSize +=
        (size_t)SystemCell(system, cell)->record->laplacian.rows;
  }
  PetscCall(PetscMalloc1((size_t)result->modeCount * result->traceSize, &result->traces));
  return PetscMalloc1((size_t)result->modeCount * result->laplacianSize, &result->laplacians);
}

static PetscErrorCode ExportFace(const System *system, PetscInt edge, int face, const double u[], CellVectors *work,
                                 const size_t firstTraces[], double series[]) {
  const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
  const bool periodic = TracesArePeriodic(&traces);
  double gathered[MAX_WAVE_DEGREE + 1], waves[MAX_WAVE_DEGREE + 1];
  for (int i = 0, size = NumberingEdge(&system->numbering, edge, face, work->entries); i < size; i++)
    work->g[i] = work->entries[i] < 0 ? 0 : u[work->entries[i]];
  for (int span = 0; span < traces.spanCount; span++) {
    const int count = WaveCount(periodic, traces.spans[span].degree);
    const bool reduced = traces.basis.values && !traces.fixed;
    PetscCall(PetscArrayzero(waves, count));
    TracesGather(&traces, span, work->g, work->g + 2, reduced ? gathered : waves);
    if (reduced)
      DenseProduct(1, traces.basis, DenseView(traces.basis.columns, 1, gathered), 0, DenseView(count, 1, waves));
    PetscCall(WavesToSeries(periodic, traces.spans[span].degree, waves,
                            series + firstTraces[span] + (size_t)face * (size_t)count));
  }
  return 0;
}

/* The circle's mean is in its series already. */
static PetscErrorCode ExportMirror(const System *system, PetscInt cell, const double u[], CellVectors *work,
                                   LacunaResult result, double series[]) {
  const CellState *state = SystemCell(system, cell);
  const Shape shape = MeshShape(system->mesh, cell);
  double waves[MAX_WAVE_DEGREE + 1];
  series += result->firstTraces[result->firstSpans[shape.sides[shape.sideCount - 1].edge]];
  waves[0] = series[0];
  CellVectorsGather(system, cell, u, work);
  (void)RecordCentre(state->record, work->g);
  RecordMirrorWaves(state->record, work->g, state->source, waves + 1);
  return WavesToSeries(true, state->record->mirrorWaves.rows / 2, waves, series);
}

static PetscErrorCode ExportEdge(const System *system, PetscInt edge, int mode, const double u[], CellVectors *work,
                                 LacunaResult result) {
  for (int face = 0; face < FaceCount(&system->d->sectors, edge); face++)
    PetscCall(ExportFace(system, edge, face, u, work, result->firstTraces + result->firstSpans[edge],
                         result->traces + (size_t)mode * result->traceSize));
  return 0;
}

/* After the cell's edges. */
static PetscErrorCode ExportInside(const System *system, PetscInt cell, int mode, const double u[], CellVectors *work,
                                   LacunaResult result) {
  const Record *record = SystemCell(system, cell)->record;
  if (record->mirrorWaves.rows)
    PetscCall(ExportMirror(system, cell, u, work, result, result->traces + (size_t)mode * result->traceSize));
  if (!record->laplacian.rows) return 0;
  CellVectorsGather(system, cell, u, work);
  RecordLaplacian(record, work->g, SystemCell(system, cell)->source,
                  result->laplacians + (size_t)mode * result->laplacianSize + result->firstLaplacians[cell]);
  return 0;
}

static PetscErrorCode ExportMode(const System *system, int mode, const double u[], LacunaResult result) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(system, &work));
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++)
    PetscCall(ExportEdge(system, edge, mode, u, &work, result));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++)
    PetscCall(ExportInside(system, cell, mode, u, &work, result));
  return 0;
}

PetscErrorCode ResultReplaceCell(const System *system, PetscInt cell, int mode, const double u[], CellVectors *work,
                                 LacunaResult result) {
  const Shape shape = MeshShape(system->mesh, cell);
  for (int side = 0; side < shape.sideCount; side++)
    PetscCall(ExportEdge(system, shape.sides[side].edge, mode, u, work, result));
  return ExportInside(system, cell, mode, u, work, result);
}

PetscErrorCode ResultFromSolutions(const System *system, int count, const Solution solutions[], LacunaResult *result) {
  PetscInt64 dimension;
  int ranks;
  PetscCall(ResultCreate(system->mesh, count, result));
  PetscCall(LayOut(system, *result));
  for (int mode = 0; mode < count; mode++) PetscCall(ExportMode(system, mode, solutions[mode].u, *result));
  (*result)->accuracy = system->d->accuracy.quadrature.tolerance;
  (*result)->smooth = system->d->accuracy.quadrature.smooth;
  PetscCall(SystemDimension(system, &dimension));
  PetscCallMPI(MPI_Comm_size(system->mesh->comm, &ranks));
  Numbers *numbers = &(*result)->numbers;
  PetscCall(NumbersSetOne(numbers, QUANTITY_RANKS, ranks));
  PetscCall(NumbersSetOne(numbers, QUANTITY_SOLVED_CELLS, (double)system->mesh->globalCellCount));
  PetscCall(NumbersSetOne(numbers, QUANTITY_AREA, system->mesh->area));
  PetscCall(NumbersSetOne(numbers, QUANTITY_DOFS, (double)dimension));
  return NumbersSetOne(numbers, QUANTITY_UNKNOWNS, (double)system->numbering.layout->N);
}
