#include "cell/mass.h"

#include "base/event.h"

/* f = F0' + the sum of res_l / (z - zeta_l), with F0 analytic in the cell. Each has one column for each function. */
typedef struct {
  Point *f, *antiderivative, *residues;
} Splitting;

static Point HoleWeight(const Boundary *boundary, int node, int hole) {
  return PointAt(AT(boundary->gReal, node, hole), AT(boundary->gImag, node, hole));
}

static const Point overTwoPiI = -I / (2 * PETSC_PI);

/* res_l = -(sum over hole l of f w) / (2 pi i), and dF0 = f w - g res. */
VECTORISED static void RemoveResidues(const Boundary *boundary, const int loopStarts[], const Point f[],
                                      Point residues[], Point slope[]) {
  for (int i = 0; i < boundary->count; i++) slope[i] = f[i] * boundary->w[i];
  for (int hole = 0; hole < boundary->holeCount; hole++) {
    Point sum = 0;
    for (int i = loopStarts[hole + 1]; i < loopStarts[hole + 2]; i++) sum += slope[i];
    residues[hole] = -sum * overTwoPiI;
  }
  for (int hole = 0; hole < boundary->holeCount; hole++)
    for (int i = 0; i < boundary->count; i++) slope[i] -= residues[hole] * HoleWeight(boundary, i, hole);
}

/* Cauchy's theorem, g_l^T F0 = 0, fixes the constant of integration on each hole. */
VECTORISED static void MatchConstants(const Boundary *boundary, const int loopStarts[], Point antiderivative[]) {
  for (int hole = 0; hole < boundary->holeCount; hole++) {
    Point sum = 0;
    for (int i = 0; i < boundary->count; i++) sum += HoleWeight(boundary, i, hole) * antiderivative[i];
    for (int i = loopStarts[hole + 1]; i < loopStarts[hole + 2]; i++) antiderivative[i] += sum * overTwoPiI;
  }
}

PetscErrorCode AnalyticIntegrate(Arena *arena, const Boundary *boundary, int columns, const Point f[],
                                 Point antiderivatives[], Point residues[]) {
  const size_t n = (size_t)boundary->count, holes = (size_t)boundary->holeCount;
  int *starts;
  PetscCall(ArenaTake(arena, holes + 2, &starts));
  for (int loop = 0; loop <= boundary->holeCount; loop++)
    BoundaryLoopNodes(boundary, loop, &starts[loop], &starts[loop + 1]);
  for (size_t j = 0; j < (size_t)columns; j++)
    RemoveResidues(boundary, starts, f + j * n, residues + j * holes, antiderivatives + j * n);
  PetscCall(BoundaryIntegrate(arena, boundary, columns, antiderivatives));
  for (size_t j = 0; j < (size_t)columns; j++) MatchConstants(boundary, starts, antiderivatives + j * n);
  return 0;
}

static PetscErrorCode Split(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, int columns,
                            Splitting *parts) {
  const size_t n = (size_t)boundary->count, holes = (size_t)boundary->holeCount;
  Dense real;
  PetscCall(ArenaTake(arena, n * (size_t)columns, &parts->f));
  PetscCall(ArenaTake(arena, n * (size_t)columns, &parts->antiderivative));
  PetscCall(ArenaTake(arena, holes * (size_t)columns, &parts->residues));
  PetscCall(DenseTake(arena, boundary->count, columns, &real));
  DenseCopy(DenseColumns(harmonics->phi, 0, columns), real);
  if (holes) DenseProduct(-1, boundary->lam, DenseColumns(harmonics->a, 0, columns), 1, real);
  for (size_t j = 0; j < (size_t)columns; j++)
    for (size_t i = 0; i < n; i++) parts->f[j * n + i] = PointAt(AT(real, i, j), AT(harmonics->psi, i, j));
  return AnalyticIntegrate(arena, boundary, columns, parts->f, parts->antiderivative, parts->residues);
}

/* Lambda = |z - zeta|^2 (lam - 1) / 4 has the Laplacian lam. */
static double LogPotential(const Boundary *boundary, int node, int hole, Point *gradient) {
  const Point d = boundary->z[node] - boundary->contour->holePoints[hole];
  const double lam = AT(boundary->lam, node, hole);
  *gradient = (2 * lam - 1) * d / 4;
  return Dot(d, d) * (lam - 1) / 4;
}

/* W = (conj(z) f + conj(F0)) / 2 + lam conj(res) + sum of a_l conj(z - zeta_l) (lam_l - 1/2) has dW/d(conj z) = phi.
 * Writes W over F0. */
