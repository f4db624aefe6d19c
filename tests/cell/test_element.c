/* One cell's matrices against exact energies, with the nodes as planned and with too few of them. */
#include "cell/element.h"
#include "support/trial.h"

/* A cell with the same single span on each side. */
typedef struct {
  Arena arena;
  LacunaMesh mesh;
  Span span;
  EdgeTraces traces[8];
  ElementRequest request;
  Element element;
} Specimen;

static void SpecimenDestroy(Specimen *specimen) {
  ArenaDestroy(&specimen->arena);
  (void)LacunaMeshDestroy(&specimen->mesh);
}

static void Prepare(LacunaMesh mesh, int degree, Quadrature quadrature, Specimen *specimen) {
  *specimen = (Specimen){.mesh = mesh, .span = {0, 1, degree}};
  const Shape shape = MeshShape(mesh, 0);
  for (int k = 0; k < shape.sideCount; k++)
    specimen->traces[k] =
        (EdgeTraces){.closed = ShapeCurve(&shape, k)->closed, .spanCount = 1, .spans = &specimen->span};
  specimen->request =
      (ElementRequest){shape, FrameOfShape(&shape, (double[]){1, 0, 1}), specimen->traces, .quadrature = quadrature};
}

static PetscErrorCode Build(Specimen *specimen, double nodeFactor) {
  SCOPED_BY(KrylovDestroy) Krylov krylov = NULL;
  char option[64];
  (void)snprintf(option, sizeof option, "-nystrom_node_factor %g", nodeFactor);
  UsePetscOptions(option);
  ASSERT_OK(KrylovCreate(&krylov));
  UsePetscOptions("");
  return ElementBuild(&specimen->arena, krylov, &specimen->request, &specimen->element);
}

/* The energy of the function that is 0 on the outer loop and 1 on the hole, and its error by the misfit. */
static double Capacity(Specimen *specimen, double *error) {
  const Element *element = &specimen->element;
  const int n = element->traceCount;
  double *g, energy = 0;
  MisfitForm form;
  int first = 0;
  for (int k = 0; k < ShapeLoopEnd(&specimen->request.shape, 0); k++)
    first += !specimen->traces[k].closed + TracesCount(&specimen->traces[k]);
  ASSERT_OK(ArenaZeros(&specimen->arena, n, &g));
  for (int i = first; i < n; i++) g[i] = element->constant[i];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) energy += g[i] * AT(element->fluxes, i, j) * g[j];
  ASSERT_OK(MisfitFormCreate(&specimen->arena, &element->misfit, &specimen->arena, &form));
  *error = MisfitFormError(&form, g);
  return energy;
}

/* The ellipses xi = atanh(1 / slenderness) and xi = 1, with foci at -1 and 1. */
static LacunaMesh Confocal(double slenderness, double *capacity) {
  const double inner = atanh(1 / slenderness);
  char json[512];
  (void)snprintf(json, sizeof json,
                 "{'version': 1, 'vertices': [], 'cells': [{'edges': [0, 1]}], 'edges': ["
                 "{'type': 'ellipse', 'center': [0, 0], 'axes': [%.17g, %.17g]},"
                 "{'type': 'ellipse', 'center': [0, 0], 'axes': [%.17g, %.17g]}]}",
                 cosh(1), sinh(1), cosh(inner), sinh(inner));
  *capacity = 2 * PETSC_PI / (1 - inner);
  return Parsed(json, "");
}

/* Its capacity is a ratio of elliptic integrals. */
static LacunaMesh SquareInSquare(double *capacity) {
  *capacity = 10.23409256936805;
  return Sketched("v -2 -2 2 -2 2 2 -2 2 -1 -1 1 -1 1 1 -1 1  l 0 1 2 3 0  l 4 5 6 7 4  c 0 1 2 3 4 5 6 7", NULL);
}

/* Radii 1 and 0.5, and a neck of 0.002. */
static LacunaMesh Eccentric(double *capacity) {
  *capacity = 2 * PETSC_PI / acosh(1 + 0.25 - 0.498 * 0.498);
  return Sketched("o 0 0 1  o 0.498 0 0.5  c 0 1", NULL);
}

static LacunaMesh Example(int number, double *capacity) {
  return number == 0 ? Confocal(30, capacity) : number == 1 ? SquareInSquare(capacity) : Eccentric(capacity);
}

