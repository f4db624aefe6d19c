#include "cell/weighted_form.h"

#include "cell/deviator.h"
#include "cell/weighted_mass.h"

static PetscErrorCode OnNodes(Arena *arena, const Boundary *boundary, Bivariate p, int inX, int inY, double **values) {
  Bivariate derivative = {0};
  PetscCall(BivariateAddDerivative(arena, 1, p, inX, inY, &derivative));
  PetscCall(ArenaTake(arena, boundary->count, values));
  BivariateEvaluate(derivative, boundary->count, boundary->z, *values);
  return 0;
}

PetscErrorCode ConormalCreate(Arena *arena, const Boundary *boundary, const WeightedForm *form, Conormal *conormal) {
  double *stretch;
  PetscCall(OnNodes(arena, boundary, form->parts[PART_MEAN], 0, 0, &conormal->normal));
  PetscCall(OnNodes(arena, boundary, form->parts[PART_STRETCH], 0, 0, &stretch));
  PetscCall(OnNodes(arena, boundary, form->parts[PART_SHEAR], 0, 0, &conormal->tangential));
  for (int i = 0; i < boundary->count; i++) {
    const Point w = boundary->w[i], turned = PointAt(stretch[i], conormal->tangential[i]) * conj(w * w) / Dot(w, w);
    conormal->normal[i] -= creal(turned);
    conormal->tangential[i] = -cimag(turned);
  }
  return 0;
}

/* to += first u + second v, with a factor for each node. */
VECTORISED static void AddNodalSum(const double first[], Dense u, const double second[], Dense v, Dense to) {
  for (int j = 0; j < u.columns; j++) {
    const double *restrict x = DenseColumn(u, j), *restrict y = DenseColumn(v, j);
    double *restrict sum = DenseColumn(to, j);
    for (int i = 0; i < u.rows; i++) sum[i] += first[i] * x[i] + second[i] * y[i];
  }
}

void ConormalAdd(const Conormal *conormal, Dense along, Dense across, Dense fluxes) {
  AddNodalSum(conormal->tangential, along, conormal->normal, across, fluxes);
}

/* For harmonic u and v, 2 grad u . grad v is the Laplacian of u v. So a scalar a gives the symmetric part of the
 * contour integral of a u dv/dn - (da/dn) u v / 2, and a mass term with the weight Laplace a / 2. This adds the first.
 */
static PetscErrorCode AddBoundaryTerms(Arena *arena, const CellFunctions *functions, Bivariate a, Dense matrix) {
  const Boundary *boundary = functions->boundary;
  const Dense phi = functions->harmonics.phi;
  double *value, *along, *across, *zeros;
  Dense v, dv, halved;
  if (!a.count) return 0;
  PetscCall(OnNodes(arena, boundary, a, 0, 0, &value));
  PetscCall(OnNodes(arena, boundary, a, 1, 0, &along));
  PetscCall(OnNodes(arena, boundary, a, 0, 1, &across));
  PetscCall(ArenaZeros(arena, boundary->count, &zeros));
  for (int i = 0; i < boundary->count; i++) {
    const Point gradient = PointAt(along[i], across[i]);
    along[i] = Dot(gradient, boundary->w[i]), across[i] = Cross(gradient, boundary->w[i]) / 2;
  }
  PetscCall(DenseZeros(arena, phi.rows, phi.columns, &v));
  PetscCall(DenseZeros(arena, phi.rows, phi.columns, &dv));
  PetscCall(DenseZeros(arena, phi.rows, phi.columns, &halved));
  AddNodalSum(value, phi, zeros, phi, v);
  AddNodalSum(value, functions->along, along, phi, dv);
  AddNodalSum(across, phi, zeros, phi, halved);
  DenseInnerProducts(-1, halved, phi, 1, matrix);
  return HarmonicsAddFluxes(arena, boundary, &functions->harmonics, 0, v, dv, matrix);
}

static PetscErrorCode AddHarmonicPairs(Arena *arena, const CellFunctions *functions, const WeightedForm *form,
                                       Dense matrix) {
  Bivariate weight = form->parts[PART_REACTION];
  PetscCall(BivariateAddDerivative(arena, 0.5, form->parts[PART_MEAN], 2, 0, &weight));
  PetscCall(BivariateAddDerivative(arena, 0.5, form->parts[PART_MEAN], 0, 2, &weight));
  PetscCall(AddBoundaryTerms(arena, functions, form->parts[PART_MEAN], matrix));
  PetscCall(HarmonicsAddWeightedMass(arena, functions->boundary, &functions->harmonics, weight, matrix));
  return DeviatorAddProducts(arena, functions->boundary, form->parts + PART_STRETCH, functions->along,
                             functions->across, matrix);
}

PetscErrorCode WeightedFormOperator(Arena *arena, const WeightedForm *form, Bivariate factors[TERM_COUNT]) {
  static const struct {
    OperatorTerm term;
    FormPart part;
    double factor;
    int inX, inY;
  } summands[] = {{TERM_VALUE, PART_REACTION, 1, 0, 0},
                  {TERM_X, PART_MEAN, -1, 1, 0},
                  {TERM_X, PART_STRETCH, -1, 1, 0},
                  {TERM_X, PART_SHEAR, -1, 0, 1},
                  {TERM_Y, PART_MEAN, -1, 0, 1},
                  {TERM_Y, PART_STRETCH, 1, 0, 1},
                  {TERM_Y, PART_SHEAR, -1, 1, 0},
                  {TERM_LAPLACIAN, PART_MEAN, -1, 0, 0},
                  {TERM_XX_LESS_YY, PART_STRETCH, -1, 0, 0},
                  {TERM_XY, PART_SHEAR, -2, 0, 0}};
  for (int term = 0; term < TERM_COUNT; term++) factors[term] = (Bivariate){0};
  for (size_t k = 0; k < sizeof summands / sizeof *summands; k++)
    PetscCall(BivariateAddDerivative(arena, summands[k].factor, form->parts[summands[k].part], summands[k].inX,
                                     summands[k].inY, &factors[summands[k].term]));
  return 0;
}

