/* The Krylov solver of the Nystrom systems. */
#include "cell/nystrom.h"
#include "io/scratch.h"
#include "support/trial.h"

static bool ViewShows(const char *options, const char *words) {
  char text[1024];
  (void)snprintf(text, sizeof text, "%s -nystrom_ksp_view ascii:%s", options, ScratchPath("view.txt"));
  UsePetscOptions(text);
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=2; dirichlet=x*y");
  UsePetscOptions("");
  ASSERT_NEAR(Reported(&trial, "energy"), 2.0 / 3, 1e-8);
  TrialDestroy(&trial);
  (void)snprintf(text, sizeof text, "grep -q '%s' view.txt", words);
  return ScratchRun(text);
}

TEST(ItIsOfTheGmresFamilyAndHasItsOwnPrefix) {
  assert_true(ViewShows("", "KSP Object: (nystrom_)"));
  assert_true(ViewShows("", "type: .*gmres"));
  assert_true(ViewShows("-ksp_type bcgs", "type: .*gmres"));
  assert_true(ViewShows("-nystrom_ksp_type bcgs", "type: bcgs"));
  assert_true(ViewShows("-nystrom_pc_type none", "type: none"));
  assert_true(ViewShows("-nystrom_ksp_type preonly -nystrom_pc_type lu", "type: preonly"));
}

/* The trace is ln|z - zeta| + Re z^2, for the point zeta in the hole. */
static void SampleTrace(const Boundary *boundary, double phi[], double dphi[]) {
  for (int j = 0; j < boundary->count; j++) {
    phi[j] = AT(boundary->lam, j, 0) + creal(boundary->z[j] * boundary->z[j]);
    dphi[j] = AT(boundary->gReal, j, 0) + creal(2 * boundary->z[j] * boundary->w[j]);
  }
}

/* Finds a conjugate on a punctured square. Returns the work of the solve, in LU factorisations. */
static double ConjugateCost(int nodesOnEdge) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  SCOPED_BY(KrylovDestroy) Krylov krylov = NULL;
  LacunaMesh mesh = Loaded("pegboard", "size=1,1");
  const Shape shape = MeshShape(mesh, 0);
  const Frame frame = FrameOfShape(&shape, (double[]){1, 0, 1});
  const Quadrature quadrature = {.tolerance = 1e-8, .kressNodes = nodesOnEdge, .kressSigma = 7};
  const Span span = {0, 1, 2};
  EdgeTraces traces[5];
  Contour contour;
  Panels plan;
  Boundary boundary;
  Nystrom nystrom;
  Harmonics harmonics;
  Dense phi, dphi;
  PetscLogDouble before, after;
  bool solved;
  for (int k = 0; k < 5; k++) traces[k] = (EdgeTraces){.closed = k == 4, .spanCount = 1, .spans = &span};
  ASSERT_OK(KrylovCreate(&krylov));
  ASSERT_OK(ContourCreate(&arena, &shape, &frame, &contour));
  ASSERT_OK(PanelsPlan(&arena, &contour, traces, 2, &quadrature, &plan));
  ASSERT_OK(BoundaryCreate(&arena, &contour, traces, &plan, &quadrature, &boundary));
  ASSERT_OK(NystromCreate(&arena, &boundary, &nystrom));
  ASSERT_OK(DenseTake(&arena, boundary.count, 1, &phi));
  ASSERT_OK(DenseTake(&arena, boundary.count, 1, &dphi));
  SampleTrace(&boundary, phi.values, dphi.values);
  ASSERT_OK(PetscGetFlops(&before));
  ASSERT_OK(NystromExtend(&nystrom, krylov, &arena, phi, dphi, &harmonics, &solved));
  ASSERT_OK(PetscGetFlops(&after));
  assert_true(solved);
  ASSERT_NEAR(harmonics.a.values[0], 1, 1e-8);
  for (int j = 0; j < boundary.count; j++)
    ASSERT_NEAR(harmonics.psi.values[j] - harmonics.psi.values[0],
                cimag(cpow(boundary.z[j], 2) - cpow(boundary.z[0], 2)), 1e-7);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  return (after - before) / (2 * pow(boundary.count, 3) / 3);
}

TEST(OnlySmallCellsAreFactored) {
  ASSERT_NEAR(ConjugateCost(64), 1.1, 0.1);
  assert_true(ConjugateCost(256) < 0.25);
  UsePetscOptions("-nystrom_pc_type lu");
  ASSERT_NEAR(ConjugateCost(256), 1.1, 0.1);
  UsePetscOptions("");
}

/* GMRES makes no progress on a cyclic shift until its last step. */
TEST(ALargeSystemIsFactoredIfIteratingFails) {
  enum { SIZE = 800 };
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  SCOPED_BY(KrylovDestroy) Krylov krylov = NULL;
  Dense matrix, b, x;
  bool solved;
  ASSERT_OK(KrylovCreate(&krylov));
  ASSERT_OK(DenseZeros(&arena, SIZE, SIZE, &matrix));
  ASSERT_OK(KrylovRightSides(&arena, SIZE, 1, &b));
  for (int k = 0; k < SIZE; k++) AT(matrix, (k + 1) % SIZE, k) = 1;
  b.values[0] = 1;
  ASSERT_OK(KrylovSolve(krylov, &arena, matrix, b, &x, &solved));
  assert_true(solved);
  for (int k = 0; k < SIZE; k++) ASSERT_NEAR(x.values[k], k == SIZE - 1, 1e-14);
}

TEST_MAIN(cmocka_unit_test(ItIsOfTheGmresFamilyAndHasItsOwnPrefix), cmocka_unit_test(OnlySmallCellsAreFactored),
          cmocka_unit_test(ALargeSystemIsFactoredIfIteratingFails))