TEST(ASlenderHoleHasItsCapacity) {
  SCOPED_BY(SpecimenDestroy) Specimen specimen;
  double exact, error;
  Prepare(Confocal(60, &exact), 2, (Quadrature){.tolerance = 1e-7}, &specimen);
  ASSERT_OK(Build(&specimen, 1));
  assert_true(specimen.element.passed);
  ASSERT_RELATIVE(Capacity(&specimen, &error), exact, 1e-7);
}

TEST(TheWavesOfADiscAreOrthonormal) {
  SCOPED_BY(SpecimenDestroy) Specimen specimen;
  Prepare(Sketched("o 3 4 2  c 0", NULL), 5, (Quadrature){.tolerance = 1e-12}, &specimen);
  ASSERT_OK(Build(&specimen, 1));
  assert_int_equal(specimen.element.traceCount, 11);
  for (int i = 0; i < 11; i++)
    for (int j = 0; j < 11; j++) ASSERT_NEAR(AT(specimen.element.fluxes, i, j), i == j && i > 0, 1e-13);
}

static double IntegralWithWaves(const Element *element, Dense response, int function) {
  double integral = element->integrals[function];
  for (int i = 0; i < response.rows; i++)
    integral -= element->integrals[response.columns + i] * AT(response, i, function);
  return integral;
}

/* The circle's waves have the matrix K + a' I with a filling of diffusion a'. A mirror leaves their Schur complement.
 */
TEST(AMirrorEliminatesTheWavesOfItsCircle) {
  const double fillings[] = {0, 7, 1e14};
  for (int k = 0; k < 3; k++) {
    SCOPED_BY(SpecimenDestroy) Specimen whole, mirrored;
    const char *sketch = "v 0 0 2 0.2 2.3 1.7 0.1 2  l 0 1 2 3 0  o 0.9 1.1 0.6  c 0 1 2 3 4";
    const Span circle = {0, 1, 60};
    Prepare(Sketched(sketch, NULL), 3, (Quadrature){.tolerance = 1e-11}, &whole);
    Prepare(Sketched(sketch, NULL), 3, (Quadrature){.tolerance = 1e-11}, &mirrored);
    whole.traces[4].spans = mirrored.traces[4].spans = &circle;
    mirrored.traces[4].mirror = true, mirrored.traces[4].transmission = 2 / (1 + fillings[k]);
    ASSERT_OK(Build(&whole, 1));
    ASSERT_OK(Build(&mirrored, 1));
    assert_true(mirrored.element.passed);
    const int n = mirrored.element.traceCount, waves = 2 * circle.degree;
    assert_int_equal(n, 13);
    const Dense all = whole.element.fluxes, block = DenseBlock(all, n, n, waves, waves);
    const Dense response = DenseBlock(all, n, 0, waves, n);
    for (int i = 0; i < waves; i++) AT(block, i, i) += fillings[k];
    assert_true(DenseCholesky(block));
    DenseCholeskySolve(block, response);
    DenseProduct(-1, DenseBlock(all, 0, n, n, waves), response, 1, DenseBlock(all, 0, 0, n, n));
    for (int j = 0; j < n; j++) {
      ASSERT_NEAR(mirrored.element.integrals[j], IntegralWithWaves(&whole.element, response, j), 1e-10);
      for (int i = 0; i < n; i++) ASSERT_NEAR(AT(mirrored.element.fluxes, i, j), AT(all, i, j), 1e-9);
      for (int i = 0; i < waves; i++) ASSERT_NEAR(AT(mirrored.element.mirrorWaves, i, j), -AT(response, i, j), 1e-9);
    }
  }
}

/* Where the tolerance is for every basis function, passing is the claim. */
TEST(ThinnedNodesPassOnlyWhenRight) {
  for (int number = 0; number < 3; number++)
    for (int thinning = 2; thinning <= 4; thinning *= 2) {
      SCOPED_BY(SpecimenDestroy) Specimen specimen;
      double exact, error;
      Prepare(Example(number, &exact), 2, (Quadrature){.tolerance = 1e-6}, &specimen);
      ASSERT_OK(Build(&specimen, 1.0 / thinning));
      assert_true(specimen.element.passed);
      ASSERT_RELATIVE(Capacity(&specimen, &error), exact, 3e-6);
    }
}

