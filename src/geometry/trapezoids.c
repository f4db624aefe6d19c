#include "geometry/trapezoids.h"

#include "base/grow.h"
#include "geometry/root.h"

#include <float.h>

/* A whole monotone part of a side, during the sweep. Cuts are numbered by increasing x; slab k follows cut k. */
typedef struct {
  Rail rail;
  bool isRoof;
  int cuts[2];
  int roof, since; /* of a floor: the roof of its unfinished trapezoid or -1, and the cut where that began */
} MonotonePart;

typedef struct {
  double y;
  int piece;
} SlabCrossing;

typedef struct {
  int pieceCount, cutCount;
  size_t pieceCapacity;
  MonotonePart *pieces;
  double *cuts;
  SlabCrossing *crossings;
} TrapezoidSweep;

static void SweepDestroy(TrapezoidSweep *sweep) {
  (void)PetscFree(sweep->pieces);
  (void)PetscFree(sweep->cuts);
  (void)PetscFree(sweep->crossings);
}

Point TrapezoidsLocalPoint(const Trapezoids *trapezoids, const Curve *curve, double t, Point *tangent) {
  const int end = t > 0.5;
  Point offset;
  CurveSample(curve, end, 1, &(double){end ? 1 - t : t}, &offset, tangent);
  *tangent *= conj(trapezoids->axis);
  return (curve->anchors[end] - trapezoids->origin + offset) * conj(trapezoids->axis);
}

typedef struct {
  const Trapezoids *trapezoids;
  const Curve *curve;
  double x;
} Vertical;

static double Overshoot(double t, const void *context) {
  const Vertical *vertical = context;
  Point tangent;
  return creal(TrapezoidsLocalPoint(vertical->trapezoids, vertical->curve, t, &tangent)) - vertical->x;
}

double RailParameter(const Trapezoids *trapezoids, const Rail *rail, double x) {
  if (x <= rail->x[0] || x >= rail->x[1]) return rail->t[x > rail->x[0]];
  if (rail->curve->type == CURVE_LINE)
    return rail->t[0] + (rail->t[1] - rail->t[0]) * (x - rail->x[0]) / (rail->x[1] - rail->x[0]);
  const Vertical vertical = {trapezoids, rail->curve, x};
  return RootBetween(Overshoot, &vertical, rail->t[0], rail->x[0] - x, rail->t[1], rail->x[1] - x);
}

double RailHeight(const Trapezoids *trapezoids, const Rail *rail, double x) {
  Point tangent;
  return cimag(TrapezoidsLocalPoint(trapezoids, rail->curve, RailParameter(trapezoids, rail, x), &tangent));
}

/* The axis follows the longest chord of the outer loop, so that a thin shape is thin in y. */
static void ChooseCoordinates(const Shape *shape, Trapezoids *trapezoids) {
  Point longest = 0;
  for (int side = 0, end = ShapeLoopEnd(shape, 0); side < end; side++) {
    const Curve *curve = ShapeCurve(shape, side);
    for (int k = 0; k < (end == 1 ? 16 : 1); k++) {
      const Point chord = end == 1 ? CurvePoint(curve, k / 32.0) - CurvePoint(curve, k / 32.0 + 0.5)
                                   : curve->anchors[1] - curve->anchors[0];
      if (Length(chord) > 1.001 * Length(longest)) longest = chord;
    }
  }
  trapezoids->origin = ShapeCurve(shape, 0)->anchors[0];
  trapezoids->axis = longest == 0 ? 1 : longest / Length(longest);
}

static PetscErrorCode AddPieces(const Curve *curve, bool reversed, Trapezoids *trapezoids, TrapezoidSweep *sweep) {
  Point tangent, from = TrapezoidsLocalPoint(trapezoids, curve, 0, &tangent);
  double t = 0;
  while (t < 1) {
    const double next = CurveNextTurn(curve, trapezoids->axis, t);
    const Point to = TrapezoidsLocalPoint(trapezoids, curve, next, &tangent);
    const Point middle = TrapezoidsLocalPoint(trapezoids, curve, (t + next) / 2, &tangent);
    trapezoids->box = BoxWith(BoxWith(BoxWith(trapezoids->box, from), middle), to);
    PetscCall(GROW(sweep->pieces, sweep->pieceCapacity, sweep->pieceCount + 1));
    const bool backward = creal(to) < creal(from);
    sweep->pieces[sweep->pieceCount++] =
        (MonotonePart){.rail = backward ? (Rail){curve, {next, t}, {creal(to), creal(from)}}
                                        : (Rail){curve, {t, next}, {creal(from), creal(to)}},
                       .isRoof = backward != reversed,
                       .roof = -1};
    t = next;
    from = to;
  }
  return 0;
}

static int CompareNumbers(const void *a, const void *b) {
  const double first = *(const double *)a, second = *(const double *)b;
  return (first > second) - (first < second);
}

static int LastCutUpTo(const TrapezoidSweep *sweep, double x) {
  int cut = 0;
  for (int above = sweep->cutCount; above - cut > 1;) {
    const int middle = (cut + above) / 2;
    *(sweep->cuts[middle] <= x ? &cut : &above) = middle;
  }
  return cut;
}

