#include "mesher/shapes/scene.h"

#include "mesher/discs/admit.h"

/* A longer shape more likely means that the box is wrong. */
enum { MOST_PERIODS_SPANNED = 8 };
/* In a shape's smaller semi-axis: a side that comes nearer to being its tangent grazes it. */
static const double grazingShare = 1e-3;
enum { SIDE_PLACES = 32 };

void SceneDestroy(ShapeScene *scene) {
  (void)PetscFree(scene->shapes.items);
  BoxTreeDestroy(&scene->tree);
}

static PetscErrorCode BuildTree(ShapeScene *scene) {
  BoxTreeClear(&scene->tree);
  for (size_t k = 0; k < scene->shapes.count; k++) {
    const ListedEllipse *shape = &scene->shapes.items[k];
    const Box bounds = EllipseBounds(shape);
    const double margin = DISC_NARROWEST_GAP * shape->disc.radius;
    PetscCall(BoxTreeAdd(&scene->tree, BoxAround(bounds.low, bounds.high, margin), (PetscInt)k));
  }
  return BoxTreeBuild(&scene->tree);
}

/* How near a side at `place`, or an image of it, comes to being a tangent of any shape. */
static double Clearance(const ShapeScene *scene, int axis, double place, double period, double *radius) {
  double least = INFINITY;
  for (const ListedEllipse *shape = scene->shapes.items; shape < scene->shapes.items + scene->shapes.count; shape++) {
    const Box bounds = EllipseBounds(shape);
    const double own = shape->disc.radius * shape->elongation.ratio;
    const double clearance = fmin(fabs(remainder(Coordinate(bounds.low, axis) - place, period)),
                                  fabs(remainder(Coordinate(bounds.high, axis) - place, period))) /
                             own;
    if (clearance < least) least = clearance, *radius = own;
  }
  return least;
}

static double ClearSide(const ShapeScene *scene, int axis, double place, double period) {
  double radius = 0, other, move = 0, best = Clearance(scene, axis, place, period, &radius);
  if (best > grazingShare) return 0;
  for (int k = 1; k <= SIDE_PLACES; k++) {
    const double trial = 2 * grazingShare * k * radius,
                 clearance = Clearance(scene, axis, place + trial, period, &other);
    if (clearance > best) best = clearance, move = trial;
  }
  return move;
}

Point SceneClearPeriodicSides(const ShapeScene *scene, Box box, const bool periodic[2]) {
  double moves[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++)
    if (periodic[axis])
      moves[axis] = ClearSide(scene, axis, Coordinate(box.low, axis), Coordinate(box.high - box.low, axis));
  return PointAt(moves[0], moves[1]);
}

/* For each image, the index of its shape in the list. */
typedef LIST_OF(size_t) ImageOrigins;

static PetscErrorCode AddImages(ShapeScene *scene, const ListedEllipse *shape, Box box, const bool periodic[2]) {
  const Box bounds = EllipseBounds(shape);
  const Point period = box.high - box.low;
  double first[2] = {0, 0}, last[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++) {
    if (!periodic[axis]) continue;
    first[axis] = ceil(Coordinate(box.low - bounds.high, axis) / Coordinate(period, axis) - DISC_NARROWEST_GAP);
    last[axis] = floor(Coordinate(box.high - bounds.low, axis) / Coordinate(period, axis) + DISC_NARROWEST_GAP);
    REQUIRE(last[axis] - first[axis] <= MOST_PERIODS_SPANNED,
            "the shape on line %d spans more than %d periods; give the right box with -box X0,Y0,X1,Y1",
            shape->disc.line, MOST_PERIODS_SPANNED);
  }
  for (int i = 0; i <= last[0] - first[0]; i++)
    for (int j = 0; j <= last[1] - first[1]; j++) {
      ListedEllipse image = *shape;
      image.disc.centre += PointAt((first[0] + i) * creal(period), (first[1] + j) * cimag(period));
      LIST_APPEND(&scene->shapes, image);
    }
  return 0;
}

