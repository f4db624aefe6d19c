/* Shapes on a coarse lattice cross, touch and overlap in every way. The areas that they cover once and twice are
 * compared with sums over scan lines. */
#include "mesh/move.h"
#include "mesh/topology.h"
#include "support/scribble.h"
#include "support/testing.h"

enum { SHAPES = 6, LATTICE = 7, SCAN_LINES = 5600, TEXT_SIZE = 2048 };

/* A rectangle or an ellipse, turned about the origin. */
typedef struct {
  bool round;
  Point centre, radii;
} LatticeShape;

typedef struct {
  Point turn;
  LatticeShape shapes[SHAPES];
} LatticeScene;

/* Half the width of a shape at a height, before it is turned; negative above and below it. */
static double HalfWidth(const LatticeShape *shape, double y) {
  const double v = (y - cimag(shape->centre)) / cimag(shape->radii);
  return fabs(v) >= 1 ? -1 : creal(shape->radii) * (shape->round ? sqrt(1 - v * v) : 1);
}

static int Cover(const LatticeScene *scene, Point point) {
  int count = 0;
  for (const LatticeShape *shape = scene->shapes; shape < scene->shapes + SHAPES; shape++)
    count += fabs(creal(point - shape->centre)) < HalfWidth(shape, cimag(point));
  return count;
}

static const char *RegionByCover(Point point, void *context) {
  const LatticeScene *scene = context;
  const int count = Cover(scene, point * conj(scene->turn));
  return count == 1 ? "once" : count == 2 ? "twice" : NULL;
}

static void Scan(const LatticeScene *scene, double areas[SHAPES + 1]) {
  const double step = 2.0 * LATTICE / SCAN_LINES;
  for (int line = 0; line < SCAN_LINES; line++) {
    const double y = -LATTICE / 2.0 + (line + 0.5) * step;
    PetscReal xs[2 * SHAPES];
    for (int k = 0; k < 2 * SHAPES; k++)
      xs[k] = creal(scene->shapes[k / 2].centre) + (k % 2 ? 1 : -1) * HalfWidth(&scene->shapes[k / 2], y);
    ASSERT_OK(PetscSortReal(2 * SHAPES, xs));
    for (int k = 1; k < 2 * SHAPES; k++)
      areas[Cover(scene, PointAt((xs[k - 1] + xs[k]) / 2, y))] += step * (xs[k] - xs[k - 1]);
  }
}

static void Invent(uint64_t seed, LatticeScene *scene, char text[TEXT_SIZE]) {
  const double degrees = seed % 2 ? 0 : (double)(Scramble(seed) % 90);
  scene->turn = cexp(I * degrees * PETSC_PI / 180);
  int length = 0;
  for (int k = 0; k < SHAPES; k++) {
    const uint64_t bits = Scramble(seed * SHAPES + (uint64_t)k + 1);
    const int kind = (int)(bits % 4), a = 1 + (int)((bits >> 8) % 3), b = kind < 2 ? a : 1 + (int)((bits >> 16) % 3);
    const LatticeShape shape = scene->shapes[k] =
        (LatticeShape){kind < 3, PointAt((bits >> 24) % LATTICE, (bits >> 40) % LATTICE), PointAt(a, b)};
    const Point centre = shape.centre * scene->turn;
    length += snprintf(text + length, TEXT_SIZE - (size_t)length, "; %c", "CCEP"[kind]);
    for (int corner = 0; corner < (shape.round ? 1 : 4); corner++) {
      const Point offset = shape.round ? 0 : PointAt(corner % 3 ? a : -a, corner < 2 ? -b : b) * scene->turn;
      length += snprintf(text + length, TEXT_SIZE - (size_t)length, " %.17g %.17g", creal(centre + offset),
                         cimag(centre + offset));
    }
    if (kind < 2) length += snprintf(text + length, TEXT_SIZE - (size_t)length, " %d", a);
    if (kind == 2) length += snprintf(text + length, TEXT_SIZE - (size_t)length, " %d %d %g", a, b, degrees);
  }
}

TEST(FacesCoverWhatTheShapesDo) {
  PetscInt count = 200;
  int failures = 0;
  ASSERT_OK(PetscOptionsGetInt(NULL, NULL, "-scenes", &count, NULL));
  for (PetscInt seed = 0; seed < count; seed++) {
    SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
    SCOPED_BY(DrawingDestroy) Drawing drawing = {0};
    LatticeScene scene;
    char text[TEXT_SIZE];
    double areas[SHAPES + 1] = {0};
    Invent((uint64_t)seed, &scene, text);
    Scan(&scene, areas);
    ASSERT_OK(ScribbleRead(text + 2, &drawing));
    ASSERT_OK(MeshWithOptions("", &mesh));
    const bool made = !MeshFromShapes(mesh, &drawing, RegionByCover, &scene);
    /* A cusp loses a tip of at most its width, 1e-4 of the diagonal, times its length of about 0.3. */
    const double allowed = 0.005;
    if (made && fabs(MeshNumber(mesh, "regions.once.area") - areas[1]) < allowed &&
        fabs(MeshNumber(mesh, "regions.twice.area") - areas[2]) < allowed)
      continue;
    print_error("%d %s: %s\n", (int)seed, text + 2, made ? "wrong areas" : LacunaErrorMessage());
    failures++;
  }
  assert_int_equal(failures, 0);
}

TEST_MAIN(cmocka_unit_test(FacesCoverWhatTheShapesDo))
