/* The traces that polynomials in x and y leave on a curved edge. They are almost dependent on a gentle curve, so they
 * are expanded in the edge's waves and replaced by their left singular vectors. */
#include "space/space.h"

#include "cell/zernike.h"
#include <petscblaslapack.h>

static const double smallestSingularValue = 1e-11, seriesTail = 1e-13;

static bool NeedsBasis(const Curve *curve) {
  return curve->type != CURVE_LINE && curve->type != CURVE_CIRCLE && curve->type != CURVE_ELLIPSE;
}

/* The points at x, then the two ends, in a frame that fits the curve into the unit disc. */
static PetscErrorCode SampleCurve(Arena *arena, const Curve *curve, int n, const double x[], Point **points) {
  Point *tangents, *z, centre = 0;
  PetscCall(ArenaTake(arena, n + 2, &z));
  PetscCall(ArenaTake(arena, n, &tangents));
  CurveSample(curve, 0, n, x, z, tangents);
  z[n] = 0;
  z[n + 1] = curve->anchors[1] - curve->anchors[0];
  for (int i = 0; i < n; i++) centre += z[i] / n;
  double radius = 0;
  for (int i = 0; i < n; i++) radius = PetscMax(radius, Length(z[i] - centre));
  const Point along = z[n + 1] == 0 ? 1 : z[n + 1] / Length(z[n + 1]);
  for (int i = 0; i < n + 2; i++) z[i] = (z[i] - centre) * conj(along) / radius;
  *points = z;
  return 0;
}

/* The waves of each polynomial but the constant. */
static PetscErrorCode ExpandPolynomials(Arena *arena, const Curve *curve, int degree, int n, Dense *waves) {
  const double *x, *weights;
  Point *points;
  Dense table;
  PetscCall(WavesSamplePoints(arena, curve->closed, n, &x, &weights));
  PetscCall(SampleCurve(arena, curve, n, x, &points));
  PetscCall(DenseTake(arena, n + 2, ZernikeCount(degree), &table));
  PetscCall(DenseTake(arena, n, table.columns - 1, waves));
  ZernikeTabulate(points, table);
  DenseCopy(DenseBlock(table, n, 1, 2, waves->columns), *waves);
  return WavesFit(arena, curve->closed, n, DenseBlock(table, 0, 1, n, waves->columns), *waves);
}

/* The number of leading rows that hold anything above rounding, which grows with the number of samples. */
static int SignificantRows(Dense waves) {
  const double floor = seriesTail * PetscMax(1, pow(waves.rows / 30.0, 1.5));
  for (int row = waves.rows - 1; row > 2; row--)
    for (int j = 0; j < waves.columns; j++)
      if (fabs(AT(waves, row, j)) > floor) return row + 1;
  return 3;
}

static PetscErrorCode ResolvePolynomials(Arena *arena, const Curve *curve, int degree, Dense *waves) {
  const int own = CurveDegree(curve, seriesTail);
  int n = WaveCount(curve->closed, PetscMin(own * degree, own + 4 * degree) + 8);
  for (;; n += n / 2) {
    n = PetscMin(n | 1, MAX_WAVE_DEGREE - 1);
    PetscCall(ExpandPolynomials(arena, curve, degree, n, waves));
    const int rows = SignificantRows(*waves);
    if (rows + 6 > n && n < MAX_WAVE_DEGREE - 1) continue;
    waves->rows = curve->closed ? rows | 1 : rows;
    return 0;
  }
}

/* Overwrites the leading columns with the left singular vectors that count, and keeps only those. */
static PetscErrorCode KeepRange(Arena *arena, Dense *a) {
  PetscBLASInt m = a->rows, n = a->columns, stride = a->stride, one = 1, info, workSize = 64 * (m + n);
  double *values, *work, unused;
  PetscCall(ArenaTake(arena, PetscMin(m, n), &values));
  PetscCall(ArenaTake(arena, workSize, &work));
  LAPACKgesvd_("O", "N", &m, &n, a->values, &stride, values, &unused, &one, &unused, &one, work, &workSize, &info);
  PetscCheck(info == 0, PETSC_COMM_SELF, PETSC_ERR_LIB, "the SVD of an edge's traces failed");
  for (a->columns = 0; a->columns < PetscMin(m, n) && values[a->columns] > smallestSingularValue * values[0];)
    a->columns++;
  return 0;
}

