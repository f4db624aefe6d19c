#include "mesher/discs/admit.h"

#include "options/value.h"

/* With -overlap merge a refused list is meshed as a drawing, where shapes this close meet. That costs far less than to
 * resolve their gap. */
static double NarrowestGap(LacunaMesh mesh) {
  const double mergedGap = 1e-6;
  return OptionNumber(mesh->given, "overlap") != 0 ? mergedGap : DISC_NARROWEST_GAP;
}

static Point Wrapped(LacunaMesh mesh, Point point) {
  for (int axis = 0; axis < 2; axis++) {
    const double low = Coordinate(mesh->box.low, axis), high = Coordinate(mesh->box.high, axis);
    const double value = Coordinate(point, axis);
    if (!mesh->periodic[axis] || (value >= low && value < high)) continue;
    const double inside = value - (high - low) * floor((value - low) / (high - low));
    point = WithCoordinate(point, axis, inside >= low && inside < high ? inside : low);
  }
  return point;
}

typedef struct {
  const Layout *layout;
  bool isCopy;
  double reach;
} CopySearch;

/* Of a disc's copies, the one to keep is the first that is listed inside the box, or else the first. */
static int64_t Seniority(const PlacedDisc *placed) {
  return placed->disc.line + (placed->listed == placed->disc.centre ? 0 : (int64_t)INT_MAX);
}

static void NoteCopy(int disc, Site other, double distance, void *context) {
  CopySearch *search = context;
  const PlacedDisc *a = &search->layout->discs[disc], *b = &search->layout->discs[other.disc];
  const double radius = a->disc.radius;
  if (Length(a->listed - b->listed) <= distance + radius || a->disc.region != b->disc.region) return;
  if (fabs(radius - b->disc.radius) > DISC_COPY_TOLERANCE * radius || Seniority(a) <= Seniority(b)) return;
  search->isCopy = true;
  search->reach = 0;
}

/* Whether the point comes within `distance` of a periodic side, or passes it by more than minus that. */
static bool IsNearPeriodicSide(LacunaMesh mesh, Point point, double distance) {
  for (int wall = 0; wall < WALL_COUNT; wall++)
    if (mesh->periodic[wall / 2] && WallDistance(mesh->box, wall, point) <= distance) return true;
  return false;
}

static void WarnOfDistant(LacunaMesh mesh, int line) {
  Notify(
      mesh->comm, LACUNA_WARNING,
      "the disc on line %d lies wholly outside the box; it and any like it are moved in by whole periods. Check -box",
      line);
}

void DiscsWarnOfDistant(LacunaMesh mesh, int count, const Disc discs[]) {
  int k = 0;
  while (k < count && !IsNearPeriodicSide(mesh, discs[k].centre, -discs[k].radius)) k++;
  if (k < count) WarnOfDistant(mesh, discs[k].line);
}

PetscErrorCode DiscsListOriginals(LacunaMesh mesh, const Layout *layout, int *count, PlacedDisc originals[],
                                  bool *anyCopies) {
  enum { DISTANT_LINE, NO_COPIES };
  int least[2] = {INT_MAX, true};
  *count = 0;
  for (int k = layout->own.first; k < layout->own.last; k++) {
    const PlacedDisc *placed = &layout->discs[k];
    CopySearch search = {layout, false, DISC_COPY_TOLERANCE / 2};
    if (IsNearPeriodicSide(mesh, placed->listed, placed->disc.radius))
      LayoutVisitNear(layout, k, &search.reach, NoteCopy, &search);
    least[NO_COPIES] &= !search.isCopy;
    if (search.isCopy) continue;
    originals[(*count)++] = *placed;
    if (IsNearPeriodicSide(mesh, placed->listed, -placed->disc.radius))
      least[DISTANT_LINE] = PetscMin(least[DISTANT_LINE], placed->disc.line);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, 2, MPI_INT, MPI_MIN, mesh->comm));
  if (least[DISTANT_LINE] < INT_MAX) WarnOfDistant(mesh, least[DISTANT_LINE]);
  *anyCopies = !least[NO_COPIES];
  return 0;
}

/* How far the point lies beyond the walls of an axis. */
static double Overhang(LacunaMesh mesh, int axis, Point point) {
  if (mesh->periodic[axis]) return 0;
  return fmax(0, -fmin(WallDistance(mesh->box, 2 * axis, point), WallDistance(mesh->box, 2 * axis + 1, point)));
}

static PetscErrorCode CheckCorners(LacunaMesh mesh, const Disc *disc, double tolerance) {
  int covered = 0;
  for (int corner = 0; corner < 4; corner++) {
    const Point at = PointAt(WallPosition(mesh->box, corner % 2), WallPosition(mesh->box, WALL_BOTTOM + corner / 2));
    const double gap = Length(at - disc->centre) - disc->radius;
    REQUIRE(fabs(gap) > tolerance,
            "the circle on line %d passes through the corner (%g, %g) of the box; shrink all radii with "
            "-radius_scale, such as 0.99, or change -box",
            disc->line, creal(at), cimag(at));
    covered += gap < 0;
  }
  REQUIRE(covered < 4, "the disc on line %d covers the whole box; give the right one with -box X0,Y0,X1,Y1",
          disc->line);
  return 0;
}

