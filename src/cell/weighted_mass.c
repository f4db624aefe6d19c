/* With phi = Re f + lam a, the parts Re f meet each other by Stokes' theorem, and the logarithms meet everything by
 * Green's identity. */
#include "cell/weighted_mass.h"

#include "base/event.h"
#include "cell/mass.h"

/* to = factors times each column of `from`, node by node. */
VECTORISED static void ScaleNodes(size_t n, size_t columns, const Point factors[], const Point from[], Point to[]) {
  for (size_t j = 0; j < columns; j++)
    for (size_t i = 0; i < n; i++) to[j * n + i] = factors[i] * from[j * n + i];
}

/* Adds powers times (conj(F0) + 2 lam conj(res)), whose derivative in conj(z) is that of the antiderivative's
 * conjugate. */
VECTORISED static void AddConjugate(const Boundary *boundary, const Point powers[], const Point residues[],
                                    Point antiderivative[], Point primitive[]) {
  for (int hole = 0; hole < boundary->holeCount; hole++)
    for (int i = 0; i < boundary->count; i++) antiderivative[i] += 2 * AT(boundary->lam, i, hole) * residues[hole];
  for (int i = 0; i < boundary->count; i++) primitive[i] += powers[i] * conj(antiderivative[i]);
}

/* q_j = the sum over k of conj(p_jk) z^k, so that p conj(f) is the sum of z^j conj(q_j f). The term k, j gives the
 * transpose of what j, k gives, so one of them stands for both. */
static Point HalfRow(const ComplexBivariate *p, int j, Point z) {
  Point sum = 0;
  for (int k = p->degree - j; k >= j; k--) sum = sum * z + (k > j ? 2.0 : 1.0) * conj(p->terms[BivariateIndex(j, k)]);
  return sum;
}

/* W with dW/d(conj z) = p (f + conj(f)), up to such transposes. */
static PetscErrorCode FormWeightedPrimitives(Arena *arena, const Boundary *boundary, const ComplexBivariate *p,
                                             int columns, const Point f[], Point primitives[]) {
  const size_t n = (size_t)boundary->count, m = (size_t)columns, holes = (size_t)boundary->holeCount;
  ComplexBivariate integrated;
  Point *factors, *powers, *integrands, *antiderivatives, *residues;
  PetscCall(ComplexBivariatePrimitive(arena, p, &integrated));
  PetscCall(ArenaTake(arena, n, &factors));
  PetscCall(ArenaTake(arena, n, &powers));
  PetscCall(ArenaTake(arena, n * m, &integrands));
  PetscCall(ArenaTake(arena, n * m, &antiderivatives));
  PetscCall(ArenaTake(arena, holes * m, &residues));
  for (size_t i = 0; i < n; i++) factors[i] = ComplexBivariateValue(&integrated, boundary->z[i]), powers[i] = 1;
  ScaleNodes(n, m, factors, f, primitives);
  for (int j = 0; 2 * j <= p->degree; j++) {
    const ArenaMark mark = ArenaGetMark(arena);
    for (size_t i = 0; i < n; i++) factors[i] = powers[i] * HalfRow(p, j, boundary->z[i]);
    ScaleNodes(n, m, factors, f, integrands);
    PetscCall(AnalyticIntegrate(arena, boundary, columns, integrands, antiderivatives, residues));
    for (size_t k = 0; k < m; k++)
      AddConjugate(boundary, powers, residues + k * holes, antiderivatives + k * n, primitives + k * n);
    for (size_t i = 0; i < n; i++) powers[i] *= boundary->z[i];
    ArenaRelease(arena, mark);
  }
  return 0;
}

/* The integral of p Re f_i Re f_j is Re(sum of W_i f_j w / 4i): a real product of interleaved columns. */
static PetscErrorCode AddAnalyticParts(Arena *arena, const Boundary *boundary, Dense real, Dense psi, Bivariate p,
                                       Dense products) {
  const size_t n = (size_t)boundary->count, m = (size_t)products.columns;
  ComplexBivariate weight;
  Point *f, *primitives;
  PetscCall(BivariateToComplex(arena, p, 0, &weight));
  PetscCall(ArenaTake(arena, n * m, &f));
  PetscCall(ArenaTake(arena, n * m, &primitives));
  for (size_t j = 0; j < m; j++)
    for (size_t i = 0; i < n; i++) f[j * n + i] = PointAt(AT(real, i, j), AT(psi, i, j));
  PetscCall(FormWeightedPrimitives(arena, boundary, &weight, products.columns, f, primitives));
  for (size_t j = 0; j < m; j++)
    for (size_t i = 0; i < n; i++) f[j * n + i] = I * conj(f[j * n + i] * boundary->w[i]);
  DenseInnerProducts(0.25, DenseView(2 * boundary->count, products.columns, (double *)primitives),
                     DenseView(2 * boundary->count, products.columns, (double *)f), 1, products);
  return 0;
}