VECTORISED static void FormPrimitive(const Boundary *boundary, const Point f[], const Point residues[],
                                     const double a[], Point primitive[]) {
  for (int i = 0; i < boundary->count; i++) primitive[i] = (conj(boundary->z[i]) * f[i] + conj(primitive[i])) / 2;
  for (int hole = 0; hole < boundary->holeCount; hole++) {
    const double *lam = DenseColumn(boundary->lam, hole);
    const Point zeta = boundary->contour->holePoints[hole];
    for (int i = 0; i < boundary->count; i++)
      primitive[i] += lam[i] * conj(residues[hole]) + a[hole] * (lam[i] - 0.5) * conj(boundary->z[i] - zeta);
  }
}

/* products(i, j) += the sum of a_lj times the integral of phi_i lam_l, by Green's identity with Lambda_l. */
static PetscErrorCode AddLogarithms(Arena *arena, const Boundary *boundary, const Harmonics *harmonics,
                                    Dense products) {
  const int n = boundary->count, holes = boundary->holeCount;
  Dense value, along, across, integrals;
  PetscCall(DenseTake(arena, n, holes, &value));
  PetscCall(DenseTake(arena, n, holes, &along));
  PetscCall(DenseTake(arena, n, holes, &across));
  PetscCall(DenseZeros(arena, holes, products.columns, &integrals));
  for (int hole = 0; hole < holes; hole++)
    for (int i = 0; i < n; i++) {
      Point gradient;
      AT(value, i, hole) = LogPotential(boundary, i, hole, &gradient);
      AT(along, i, hole) = Dot(gradient, boundary->w[i]);
      AT(across, i, hole) = Cross(gradient, boundary->w[i]);
    }
  PetscCall(HarmonicsAddFluxes(arena, boundary, harmonics, 0, value, along, integrals));
  DenseInnerProducts(1, across, harmonics->phi, -1, integrals);
  DenseInnerProducts(1, integrals, harmonics->a, 1, products);
  return 0;
}

/* The integral of phi_i Re f_j is Re(sum of W_i f_j w / 2i): a real product of interleaved columns. */
PetscErrorCode HarmonicsMass(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Dense products) {
  IN_EVENT(EVENT_MASS);
  const int columns = products.columns;
  const size_t n = (size_t)boundary->count, holes = (size_t)boundary->holeCount;
  Splitting parts;
  PetscCall(Split(arena, boundary, harmonics, columns, &parts));
  for (size_t j = 0; j < (size_t)columns; j++) {
    Point *f = parts.f + j * n;
    FormPrimitive(boundary, f, parts.residues + j * holes, &AT(harmonics->a, 0, j), parts.antiderivative + j * n);
    for (size_t i = 0; i < n; i++) {
      const Point df = f[i] * boundary->w[i];
      f[i] = PointAt(cimag(df) / 2, creal(df) / 2);
    }
  }
  DenseInnerProducts(1, DenseView(2 * boundary->count, columns, (double *)parts.antiderivative),
                     DenseView(2 * boundary->count, columns, (double *)parts.f), 0, products);
  if (holes) PetscCall(AddLogarithms(arena, boundary, harmonics, products));
  DenseSymmetrize(products);
  return 0;
}

/* Phi = Re(conj(z) F0) / 4 + the sum of Re(conj(res_l) (z - zeta_l)) lam_l / 2 + a_l Lambda_l. */
PetscErrorCode HarmonicsAntiLaplacian(Arena *arena, const Boundary *boundary, const Harmonics *harmonics,
                                      double trace[], double normal[]) {
  Splitting parts;
  PetscCall(Split(arena, boundary, harmonics, 1, &parts));
  for (int i = 0; i < boundary->count; i++) {
    Point f0 = parts.f[i], gradient = 0;
    trace[i] = Dot(boundary->z[i], parts.antiderivative[i]) / 4;
    for (int hole = 0; hole < boundary->holeCount; hole++) {
      const Point d = boundary->z[i] - boundary->contour->holePoints[hole], residue = parts.residues[hole];
      const double lam = AT(boundary->lam, i, hole), a = AT(harmonics->a, hole, 0);
      Point slope;
      trace[i] += Dot(residue, d) * lam / 2 + a * LogPotential(boundary, i, hole, &slope);
      gradient += (residue * lam + Dot(residue, d) * d / Dot(d, d)) / 2 + a * slope;
      f0 -= residue / d;
    }
    gradient += (parts.antiderivative[i] + boundary->z[i] * conj(f0)) / 4;
    normal[i] = Cross(gradient, boundary->w[i]);
  }
  return 0;
}