static PetscErrorCode CheckDisc(LacunaMesh mesh, const Disc *disc, double gap, double rounding) {
  const Box box = mesh->box;
  const double tolerance = gap * disc->radius + fmax(rounding, 1e-13 * disc->radius);
  bool nearWall = false;
  for (int wall = 0; wall < WALL_COUNT; wall++)
    nearWall |= !mesh->periodic[wall / 2] && WallDistance(box, wall, disc->centre) <= disc->radius + tolerance;
  if (!nearWall) return 0;
  const double overhang[2] = {Overhang(mesh, 0, disc->centre), Overhang(mesh, 1, disc->centre)};
  REQUIRE(
      hypot(overhang[0], overhang[1]) < disc->radius - tolerance,
      "the disc on line %d, at (%g, %g), lies outside the box %g,%g,%g,%g; give the right one with -box X0,Y0,X1,Y1",
      disc->line, creal(disc->centre), cimag(disc->centre), creal(box.low), cimag(box.low), creal(box.high),
      cimag(box.high));
  for (int wall = 0; wall < WALL_COUNT; wall++) {
    if (mesh->periodic[wall / 2] || overhang[1 - wall / 2] > tolerance) continue;
    REQUIRE(fabs(WallDistance(box, wall, disc->centre) - disc->radius) > tolerance,
            "the disc on line %d touches the %s wall of the box; shrink all radii with -radius_scale, such as 0.99, "
            "or change -box",
            disc->line, discLabelNames[wall]);
  }
  return mesh->periodic[0] || mesh->periodic[1] ? 0 : CheckCorners(mesh, disc, tolerance);
}

PetscErrorCode DiscsAdmit(LacunaMesh mesh, int count, const Disc discs[], PlacedDisc admitted[]) {
  double largest = 0;
  for (int wall = 0; wall < WALL_COUNT; wall++) largest = fmax(largest, fabs(WallPosition(mesh->box, wall)));
  const double gap = NarrowestGap(mesh);
  for (int k = 0; k < count; k++) {
    admitted[k] = (PlacedDisc){.disc = discs[k], .listed = discs[k].centre};
    admitted[k].disc.centre = Wrapped(mesh, discs[k].centre);
    admitted[k].disc.radius *= mesh->options.radiusScale;
    PetscCall(CheckDisc(mesh, &admitted[k].disc, gap, 0x1p-44 * largest));
  }
  return 0;
}

/* `reach` is the least distance so far, in sums of radii. */
typedef struct {
  const Layout *layout;
  double reach;
  int disc; /* -1 while all are apart */
  Site other;
} ClosestPair;

static void NoteCloser(int disc, Site other, double distance, void *context) {
  ClosestPair *pair = context;
  const double radii = pair->layout->discs[disc].disc.radius + pair->layout->discs[other.disc].disc.radius;
  const double reach = PetscMax(0, distance - pair->layout->resolution) / radii;
  if (reach < pair->reach) *pair = (ClosestPair){pair->layout, reach, disc, other};
}

static PetscErrorCode RefusePair(const ClosestPair *pair, double radiusScale) {
  const Disc *a = &pair->layout->discs[pair->disc].disc, *b = &pair->layout->discs[pair->other.disc].disc;
  const int first = PetscMin(a->line, b->line), second = PetscMax(a->line, b->line);
  const char *verb = pair->reach > 1 - 1e-6 ? "touch" : "overlap";
  const double scale = pair->reach * radiusScale;
  REQUIRE(pair->reach > 0,
          "the discs on lines %d and %d overlap, with the same centre (%g, %g); remove one, as no -radius_scale can "
          "part them",
          first, second, creal(a->centre), cimag(a->centre));
  REQUIRE(a != b, "the disc on line %d and its own periodic image %s; check -box, or use a -radius_scale below %.6g",
          first, verb, scale);
  REFUSE("the discs on lines %d and %d %s%s; a -radius_scale below %.6g shrinks all radii enough to part them, and "
         "-overlap merge joins them",
         first, second, verb, ShiftIsZero(pair->other.shift) ? "" : " across a periodic side", scale);
}

static PetscErrorCode CheckResolved(const Layout *layout) {
  for (int k = layout->own.first; k < layout->own.last; k++) {
    const Disc *disc = &layout->discs[k].disc;
    REQUIRE(disc->radius > 100 * layout->resolution,
            "the radius %g on line %d is too small for double precision beside the size and position of the box",
            disc->radius, disc->line);
  }
  for (int axis = 0; axis < 2; axis++)
    REQUIRE(Coordinate(layout->box.high - layout->box.low, axis) > 100 * layout->resolution,
            "-box is too narrow for double precision beside its position and the largest radius");
  return 0;
}

PetscErrorCode DiscsCheckApart(LacunaMesh mesh, const Layout *layout) {
  PetscCall(ErrorAgree(mesh->comm, CheckResolved(layout)));
  ClosestPair pair = {.layout = layout, .reach = 1 + NarrowestGap(mesh), .disc = -1};
  for (int disc = layout->own.first; disc < layout->own.last; disc++)
    LayoutVisitNear(layout, disc, &pair.reach, NoteCloser, &pair);
  double least;
  PetscCallMPI(MPI_Allreduce(&pair.reach, &least, 1, MPI_DOUBLE, MPI_MIN, mesh->comm));
  return ErrorAgree(mesh->comm,
                    pair.disc >= 0 && pair.reach == least ? RefusePair(&pair, mesh->options.radiusScale) : 0);
}
