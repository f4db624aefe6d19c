/* Functions v = phi + P on a single cell, with phi harmonic and P a polynomial. */
#include "analysis/single_cell.h"
#include "base/arguments.h"
#include "cell/interior.h"
#include "cell/mass.h"
#include "geometry/gauss.h"

enum { MAX_LAPLACIAN_DEGREE = 40 };

struct LacunaCellFunctionData {
  LacunaCell cell;
  bool harmonic;
  Dense polynomial;
  PolynomialTraces traces;
  Harmonics harmonics;
  Dense dphi;
  Interior interior;
  Arena memory;
};

PetscErrorCode LacunaCellFunctionDestroy(LacunaCellFunction *function) {
  if (!function || !*function) return 0;
  ArenaDestroy(&(*function)->memory);
  PetscCall(LacunaCellDestroy(&(*function)->cell));
  return PetscFree(*function);
}

static void Release(LacunaCellFunction *function) {
  (void)LacunaCellFunctionDestroy(function);
}

static PetscErrorCode Allocate(LacunaCell cell, int polynomialSize, LacunaCellFunction *function) {
  PetscCall(PetscNew(function));
  (*function)->cell = cell;
  cell->references++;
  PetscCall(ArenaReset(&cell->scratch));
  PetscCall(DenseZeros(&(*function)->memory, polynomialSize, 1, &(*function)->polynomial));
  PetscCall(DenseTake(&(*function)->memory, cell->boundary.count, 1, &(*function)->harmonics.phi));
  return DenseTake(&(*function)->memory, cell->boundary.count, 1, &(*function)->dphi);
}

/* dx = area d xi */
static double FrameArea(LacunaCell cell) {
  return 1 / FrameDeterminant(&cell->contour.frame);
}

static double Monomials(int degree, const double coefficients[], Point x) {
  double sum = 0;
  for (int n = 0, k = 0; n <= degree; n++)
    for (int j = 0; j <= n; j++) sum += coefficients[k++] * pow(creal(x), n - j) * pow(cimag(x), j);
  return sum;
}

/* Projects onto the Zernike polynomials, with a polar rule on the unit disc that is exact for the products. */
static PetscErrorCode ToZernike(LacunaCell cell, int degree, const double monomials[], Dense *laplacian) {
  const int rings = degree + 1, spokes = 2 * degree + 1;
  const double *radii, *weights;
  Dense row, norms;
  PetscCall(GaussRule(rings, &radii, &weights));
  PetscCall(DenseTake(&cell->scratch, 1, ZernikeCount(degree), &row));
  PetscCall(DenseZeros(&cell->scratch, row.columns, 1, &norms));
  PetscCall(DenseZeros(&cell->scratch, row.columns, 1, laplacian));
  for (int ring = 0; ring < rings; ring++)
    for (int spoke = 0; spoke < spokes; spoke++) {
      const Point xi = radii[ring] * cexp(PointAt(0, 2 * PETSC_PI * spoke / spokes));
      const double value = FrameArea(cell) * Monomials(degree, monomials, FrameInverse(&cell->contour.frame, xi));
      REQUIRE(isfinite(value), "the Laplacian is not finite");
      ZernikeTabulate(&xi, row);
      for (int k = 0; k < row.columns; k++) {
        laplacian->values[k] += weights[ring] * radii[ring] * row.values[k] * value;
        norms.values[k] += weights[ring] * radii[ring] * row.values[k] * row.values[k];
      }
    }
  for (int k = 0; k < row.columns; k++) laplacian->values[k] /= norms.values[k];
  return 0;
}

