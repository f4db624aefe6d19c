#include "result/rough_field.h"
#include "result/sampling.h"
#include "support/known_result.h"

static const Point holeCentre = 0.5 + 0.5 * I;

/* Singular in the hole, and with the Laplacian 4. */
static double AroundAHole(Point z, int mode) {
  return 1e6 * mode + Dot(z, z) + log(Length(z - holeCentre)) + creal(0.1 * I / (z - holeCentre) + z * z * z);
}

static Point GradientAroundAHole(Point z) {
  const Point d = z - holeCentre;
  return 2 * z + conj(1 / d - 0.1 * I / (d * d) + 3 * z * z);
}

/* The pole just outside the square is more than a few powers can follow. */
static double NearAPole(Point z, int mode) {
  return mode + creal(1 / (z - 1.15 - 0.5 * I));
}

static double LargestError(Formula *u, double laplacian, int mode, Roughness allowed, double *gradientError) {
  LacunaResult result = KnownResult(LoadMesh("pegboard", (const char *[]){"size", "1,1", NULL}), 2, u, laplacian, 30);
  SCOPED_BY(RoughFieldDestroy) RoughField field = NULL;
  double errors[2] = {0, 0};
  ASSERT_OK(RoughFieldCreate(result, &field));
  if (result->mesh->cellCount) ASSERT_OK(RoughFieldSetCell(field, 0, mode, allowed));
  for (int k = 0; k < 100 * result->mesh->cellCount; k++) {
    const Point point = holeCentre + (0.25 + 0.0025 * k) * cexp(I * k);
    double value;
    Point gradient;
    ASSERT_OK(RoughFieldEvaluate(field, 1, &point, &value, &gradient));
    errors[0] = fmax(errors[0], fabs(value - u(point, mode)));
    errors[1] = fmax(errors[1], Length(gradient - GradientAroundAHole(point)));
  }
  assert_false(MPI_Allreduce(MPI_IN_PLACE, errors, 2, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  ASSERT_OK(LacunaResultDestroy(&result));
  if (gradientError) *gradientError = errors[1];
  return errors[0];
}

TEST(AFitHasTheSourceAndTheHoleAndIgnoresAConstant) {
  for (int mode = 0; mode < 2; mode++) {
    double gradientError;
    ASSERT_NEAR(LargestError(AroundAHole, 4, mode, (Roughness){INFINITY, 0}, &gradientError), 0, 1e-5);
    ASSERT_NEAR(gradientError, 0, 1e-4);
  }
}

TEST(AFitIsUsedOnlyWhereItIsGoodEnough) {
  const double ofTheFit = LargestError(NearAPole, 0, 0, (Roughness){INFINITY, 0}, NULL);
  assert_true(ofTheFit > 1e-2);
  ASSERT_NEAR(LargestError(NearAPole, 0, 0, (Roughness){ofTheFit / 2, 0}, NULL), 0, ofTheFit / 2);
  ASSERT_NEAR(LargestError(NearAPole, 0, 0, (Roughness){0, 1e-4}, NULL), 0, 1e-3);
}

static double ValueNearThePole(LacunaResult result, int mode, double allowed) {
  SCOPED_BY(RoughFieldDestroy) RoughField field = NULL;
  double value;
  ASSERT_OK(RoughFieldCreate(result, &field));
  ASSERT_OK(RoughFieldSetCell(field, 0, mode, (Roughness){allowed, 0}));
  ASSERT_OK(RoughFieldEvaluate(field, 1, &(Point){0.99 + 0.5 * I}, &value, NULL));
  return value;
}

TEST(AKeptFitServesOnlyItsModeAndAccuracy) {
  LacunaResult result = KnownResult(LoadMesh("pegboard", (const char *[]){"size", "1,1", NULL}), 2, NearAPole, 0, 30);
  if (result->mesh->cellCount) {
    const double rough = ValueNearThePole(result, 0, INFINITY);
    ASSERT_OK(RoughFieldKeepFits(result, 0));
    for (int use = 0; use < 2; use++) ASSERT_NEAR(ValueNearThePole(result, 0, INFINITY), rough, 0);
    ASSERT_NEAR(ValueNearThePole(result, 1, INFINITY), rough + 1, 1e-9);
    ASSERT_NEAR(ValueNearThePole(result, 0, 1e-3), NearAPole(0.99 + 0.5 * I, 0), 1e-3);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

/* Nearly linear, but not harmonic, so no fit has its traces exactly. */
static double GentlyCurved(Point z, int mode) {
  return creal(z) + 2e-3 * creal(z) * cimag(z) + 1e-2 * creal(z) * creal(z) + mode;
}

TEST(CoarseTrianglesAreExactOnTheEdges) {
  LacunaResult result =
      KnownResult(LoadMesh("pegboard", (const char *[]){"size", "44,44", "radius", "0", NULL}), 1, GentlyCurved, 0, 2);
  SCOPED_BY(SamplingDestroy) Sampling sampling = {0};
  SCOPED double *values = NULL;
  SCOPED Point *gradients = NULL;
  ASSERT_OK(SamplingCreate(result->mesh, SamplingResolution(result), &sampling));
  ASSERT_OK(PetscMalloc1(sampling.points.count + 1, &values));
  ASSERT_OK(PetscMalloc1(sampling.points.count + 1, &gradients));
  ASSERT_OK(SamplingEvaluate(&sampling, result, 0, values, gradients));
  assert_int_equal(sampling.points.count, 9 * result->mesh->cellCount);
  for (size_t k = 0; k < sampling.points.count; k++)
    ASSERT_NEAR(values[k], GentlyCurved(sampling.points.items[k], 0), k % 9 == 8 ? 0.02 / 44 : 1e-13);
  ASSERT_OK(LacunaResultDestroy(&result));
}

static double Plane(Point z, int mode) {
  return 2 * creal(z) - 3 * cimag(z) + mode;
}

/* A fan of triangles round the origin. */
static LacunaMesh Wheel(int count) {
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (int k = 0; k <= count; k++)
    ASSERT_OK(
        LacunaMeshAddVertex(mesh, (k < count) * cos(2 * M_PI * k / count), (k < count) * sin(2 * M_PI * k / count)));
  for (int k = 0; k < 2 * count; k++)
    ASSERT_OK(
        LacunaMeshAddEdge(mesh, "line", (PetscInt[]){k % count, k < count ? count : (k + 1) % count}, 0, NULL, NULL));
  for (int k = 0; k < count; k++)
    ASSERT_OK(LacunaMeshAddCell(mesh, 3, (PetscInt[]){k, (k + 1) % count, count + k}, NULL));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  return mesh;
}

TEST(ManyLinearTrianglesAreKeptWholeAndExact) {
  LacunaResult result = KnownResult(Wheel(2000), 1, Plane, 0, 1);
  for (PetscInt edge = 0; edge < result->mesh->edgeCount; edge++) {
    const Point *ends = result->mesh->curves[edge].anchors;
    const size_t first = 2 * (size_t)edge;
    result->firstSpans[edge + 1] = edge + 1;
    result->spans[edge] = (Span){0, 1, 1};
    result->firstTraces[edge + 1] = first + 2;
    result->traces[first] = Plane(ends[0] + ends[1], 0) / 2;
    result->traces[first + 1] = Plane(ends[1] - ends[0], 0) / 2;
  }
  SCOPED_BY(SamplingDestroy) Sampling sampling = {0};
  SCOPED_BY(RoughFieldDestroy) RoughField field = NULL;
  ASSERT_OK(SamplingCreateFor(result, SamplingResolution(result), &sampling));
  ASSERT_OK(RoughFieldCreate(result, &field));
  assert_int_equal(sampling.triangles.count, result->mesh->cellCount);
  for (PetscInt cell = 0; cell < result->mesh->cellCount; cell++) {
    const Point *corners = sampling.points.items + sampling.firstPoints[cell];
    const Point centre = (corners[0] + corners[1] + corners[2]) / 3;
    double value;
    Point gradient;
    ASSERT_NEAR(Cross(corners[1] - corners[0], corners[2] - corners[0]), sin(2 * M_PI / 2000), 1e-14);
    ASSERT_OK(RoughFieldSetCell(field, cell, 0, (Roughness){0, 0}));
    ASSERT_OK(RoughFieldEvaluate(field, 1, &centre, &value, &gradient));
    ASSERT_NEAR(value, Plane(centre, 0), 1e-12);
    ASSERT_NEAR(Length(gradient - PointAt(2, -3)), 0, 1e-11);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST_MAIN(cmocka_unit_test(AKeptFitServesOnlyItsModeAndAccuracy),
          cmocka_unit_test(ManyLinearTrianglesAreKeptWholeAndExact),
          cmocka_unit_test(AFitHasTheSourceAndTheHoleAndIgnoresAConstant),
          cmocka_unit_test(AFitIsUsedOnlyWhereItIsGoodEnough), cmocka_unit_test(CoarseTrianglesAreExactOnTheEdges))