/* The operator applied to each polynomial. */
static PetscErrorCode ApplyOperator(Arena *arena, const WeightedForm *form, Dense polynomials, Dense *images) {
  static const int orders[TERM_COUNT] = {0, 1, 1, 2, 2, 2};
  const int own = ZernikeDegree(polynomials.rows), m = polynomials.columns;
  Bivariate factors[TERM_COUNT];
  Dense derivatives[TERM_COUNT] = {polynomials};
  int degree = 0;
  PetscCall(WeightedFormOperator(arena, form, factors));
  for (int term = 0; term < TERM_COUNT; term++) {
    if (term) PetscCall(DenseTake(arena, ZernikeCount(own - orders[term]), m, &derivatives[term]));
    if (factors[term].count) degree = PetscMax(degree, own - orders[term] + BivariateDegree(factors[term]));
  }
  ZernikeGradient(polynomials, derivatives[TERM_X], derivatives[TERM_Y]);
  ZernikeLaplacian(polynomials, derivatives[TERM_LAPLACIAN]);
  if (factors[TERM_XX_LESS_YY].count || factors[TERM_XY].count) {
    ZernikeGradient(derivatives[TERM_X], derivatives[TERM_XX_LESS_YY], derivatives[TERM_XY]);
    DenseAdd(1, derivatives[TERM_XX_LESS_YY], derivatives[TERM_XX_LESS_YY]);
    DenseAdd(-1, derivatives[TERM_LAPLACIAN], derivatives[TERM_XX_LESS_YY]);
  }
  PetscCall(DenseZeros(arena, ZernikeCount(degree), m, images));
  for (int term = 0; term < TERM_COUNT; term++)
    PetscCall(BivariateMultiplyZernike(arena, factors[term], derivatives[term], *images));
  return 0;
}

/* The integrals of each of `weights`, as rows, times the harmonic part of each function and times each polynomial. */
static PetscErrorCode IntegrateParts(Arena *arena, const CellFunctions *functions, Dense weights, Dense *harmonic,
                                     Dense *polynomial) {
  PetscCall(DenseTake(arena, weights.columns, functions->along.columns, harmonic));
  PetscCall(DenseTake(arena, weights.columns, functions->polynomials.columns, polynomial));
  PetscCall(PolynomialsTimesHarmonics(arena, functions->boundary, weights, &functions->harmonics, *harmonic));
  if (!polynomial->columns) return 0;
  return PolynomialsIntegrate(arena, functions->boundary, weights, functions->polynomials, *polynomial);
}

/* By parts, the form of a polynomial P and any v is the contour integral of v A grad P . n, plus the integral of v
 * times the operator on P. */
static PetscErrorCode AddPolynomialPairs(Arena *arena, const CellFunctions *functions, const WeightedForm *form,
                                         Dense matrix) {
  const int count = functions->polynomials.columns, first = matrix.rows - count;
  Conormal conormal;
  Dense images, fluxes, harmonic, polynomial;
  if (!count) return 0;
  PetscCall(ApplyOperator(arena, form, functions->polynomials, &images));
  PetscCall(IntegrateParts(arena, functions, images, &harmonic, &polynomial));
  PetscCall(ConormalCreate(arena, functions->boundary, form, &conormal));
  PetscCall(DenseZeros(arena, functions->boundary->count, count, &fluxes));
  ConormalAdd(&conormal, functions->traces.along, functions->traces.across, fluxes);
  DenseInnerProducts(1, fluxes, functions->harmonics.phi, 1, harmonic);
  DenseInnerProducts(1, fluxes, functions->traces.values, 1, polynomial);
  DenseAdd(2, harmonic, DenseRows(matrix, first, count));
  DenseAdd(1, polynomial, DenseBlock(matrix, first, first, count, count));
  return 0;
}

PetscErrorCode WeightedFormMatrix(Arena *arena, const CellFunctions *functions, const WeightedForm *form,
                                  Dense *matrix) {
  PetscCall(DenseZeros(arena, functions->along.columns, functions->along.columns, matrix));
  const ArenaMark mark = ArenaGetMark(arena);
  PetscCall(AddHarmonicPairs(arena, functions, form, *matrix));
  ArenaRelease(arena, mark);
  PetscCall(AddPolynomialPairs(arena, functions, form, *matrix));
  ArenaRelease(arena, mark);
  DenseSymmetrize(*matrix);
  return 0;
}

PetscErrorCode WeightedIntegrals(Arena *arena, const CellFunctions *functions, Bivariate p, double integrals[]) {
  double one = 1;
  Dense weight, harmonic, polynomial;
  PetscCall(DenseZeros(arena, PetscMax(p.count, 1), 1, &weight));
  PetscCall(BivariateMultiplyZernike(arena, p, DenseView(1, 1, &one), weight));
  PetscCall(IntegrateParts(arena, functions, weight, &harmonic, &polynomial));
  DenseAdd(1, polynomial, DenseColumns(harmonic, harmonic.columns - polynomial.columns, polynomial.columns));
  return PetscArraycpy(integrals, harmonic.values, harmonic.columns);
}