PetscErrorCode LacunaCellFunctionCreate(LacunaCell cell, const double trace[], PetscInt degree,
                                        const double laplacian[], LacunaCellFunction *created) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(cell && trace && created);
  SCOPED_BY(Release) LacunaCellFunction v = NULL;
  const Boundary *boundary = &cell->boundary;
  Point *slopes;
  double *dpsi;
  bool solved;
  *created = NULL;
  if (!laplacian) degree = 0;
  REQUIRE(degree >= 0 && degree <= MAX_LAPLACIAN_DEGREE, "the Laplacian's degree must be 0 to %d, not %" PetscInt_FMT,
          MAX_LAPLACIAN_DEGREE, degree);
  for (int j = 0; j < boundary->count; j++)
    REQUIRE(isfinite(trace[j]), "the trace is not finite at (%g, %g)", creal(cell->points[j]), cimag(cell->points[j]));
  PetscCall(Allocate(cell, ZernikeCount((int)degree + 2), &v));
  v->harmonic = !laplacian;
  if (laplacian) {
    Dense coefficients;
    PetscCall(ToZernike(cell, (int)degree, laplacian, &coefficients));
    PetscCall(PolynomialsFromLaplacians(&cell->scratch, boundary, coefficients, v->polynomial));
  }
  PetscCall(PolynomialsTrace(&v->memory, boundary, v->polynomial, &v->traces));
  PetscCall(ArenaTake(&cell->scratch, boundary->count, &slopes));
  PetscCall(ArenaTake(&cell->scratch, boundary->count, &dpsi));
  for (int j = 0; j < boundary->count; j++)
    slopes[j] = v->harmonics.phi.values[j] = trace[j] - v->traces.values.values[j];
  PetscCall(BoundaryDifferentiate(&cell->scratch, boundary, 1, slopes));
  for (int j = 0; j < boundary->count; j++) v->dphi.values[j] = creal(slopes[j]);

  Harmonics solution;
  if (!cell->nystrom.boundary) PetscCall(NystromCreate(&cell->memory, boundary, &cell->nystrom));
  PetscCall(NystromExtend(&cell->nystrom, cell->krylov, &cell->scratch, v->harmonics.phi, v->dphi, &solution, &solved));
  if (!solved) return ErrorRaise(LACUNA_NOT_CONVERGED, "the cell's Nystrom system was not solved");
  PetscCall(DenseDuplicate(&v->memory, solution.psi, &v->harmonics.psi));
  PetscCall(DenseDuplicate(&v->memory, solution.a, &v->harmonics.a));
  PetscCall(NystromConjugateSlope(&cell->nystrom, &cell->scratch, &v->harmonics, dpsi));
  PetscCall(InteriorCreate(&v->memory, boundary, &v->harmonics, v->dphi.values, dpsi, v->polynomial, &v->interior));
  *created = v;
  v = NULL;
  return 0;
}

PetscErrorCode LacunaCellFunctionInterpolate(LacunaCellFunction from, LacunaCell fine, LacunaCellFunction *created) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(from && fine && created);
  SCOPED_BY(Release) LacunaCellFunction v = NULL;
  const Boundary *boundary = &fine->boundary;
  Point *coarse, *values;
  double *dpsi;
  *created = NULL;
  REQUIRE(fine->coarse == from->cell, "a function is interpolated to a refinement of its own cell only");
  PetscCall(Allocate(fine, from->polynomial.rows, &v));
  v->harmonic = from->harmonic;
  DenseCopy(from->polynomial, v->polynomial);
  PetscCall(PolynomialsTrace(&v->memory, boundary, v->polynomial, &v->traces));
  PetscCall(DenseDuplicate(&v->memory, from->harmonics.a, &v->harmonics.a));
  PetscCall(DenseTake(&v->memory, boundary->count, 1, &v->harmonics.psi));
  PetscCall(ArenaTake(&fine->scratch, from->cell->boundary.count, &coarse));
  PetscCall(ArenaTake(&fine->scratch, boundary->count, &values));
  PetscCall(ArenaTake(&fine->scratch, boundary->count, &dpsi));
  for (int j = 0; j < from->cell->boundary.count; j++)
    coarse[j] = PointAt(from->harmonics.phi.values[j], from->harmonics.psi.values[j]);
  PetscCall(BoundaryInterpolate(&fine->scratch, &from->cell->boundary, coarse, boundary, values));
  for (int j = 0; j < boundary->count; j++)
    v->harmonics.phi.values[j] = creal(values[j]), v->harmonics.psi.values[j] = cimag(values[j]);
  PetscCall(BoundaryDifferentiate(&fine->scratch, boundary, 1, values));
  for (int j = 0; j < boundary->count; j++) v->dphi.values[j] = creal(values[j]), dpsi[j] = cimag(values[j]);
  PetscCall(InteriorCreate(&v->memory, boundary, &v->harmonics, v->dphi.values, dpsi, v->polynomial, &v->interior));
  *created = v;
  v = NULL;
  return 0;
}

PetscErrorCode LacunaCellFunctionGetConjugate(LacunaCellFunction v, double conjugate[], double coefficients[]) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(v);
  REQUIRE(v->harmonic, "only a harmonic function has a conjugate");
  if (conjugate) PetscCall(PetscArraycpy(conjugate, v->harmonics.psi.values, v->harmonics.psi.rows));
  return coefficients ? PetscArraycpy(coefficients, v->harmonics.a.values, v->harmonics.a.rows) : 0;
}

PetscErrorCode LacunaCellFunctionGetFlux(LacunaCellFunction v, double flux[]) {
  REQUIRE_GIVEN(v && flux);
  for (int j = 0; j < v->cell->boundary.count; j++) flux[j] = v->interior.normal[j] + v->traces.across.values[j];
  return 0;
}