/* Rotates the columns so that only the first has a first entry. */
static void GatherFirstRow(Dense a) {
  for (int j = 1; j < a.columns; j++) {
    const double length = hypot(AT(a, 0, 0), AT(a, 0, j));
    if (length == 0) continue;
    const double c = AT(a, 0, 0) / length, s = AT(a, 0, j) / length;
    for (int i = 0; i < a.rows; i++) {
      const double first = AT(a, i, 0);
      AT(a, i, 0) = c * first + s * AT(a, i, j);
      AT(a, i, j) = i ? c * AT(a, i, j) - s * first : 0;
    }
  }
}

/* The vertex functions are the traces of least energy that go from 0 to 1 and back, so the two add up to 1. */
static PetscErrorCode CurveBasis(Arena *arena, const Curve *curve, int degree, Dense *basis) {
  Dense waves;
  PetscCall(ResolvePolynomials(arena, curve, degree, &waves));
  const bool hasRise = !curve->closed && curve->anchors[0] != curve->anchors[1];
  for (int j = 0; j < waves.columns && !curve->closed; j++)
    AT(waves, 1, j) = hasRise ? AT(waves, 1, j) - AT(waves, 0, j) : 0;
  Dense range = DenseRows(waves, 1, waves.rows - 1);
  PetscCall(KeepRange(arena, &range));
  const int first = curve->closed || hasRise ? 1 : 2;
  PetscCall(DenseZeros(arena, waves.rows, first + range.columns, basis));
  if (hasRise) GatherFirstRow(range);
  DenseCopy(range, DenseBlock(*basis, 1, first, range.rows, range.columns));
  AT(*basis, 0, 0) = 1;
  if (curve->closed) return 0;
  for (int i = 2; i < basis->rows && hasRise; i++) {
    AT(*basis, i, 1) /= AT(range, 0, 0);
    AT(*basis, i, 0) = -AT(*basis, i, 1);
  }
  AT(*basis, 1, 1) = 1;
  return 0;
}

/* Arcs of one angle get the same basis to the last bit, so that congruent cells are recognised. */
static PetscErrorCode MasterBasis(Arena *scratch, const Curve *curve, int degree, Arena *memory, Dense *basis) {
  Curve standard = *curve;
  Dense computed;
  if (curve->type == CURVE_ARC) standard.anchors[0] = -1, standard.anchors[1] = 1;
  PetscCall(ArenaReset(scratch));
  PetscCall(CurveBasis(scratch, &standard, degree, &computed));
  PetscCall(DenseTake(memory, computed.rows, computed.columns, basis));
  DenseCopy(computed, *basis);
  return 0;
}

static PetscErrorCode ComputeMasters(Space *space, int degree, Arena *memory, PetscInt sizes[][2]) {
  LacunaMesh mesh = space->mesh;
  SCOPED_BY(ArenaDestroy) Arena scratch = {0};
  PetscCall(PetscCalloc1(mesh->edgeCount, &space->bases));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (!mesh->edges[edge].master || !NeedsBasis(&mesh->curves[edge])) continue;
    PetscCall(MasterBasis(&scratch, &mesh->curves[edge], degree, memory, &space->bases[edge]));
    sizes[edge][0] = space->bases[edge].rows;
    sizes[edge][1] = space->bases[edge].columns;
  }
  return 0;
}

/* Only masters compute a basis: singular vectors of a periodic twin could differ by more than rounding. */
PetscErrorCode SpaceFitCurves(Space *space, int degree) {
  LacunaMesh mesh = space->mesh;
  SCOPED_BY(ArenaDestroy) Arena memory = {0};
  SCOPED PetscInt(*sizes)[2] = NULL;
  SCOPED PetscInt *starts = NULL;
  double *values;
  PetscCall(PetscCalloc1(mesh->edgeCount, &sizes));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &starts));
  PetscCall(ErrorAgree(mesh->comm, ComputeMasters(space, degree, &memory, sizes)));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT, 2, MPI_REPLACE, sizes));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    starts[edge + 1] = starts[edge] + sizes[edge][0] * sizes[edge][1];
  PetscCall(ArenaZeros(&space->basisMemory, starts[mesh->edgeCount], &values));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (!sizes[edge][0]) continue;
    const Dense basis = DenseView((int)sizes[edge][0], (int)sizes[edge][1], values + starts[edge]);
    if (mesh->edges[edge].master) DenseCopy(space->bases[edge], basis);
    space->bases[edge] = basis;
    space->spans[edge].degree = mesh->curves[edge].closed ? basis.rows / 2 : basis.rows - 1;
  }
  return EdgeRowsShare(mesh, starts, MPI_REPLACE, values);
}