/* Ends of pieces whose x differ only by the rounding of the input share a cut. */
static PetscErrorCode PlaceCuts(const Trapezoids *trapezoids, TrapezoidSweep *sweep) {
  const int count = 2 * sweep->pieceCount;
  const double size = Length(trapezoids->box.high - trapezoids->box.low);
  const double rounding = 4 * DBL_EPSILON * (Length(trapezoids->origin) + 4 * size);
  PetscCall(PetscMalloc1(count, &sweep->cuts));
  for (int k = 0; k < count; k++) sweep->cuts[k] = sweep->pieces[k / 2].rail.x[k % 2];
  qsort(sweep->cuts, count, sizeof(double), CompareNumbers);
  double previous = -INFINITY;
  for (int k = 0; k < count; k++) {
    const double x = sweep->cuts[k];
    if (x - previous > rounding) sweep->cuts[sweep->cutCount++] = x;
    previous = x;
  }
  for (int k = 0; k < count; k++)
    sweep->pieces[k / 2].cuts[k % 2] = LastCutUpTo(sweep, sweep->pieces[k / 2].rail.x[k % 2]);
  return 0;
}

static Rail RailBetweenCuts(const Trapezoids *trapezoids, const TrapezoidSweep *sweep, const MonotonePart *piece,
                            const int cuts[2]) {
  Rail rail = piece->rail;
  for (int k = 0; k < 2; k++) {
    if (cuts[k] == piece->cuts[k]) continue;
    rail.x[k] = sweep->cuts[cuts[k]];
    rail.t[k] = RailParameter(trapezoids, &piece->rail, rail.x[k]);
  }
  return rail;
}

static PetscErrorCode FinishTrapezoid(const TrapezoidSweep *sweep, MonotonePart *base, int cut,
                                      Trapezoids *trapezoids) {
  if (base->roof < 0) return 0;
  PetscCall(GROW(trapezoids->items, trapezoids->capacity, trapezoids->count + 1));
  const int cuts[2] = {base->since, cut};
  trapezoids->items[trapezoids->count++] =
      (Trapezoid){{RailBetweenCuts(trapezoids, sweep, base, cuts),
                   RailBetweenCuts(trapezoids, sweep, &sweep->pieces[base->roof], cuts)}};
  base->roof = -1;
  return 0;
}

/* Going up through a slab, floors and roofs alternate. They are sorted apart, so that where a floor and its roof
 * nearly touch, rounding cannot swap them. */
static PetscErrorCode SweepSlab(TrapezoidSweep *sweep, int slab, Trapezoids *trapezoids) {
  const double x = (sweep->cuts[slab] + sweep->cuts[slab + 1]) / 2;
  SlabCrossing *floors = sweep->crossings, *roofs = floors + sweep->pieceCount;
  int floorCount = 0, roofCount = 0;
  for (int k = 0; k < sweep->pieceCount; k++) {
    const MonotonePart *piece = &sweep->pieces[k];
    if (piece->cuts[0] > slab || piece->cuts[1] <= slab) continue;
    *(piece->isRoof ? &roofs[roofCount++] : &floors[floorCount++]) =
        (SlabCrossing){RailHeight(trapezoids, &piece->rail, x), k};
  }
  REQUIRE(floorCount == roofCount, "the boundary of the cell near (%g, %g) is not closed", creal(trapezoids->origin),
          cimag(trapezoids->origin));
  qsort(floors, floorCount, sizeof(SlabCrossing), CompareNumbers);
  qsort(roofs, roofCount, sizeof(SlabCrossing), CompareNumbers);
  for (int k = 0; k < floorCount; k++) {
    MonotonePart *base = &sweep->pieces[floors[k].piece];
    if (base->roof != roofs[k].piece) {
      PetscCall(FinishTrapezoid(sweep, base, slab, trapezoids));
      base->roof = roofs[k].piece;
      base->since = slab;
    }
    if (base->cuts[1] == slab + 1) PetscCall(FinishTrapezoid(sweep, base, slab + 1, trapezoids));
  }
  return 0;
}

PetscErrorCode TrapezoidsCreate(const Shape *shape, Trapezoids *trapezoids) {
  SCOPED_BY(SweepDestroy) TrapezoidSweep sweep = {0};
  *trapezoids = (Trapezoids){0};
  ChooseCoordinates(shape, trapezoids);
  for (int side = 0; side < shape->sideCount; side++)
    PetscCall(AddPieces(ShapeCurve(shape, side), shape->sides[side].reversed, trapezoids, &sweep));
  PetscCall(PlaceCuts(trapezoids, &sweep));
  PetscCall(PetscMalloc1(2 * (size_t)sweep.pieceCount, &sweep.crossings));
  for (int slab = 0; slab + 1 < sweep.cutCount; slab++) PetscCall(SweepSlab(&sweep, slab, trapezoids));
  return 0;
}

void TrapezoidsDestroy(Trapezoids *trapezoids) {
  (void)PetscFree(trapezoids->items);
}