PetscErrorCode LacunaCellFunctionGetAntiLaplacian(LacunaCellFunction v, double trace[], double flux[]) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(v && trace && flux);
  LacunaCell cell = v->cell;
  Dense potential;
  PolynomialTraces traces;
  PetscCall(ArenaReset(&cell->scratch));
  PetscCall(DenseTake(&cell->scratch, ZernikeCount(ZernikeDegree(v->polynomial.rows) + 2), 1, &potential));
  ZernikeAntiLaplacian(v->polynomial, potential);
  PetscCall(PolynomialsTrace(&cell->scratch, &cell->boundary, potential, &traces));
  PetscCall(HarmonicsAntiLaplacian(&cell->scratch, &cell->boundary, &v->harmonics, trace, flux));
  for (int j = 0; j < cell->boundary.count; j++) {
    trace[j] = FrameArea(cell) * (trace[j] + traces.values.values[j]);
    flux[j] = FrameArea(cell) * (flux[j] + traces.across.values[j]);
  }
  return 0;
}

static PetscErrorCode SideBySide(Arena *arena, Dense left, Dense right, Dense *both) {
  PetscCall(DenseZeros(arena, PetscMax(left.rows, right.rows), 2, both));
  DenseCopy(left, *both);
  DenseCopy(right, DenseColumns(*both, 1, 1));
  return 0;
}

/* With v = phi + P and w = chi + Q: (grad v, grad w) = (grad phi, grad chi) + the contour integrals of Q dphi/dn and
 * P dchi/dn + (grad P, grad Q), and (v, w) has the four like terms. */
PetscErrorCode LacunaCellFunctionProducts(LacunaCellFunction v, LacunaCellFunction w, double *h1, double *l2) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(v && w);
  REQUIRE(v->cell == w->cell, "the two functions belong to different cells");
  const Boundary *boundary = &v->cell->boundary;
  Arena *arena = &v->cell->scratch;
  Harmonics both;
  PolynomialTraces traces;
  Dense polynomials, dphi;
  double storage[3][4] = {{0}};
  const Dense harmonic = DenseView(2, 2, storage[0]), mixed = DenseView(2, 2, storage[1]),
              plain = DenseView(2, 2, storage[2]);
  PetscCall(ArenaReset(arena));
  PetscCall(SideBySide(arena, v->harmonics.phi, w->harmonics.phi, &both.phi));
  PetscCall(SideBySide(arena, v->harmonics.psi, w->harmonics.psi, &both.psi));
  PetscCall(SideBySide(arena, v->harmonics.a, w->harmonics.a, &both.a));
  PetscCall(SideBySide(arena, v->dphi, w->dphi, &dphi));
  PetscCall(SideBySide(arena, v->polynomial, w->polynomial, &polynomials));
  if (h1) {
    PetscCall(PolynomialsTrace(arena, boundary, polynomials, &traces));
    PetscCall(HarmonicsAddFluxes(arena, boundary, &both, 0, both.phi, dphi, harmonic));
    PetscCall(HarmonicsAddFluxes(arena, boundary, &both, 0, traces.values, traces.along, mixed));
    PetscCall(PolynomialsStiffness(arena, boundary, polynomials, &traces, plain));
    DenseSymmetrize(harmonic);
    *h1 = AT(harmonic, 0, 1) + AT(mixed, 0, 1) + AT(mixed, 1, 0) + AT(plain, 0, 1);
  }
  if (!l2) return 0;
  PetscCall(HarmonicsMass(arena, boundary, &both, harmonic));
  PetscCall(PolynomialsTimesHarmonics(arena, boundary, polynomials, &both, mixed));
  PetscCall(PolynomialsIntegrate(arena, boundary, polynomials, polynomials, plain));
  *l2 = FrameArea(v->cell) * (AT(harmonic, 0, 1) + AT(mixed, 0, 1) + AT(mixed, 1, 0) + AT(plain, 0, 1));
  return 0;
}

PetscErrorCode LacunaCellFunctionEvaluate(LacunaCellFunction v, PetscInt count, const double points[], double values[],
                                          double gradients[]) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(v && (!count || (points && values)));
  enum { BATCH = 256 };
  const double rounding = 1e-14 * (sqrt(FrameArea(v->cell)) + Length(v->cell->contour.frame.centre));
  for (PetscInt first = 0; first < count; first += BATCH) {
    const int n = (int)PetscMin(BATCH, count - first);
    const Point *at = (const Point *)points + first;
    Point *slopes = gradients ? (Point *)gradients + first : NULL;
    double distances[BATCH];
    PetscCall(ShapeSignedDistance(&v->cell->shape, n, at, distances));
    InteriorEvaluate(&v->interior, n, at, values + first, slopes);
    for (int i = 0; i < n; i++) {
      if (distances[i] >= -rounding) continue;
      values[first + i] = NAN;
      if (slopes) slopes[i] = PointAt(NAN, NAN);
    }
  }
  return 0;
}