/* Lambda = U lam + V has the Laplacian p lam. With d = z - zeta, the term d^j conj(d)^k of p gives
 * d^(j+1) conj(d)^(k+1) (lam - 1 / (2j + 2) - 1 / (2k + 2)) / (4 (j + 1) (k + 1)). */
static PetscErrorCode TraceLogPotential(Arena *arena, const Boundary *boundary, Bivariate p, int hole, double value[],
                                        double along[], double across[]) {
  ComplexBivariate weight, parts[2], slopes[2];
  PetscCall(BivariateToComplex(arena, p, boundary->contour->holePoints[hole], &weight));
  for (int part = 0; part < 2; part++) {
    parts[part] = (ComplexBivariate){.degree = weight.degree + 2, .centre = weight.centre};
    PetscCall(ArenaZeros(arena, ZernikeCount(weight.degree + 2), &parts[part].terms));
    for (int j = 1; j <= weight.degree + 1; j++)
      for (int k = 1; j + k <= weight.degree + 2; k++)
        parts[part].terms[BivariateIndex(j, k)] =
            weight.terms[BivariateIndex(j - 1, k - 1)] * ((part ? -0.5 / j - 0.5 / k : 1) / (4.0 * j * k));
    PetscCall(ComplexBivariateDerivative(arena, &parts[part], true, &slopes[part]));
  }
  for (int i = 0; i < boundary->count; i++) {
    const Point z = boundary->z[i], d = z - weight.centre;
    const double lam = AT(boundary->lam, i, hole), u = creal(ComplexBivariateValue(&parts[0], z));
    const Point gradient =
        2 * (lam * ComplexBivariateValue(&slopes[0], z) + ComplexBivariateValue(&slopes[1], z)) + u / Dot(d, d) * d;
    value[i] = u * lam + creal(ComplexBivariateValue(&parts[1], z));
    along[i] = Dot(gradient, boundary->w[i]);
    across[i] = Cross(gradient, boundary->w[i]);
  }
  return 0;
}

/* Adds a^T times the integrals of p lam (2 Re f + lam a), each the contour integral of v dLambda/dn - Lambda dv/dn. */
static PetscErrorCode AddLogarithmicParts(Arena *arena, const Boundary *boundary, const Harmonics *harmonics,
                                          Dense real, Bivariate p, Dense products) {
  const int n = boundary->count, holes = boundary->holeCount;
  Dense value, along, across, integrals;
  PetscCall(DenseTake(arena, n, holes, &value));
  PetscCall(DenseTake(arena, n, holes, &along));
  PetscCall(DenseTake(arena, n, holes, &across));
  PetscCall(DenseZeros(arena, holes, products.columns, &integrals));
  for (int hole = 0; hole < holes; hole++)
    PetscCall(TraceLogPotential(arena, boundary, p, hole, DenseColumn(value, hole), DenseColumn(along, hole),
                                DenseColumn(across, hole)));
  PetscCall(HarmonicsAddFluxes(arena, boundary, harmonics, 0, value, along, integrals));
  DenseInnerProducts(1, across, harmonics->phi, -1, integrals);
  DenseInnerProducts(1, across, real, 1, integrals);
  DenseInnerProducts(1, along, harmonics->psi, 1, integrals);
  DenseInnerProducts(1, harmonics->a, integrals, 1, products);
  return 0;
}

PetscErrorCode HarmonicsAddWeightedMass(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Bivariate p,
                                        Dense products) {
  IN_EVENT(EVENT_MASS);
  if (!p.count) return 0;
  const ArenaMark mark = ArenaGetMark(arena);
  Dense real;
  PetscCall(DenseDuplicate(arena, harmonics->phi, &real));
  if (boundary->holeCount) DenseProduct(-1, boundary->lam, harmonics->a, 1, real);
  PetscCall(AddAnalyticParts(arena, boundary, real, harmonics->psi, p, products));
  if (boundary->holeCount) PetscCall(AddLogarithmicParts(arena, boundary, harmonics, real, p, products));
  ArenaRelease(arena, mark);
  return 0;
}
