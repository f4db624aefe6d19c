/* First guesses, before any solve, at the scales that cells measure their errors against. */
#include "assemble/recipe.h"

/* The energy that the sources give at least, the integral of their size, and that of 1 / a. */
typedef struct {
  double energy, size, slowness;
} SourceScales;

static PetscErrorCode AddScales(const Discretization *d, Cells *cells, SourceScales *scales) {
  enum { TYPICAL_FIT_DEGREE = 6 };
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    const Shape shape = MeshShape(d->mesh, cell);
    const double *diffusion = CellMaterial(d, cell)->diffusion;
    if (cells->form.eigenvalues) scales->slowness += ShapeArea(&shape) / MeanDiffusion(diffusion);
    if (!source || !DatumVaries(source)) continue;
    const Frame frame = FrameOfShape(&shape, diffusion);
    PetscCall(ArenaReset(&cells->scratch));
    PetscCall(SourceSample(&cells->scratch, d, cell, 0, &samples));
    const double measure = EquationMeasure(&d->equation, frame.centre);
    scales->energy +=
        measure * SamplesSquare(&samples) * OscillationWeight(&frame, MeanDiffusion(diffusion), TYPICAL_FIT_DEGREE);
    for (int k = 0; k < samples.rule.count; k++)
      scales->size += measure * samples.rule.weights[k] * fabs(samples.values[k]);
  }
  return 0;
}

PetscErrorCode CellsGuessScales(const Discretization *d, Cells *cells) {
  /* Weyl's law gives 4 pi count / the integral of 1 / a, and held walls add about as much for the first few. */
  static const double wallFactor = 2;
  SourceScales scales = {0};
  PetscCall(ErrorAgree(d->mesh->comm, AddScales(d, cells, &scales)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &scales, 3, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  cells->scales.sourceAllowance = d->accuracy.quadrature.tolerance * scales.energy;
  cells->scales.integralAllowance = d->accuracy.quadrature.tolerance / 10 * scales.size;
  if (cells->form.eigenvalues)
    cells->scales.eigenvalue = wallFactor * 4 * PETSC_PI * cells->form.eigenvalues / scales.slowness;
  return 0;
}