/* Whether an earlier row gives the same shape as this image does, from another period. */
static bool IsRepeat(ShapeScene *scene, size_t image, const ListedEllipse listed[], const size_t origins[]) {
  const ListedEllipse *a = &scene->shapes.items[image];
  const double radius = a->disc.radius * a->elongation.ratio;
  BoxTreeSearch(&scene->tree, (Box){a->disc.centre, a->disc.centre});
  for (const PetscInt *other = scene->tree.found; other < scene->tree.found + scene->tree.foundCount; other++) {
    const ListedEllipse *b = &scene->shapes.items[*other];
    if (origins[*other] < origins[image] && a->disc.region == b->disc.region &&
        Length(a->disc.centre - b->disc.centre) <= DISC_COPY_TOLERANCE * radius &&
        Length(listed[origins[image]].disc.centre - listed[origins[*other]].disc.centre) > radius &&
        EllipsesMismatch(a, b) <= DISC_COPY_TOLERANCE)
      return true;
  }
  return false;
}

PetscErrorCode SceneArrange(ShapeScene *scene, Box box, const bool periodic[2]) {
  if (!periodic[0] && !periodic[1]) return BuildTree(scene);
  SCOPED ListedEllipse *listed = scene->shapes.items;
  SCOPED ImageOrigins origins = {0};
  SCOPED bool *repeats = NULL;
  const size_t count = scene->shapes.count;
  memset(&scene->shapes, 0, sizeof scene->shapes);
  PetscCall(PetscCalloc1(count, &repeats));
  for (size_t k = 0; k < count; k++) {
    PetscCall(AddImages(scene, &listed[k], box, periodic));
    while (origins.count < scene->shapes.count) LIST_APPEND(&origins, k);
  }
  PetscCall(BuildTree(scene));
  for (size_t k = 0; k < origins.count; k++) repeats[origins.items[k]] |= IsRepeat(scene, k, listed, origins.items);
  scene->shapes.count = 0;
  for (size_t k = 0; k < origins.count; k++)
    if (!repeats[origins.items[k]]) scene->shapes.items[scene->shapes.count++] = scene->shapes.items[k];
  return BuildTree(scene);
}

static PetscErrorCode RefusePair(const Disc *a, const Disc *b, double contact, bool merge, double radiusScale) {
  const char *verb = contact > 1 - 1e-6 ? "touch" : "overlap";
  REQUIRE(a->line != b->line,
          "the shape on line %d and its own periodic image %s; check -box, or use -overlap merge or a -radius_scale "
          "below %.6g",
          a->line, verb, contact * radiusScale);
  REQUIRE(!merge && a->region == b->region,
          "the shapes on lines %d and %d %s, and are of different regions, which -overlap merge does not join; a "
          "-radius_scale below %.6g shrinks all shapes enough to part them",
          a->line, b->line, verb, contact * radiusScale);
  REFUSE("the shapes on lines %d and %d %s; a -radius_scale below %.6g shrinks all shapes enough to part them, and "
         "-overlap merge joins them",
         a->line, b->line, verb, contact * radiusScale);
}

PetscErrorCode SceneCheckApart(ShapeScene *scene, bool merge, double radiusScale) {
  const ListedEllipse *shapes = scene->shapes.items, *worst[2] = {NULL, NULL};
  double least = merge ? 1 - DISC_NARROWEST_GAP : 1 + DISC_NARROWEST_GAP;
  for (const ListedEllipse *a = shapes; a < shapes + scene->shapes.count && least > 0; a++) {
    BoxTreeSearch(&scene->tree, EllipseBounds(a));
    for (PetscInt k = 0; k < scene->tree.foundCount; k++) {
      const ListedEllipse *b = &shapes[scene->tree.found[k]];
      if (b <= a || (merge && a->disc.region == b->disc.region)) continue;
      const double contact = EllipsesContactScale(a, b);
      if (contact < least) least = contact, worst[0] = a, worst[1] = b;
    }
  }
  return worst[0] ? RefusePair(&worst[0]->disc, &worst[1]->disc, least, merge, radiusScale) : 0;
}

const ListedEllipse *SceneShapeAt(ShapeScene *scene, Point point) {
  BoxTreeSearch(&scene->tree, (Box){point, point});
  for (PetscInt k = 0; k < scene->tree.foundCount; k++)
    if (EllipseHolds(&scene->shapes.items[scene->tree.found[k]], point))
      return &scene->shapes.items[scene->tree.found[k]];
  return NULL;
}