/* The limit keeps the cell from mending itself, so the errors are large. */
TEST(TheMisfitShowsTheErrorOfThinnedNodes) {
  for (int number = 0; number < 3; number++)
    for (int thinning = 2; thinning <= 8; thinning *= 2) {
      SCOPED_BY(SpecimenDestroy) Specimen specimen;
      double exact, estimate;
      int functions;
      Prepare(Example(number, &exact), 2, (Quadrature){.tolerance = 1e-7, .smooth = true, .graded = true}, &specimen);
      specimen.request.quadrature.nodeFactor = 1.0 / thinning;
      ASSERT_OK(ElementSize(&specimen.arena, &specimen.request, &specimen.request.nodeLimit, &functions));
      specimen.request.quadrature.nodeFactor = 0;
      ASSERT_OK(Build(&specimen, 1.0 / thinning));
      const double error = fabs(Capacity(&specimen, &estimate) - exact);
      assert_true(estimate > error / 2);
      assert_true(estimate < 1000 * error);
    }
}

TEST(ACellOverItsLimitIsRefusedBeforeItIsBuilt) {
  SCOPED_BY(SpecimenDestroy) Specimen specimen;
  double exact;
  PetscLogDouble before, after;
  Prepare(Confocal(120, &exact), 2, (Quadrature){.tolerance = 1e-7, .smooth = true}, &specimen);
  specimen.request.nodeLimit = 600;
  ASSERT_OK(PetscGetFlops(&before));
  assert_int_equal(Build(&specimen, 1), TOO_MANY_NODES);
  ASSERT_OK(PetscGetFlops(&after));
  assert_true(after == before);
}

/* The trapezoid rule on an ellipse of a : b = s converges like exp(-2 n / s), by the pole across the hole. */
TEST(NodesGrowWithSlenderness) {
  for (int slenderness = 10; slenderness <= 100000; slenderness *= 10) {
    SCOPED_BY(SpecimenDestroy) Specimen specimen;
    double exact;
    int nodes, functions;
    Prepare(Confocal(slenderness, &exact), 2, (Quadrature){.tolerance = 1e-7, .smooth = true}, &specimen);
    ASSERT_OK(ElementSize(&specimen.arena, &specimen.request, &nodes, &functions));
    assert_true(nodes > PetscMin(log(1e7) * slenderness / 2, MAX_CELL_NODES));
  }
}

/* Far from its ends, a strip's energy is that of the difference of its traces over its width. The hat is on the top, so
 * the bottom, which is one span, must place panels by it. */
TEST(AThinCellResolvesTheKinksOfTheSideAcross) {
  const double width = 1e-3;
  const Span spans[] = {{0, 0.3, 1}, {0.3, 0.45, 1}, {0.45, 0.6, 1}, {0.6, 1, 1}};
  SCOPED_BY(SpecimenDestroy) Specimen specimen;
  Prepare(Sketched("p 0 0 1 0 1 0.001 0 0.001", NULL), 1, (Quadrature){.tolerance = 1e-7, .smooth = true}, &specimen);
  int top = 0, first = 0;
  while (cimag(CurvePoint(ShapeCurve(&specimen.request.shape, top), 0.5)) < 0.9 * width) top++, first++;
  specimen.traces[top] = (EdgeTraces){.spanCount = 4, .spans = spans};
  ASSERT_OK(Build(&specimen, 1));
  assert_true(specimen.element.passed);
  assert_int_equal(specimen.element.level, 0);
  /* The integral of hat^2 / width + width hat'^2 / 3. The kinks add the order of (width / 0.15)^3. */
  const Dense fluxes = specimen.element.fluxes;
  ASSERT_RELATIVE(fluxes.values ? AT(fluxes, first + 2, first + 2) : NAN, 0.1 / width + width * 2 / 0.15 / 3, 2e-6);
}

TEST_MAIN(cmocka_unit_test(AThinCellResolvesTheKinksOfTheSideAcross), cmocka_unit_test(ASlenderHoleHasItsCapacity),
          cmocka_unit_test(TheWavesOfADiscAreOrthonormal), cmocka_unit_test(AMirrorEliminatesTheWavesOfItsCircle),
          cmocka_unit_test(ThinnedNodesPassOnlyWhenRight), cmocka_unit_test(TheMisfitShowsTheErrorOfThinnedNodes),
          cmocka_unit_test(ACellOverItsLimitIsRefusedBeforeItIsBuilt), cmocka_unit_test(NodesGrowWithSlenderness))
