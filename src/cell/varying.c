#include "cell/varying.h"

PetscErrorCode CoefficientsWeigh(Arena *arena, const CellCoefficients *coefficients, WeightedForm *form) {
  *form = coefficients->measure.count ? (WeightedForm){0} : coefficients->form;
  for (int part = 0; part < PART_COUNT; part++)
    PetscCall(BivariateAddProduct(arena, coefficients->measure, coefficients->form.parts[part], &form->parts[part]));
  return 0;
}

int CoefficientsDegree(const CellCoefficients *coefficients) {
  int degree = 0;
  for (int part = 0; part < PART_COUNT; part++)
    degree = PetscMax(degree, BivariateDegree(coefficients->form.parts[part]));
  return degree + (coefficients->measure.count > 0);
}

/* Quadrature leaves e = K 1 - absorption. Taking each function's mean out of the diffusion's part removes it, and keeps
 * K symmetric: K - e t^T - t e^T + (1^T e) t t^T, with the means t. */
static PetscErrorCode KeepConstants(Arena *arena, int traceCount, const double constant[], const double integrals[],
                                    const double absorption[], Dense matrix) {
  double *e, area = 0, total = 0;
  PetscCall(ArenaTake(arena, matrix.rows, &e));
  for (int i = 0; i < matrix.rows; i++) {
    e[i] = -absorption[i];
    for (int j = 0; j < traceCount; j++) e[i] += constant[j] * AT(matrix, j, i);
    if (i < traceCount) area += constant[i] * integrals[i], total += constant[i] * e[i];
  }
  for (int i = 0; i < matrix.rows; i++) e[i] = (e[i] - total / 2 * integrals[i] / area) / area;
  for (int j = 0; j < matrix.rows; j++)
    for (int i = 0; i < matrix.rows; i++) AT(matrix, i, j) -= e[i] * integrals[j] + integrals[i] * e[j];
  return 0;
}

PetscErrorCode VaryingExcess(Arena *arena, const CellFunctions *functions, const CellCoefficients *coefficients,
                             int traceCount, const double constant[], const double integrals[], Dense *excess,
                             double **absorption) {
  double one = 1;
  WeightedForm form;
  PetscCall(CoefficientsWeigh(arena, coefficients, &form));
  Bivariate *mean = &form.parts[PART_MEAN];
  PetscCall(BivariateAdd(arena, -1, (Bivariate){1, &one}, mean));
  if (mean->count == 1 && mean->terms[0] == 0) mean->count = 0;
  PetscCall(WeightedFormMatrix(arena, functions, &form, excess));
  PetscCall(ArenaZeros(arena, excess->rows, absorption));
  if (form.parts[PART_REACTION].count)
    PetscCall(WeightedIntegrals(arena, functions, form.parts[PART_REACTION], *absorption));
  return KeepConstants(arena, traceCount, constant, integrals, *absorption, *excess);
}

/* On the nodes: the conormal without the measure, the measure, and the weighted derivatives of the whole functions. */
typedef struct {
  Conormal conormal;
  double *isotropic, *measure, measureSlope;
  Dense along, across;
} NodalFluxes;

static PetscErrorCode NodalFluxesCreate(Arena *arena, const CellFunctions *functions,
                                        const CellCoefficients *coefficients, NodalFluxes *nodal) {
  const Boundary *boundary = functions->boundary;
  const Bivariate measure = coefficients->measure;
  const int count = functions->polynomials.columns, first = functions->along.columns - count;
  PetscCall(ConormalCreate(arena, boundary, &coefficients->form, &nodal->conormal));
  PetscCall(ArenaTake(arena, boundary->count, &nodal->isotropic));
  PetscCall(ArenaTake(arena, boundary->count, &nodal->measure));
  BivariateEvaluate(coefficients->form.parts[PART_MEAN], boundary->count, boundary->z, nodal->isotropic);
  BivariateEvaluate(measure, boundary->count, boundary->z, nodal->measure);
  for (int i = 0; i < boundary->count; i++) {
    const double mean = nodal->isotropic[i],
                 deviation = hypot(nodal->conormal.normal[i] - mean, nodal->conormal.tangential[i]);
    nodal->isotropic[i] = sqrt(fmax(mean * mean - deviation * deviation, PETSC_MACHINE_EPSILON));
    if (!measure.count) nodal->measure[i] = 1;
  }
  nodal->measureSlope = MeasureSlope(coefficients);
  PetscCall(DenseDuplicate(arena, functions->along, &nodal->along));
  PetscCall(DenseDuplicate(arena, functions->across, &nodal->across));
  if (!count) return 0;
  DenseAdd(1, functions->traces.along, DenseColumns(nodal->along, first, count));
  DenseAdd(1, functions->traces.across, DenseColumns(nodal->across, first, count));
  return 0;
}

/* A wave of wave number k has its energy about 1 / 2k deep in the cell, so the measure there is what it feels. That
 * also stands in on the axis, where the measure and the flux vanish and du/dn = 0 is what the traces have to meet.
 * Returns the span's harmonic mean of the diffusion, and scales the conormal to its relative departure from that. */
static double WeighSpan(const Boundary *boundary, int first, int end, double waveNumber, NodalFluxes *nodal) {
  static const double roundedToZero = 1e-6;
  double length = 0, largest = 0, slowness = 0;
  for (int i = first; i < end; i++) length += Length(boundary->w[i]), largest = fmax(largest, nodal->measure[i]);
  const double gain = fmin(nodal->measureSlope * length / (2 * waveNumber), 1);
  for (int i = first; i < end; i++)
    slowness += Length(boundary->w[i]) / (nodal->isotropic[i] * fmax(nodal->measure[i], gain));
  for (int i = first; i < end; i++) {
    const double factor = (largest < roundedToZero * gain ? gain : nodal->measure[i]) * slowness / length;
    nodal->conormal.normal[i] = factor * nodal->conormal.normal[i] - 1;
    nodal->conormal.tangential[i] *= factor;
  }
  return length / slowness;
}

PetscErrorCode VaryingExtraFluxes(Arena *arena, const CellFunctions *functions, const CellCoefficients *coefficients,
                                  const EdgeTraces traces[], Dense waves, Dense fluxes, double diffusions[]) {
  const Boundary *boundary = functions->boundary;
  const Panel *panel = boundary->plan.panels, *last = panel + boundary->plan.count - 1;
  NodalFluxes nodal;
  Dense departures;
  PetscCall(NodalFluxesCreate(arena, functions, coefficients, &nodal));
  PetscCall(DenseZeros(arena, boundary->count, fluxes.columns, &departures));
  for (int row = 0; panel <= last; panel++) {
    const EdgeTraces *edge = &traces[panel->side];
    const int first = panel->firstNode, count = TracesExtraCount(edge);
    while (panel < last && panel[1].side == panel->side && panel[1].span == panel->span) panel++;
    const int n = panel->firstNode + panel->nodeCount - first;
    *diffusions++ = WeighSpan(boundary, first, first + n, TracesExtraWaveNumber(edge, panel->span), &nodal);
    ConormalAdd(&(Conormal){nodal.conormal.normal + first, nodal.conormal.tangential + first},
                DenseRows(nodal.along, first, n), DenseRows(nodal.across, first, n), DenseRows(departures, first, n));
    DenseInnerProducts(1, DenseBlock(waves, first, 0, n, count), DenseRows(departures, first, n), 1,
                       DenseRows(fluxes, row, count));
    row += count;
  }
  return 0;
}
