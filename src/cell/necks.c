/* Necks: narrow places of the cell between a curved side and another. A solution's images in the two sides gather just
 * behind them. */
#include "cell/features.h"

#include "cell/foot.h"

/* A cell lies in the unit disc, so a neck with less curvature than this is a strip, with nothing to gather the images.
 */
static const double leastCurvature = 0.25;
/* Later images are weak unless the contrast is extreme, so a smooth solution feels them this much farther away. Fitted
 * on random discs. */
static const double smoothReach = 1.1;
/* Alternating projections converge slowly in a narrow neck, and need not be repeated in a wide one. */
enum { NARROW_PROJECTIONS = 24, MOST_NECK_STEPS = 200 };

/* Positive where the side bulges into the cell. */
static double Bulge(const ContourSide *side, const Foot *foot) {
  return (side->reversed ? 1 : -1) * cimag(foot->bend) / Length(foot->tangent);
}

/* Reflections across a neck of width g between radii 1/k and 1/k' accumulate sqrt(g^2 + 2 g / (k + k')) from its
 * middle, which is exact for a line and a circle. The first image is no farther than g + 1 / (k + k'). */
static PetscErrorCode AddNeck(Arena *arena, ContourSide *side, const Foot *foot, int other, double width, double bulges,
                              bool smooth) {
  const double radius = 1 / PetscMax(bulges, leastCurvature), curvature = fabs(Bulge(side, foot));
  double reach = sqrt(width * width + 2 * width * radius);
  if (smooth) reach = PetscMin(smoothReach * reach, width + radius);
  if (curvature > 0) reach = asinh(curvature * reach) / curvature;
  return ContourAddFeature(arena, side,
                           (Feature){.t = PointAt(foot->t, reach / Length(foot->tangent)),
                                     .kind = FEATURE_NECK,
                                     .other = other,
                                     .width = width / Length(foot->tangent),
                                     .narrowness = bulges > leastCurvature ? width / radius : INFINITY});
}

/* Alternating projections from a point of `other` to the narrowest place near it. */
static PetscErrorCode DescendToNeck(Arena *arena, const Contour *contour, ContourSide *side, ContourSide *other,
                                    Point from, int projections, bool smooth) {
  Foot here, there = {.z = from};
  for (int step = 0; step < projections; step++) {
    here = FootNearest(contour, side, there.z);
    there = FootNearest(contour, other, here.z);
  }
  if (FootFacesAway(side, &here, there.z)) return 0;
  const double width = Length(here.z - there.z), bulges = Bulge(side, &here) + Bulge(other, &there);
  PetscCall(AddNeck(arena, side, &here, (int)(other - contour->sides), width, bulges, smooth));
  return AddNeck(arena, other, &there, (int)(side - contour->sides), width, bulges, smooth);
}

/* `other` is curved. Descends from each of its samples that is nearer to `side` than those beside it. They are taken at
 * the first call. */
static PetscErrorCode FindBetween(Arena *arena, const Contour *contour, ContourSide *side, ContourSide *other,
                                  Point **samples, bool smooth) {
  if (ContourIsRoundHole(contour, other))
    return DescendToNeck(arena, contour, side, other, other->anchors[0], 1, smooth);
  const int count = ContourSampleCount(other);
  if (!*samples) {
    Point tangent;
    PetscCall(ArenaTake(arena, count + 1, samples));
    for (int k = 0; k <= count; k++) (*samples)[k] = ContourPoint(contour, other, (double)k / count, &tangent);
  }
  const Point *z = *samples;
  double before = INFINITY, current = INFINITY;
  for (int k = 0; k <= count + 1; k++) {
    const double next = k > count ? INFINITY : Length(FootNearest(contour, side, z[k]).z - z[k]);
    const int projections = current < other->speed / count ? NARROW_PROJECTIONS : 1;
    if (k && current <= before && current < next)
      PetscCall(DescendToNeck(arena, contour, side, other, z[k - 1], projections, smooth));
    before = current, current = next;
  }
  return 0;
}

/* Whether the loop that starts at this side is a convex hole of lines and arcs. The cell is nowhere between its sides.
 */
static bool IsConvexHole(const Contour *contour, const ContourSide *first) {
  const double rounding = 1e-9;
  bool convex = first->loop > 0;
  for (const ContourSide *side = first;
       convex && side < contour->sides + contour->sideCount && side->loop == first->loop; side++)
    convex = side->angles[0] > PETSC_PI - rounding && side->angles[1] > PETSC_PI - rounding &&
             (side->curve->type == CURVE_LINE ||
              (side->curve->type == CURVE_ARC && (side->curve->values[0] > 0) == side->reversed));
  return convex;
}

PetscErrorCode ContourFindNecks(Arena *arena, Contour *contour, bool smooth) {
  Point **samples;
  bool convex = false;
  PetscCall(ArenaZeros(arena, contour->sideCount, &samples));
  for (int k = 1; k < contour->sideCount; k++) {
    ContourSide *side = &contour->sides[k];
    if (side->loop != side[-1].loop) convex = IsConvexHole(contour, side);
    for (int j = 0; j < k; j++) {
      ContourSide *other = &contour->sides[j];
      if (side->neighbours[0] == j || side->neighbours[1] == j || (convex && other->loop == side->loop)) continue;
      if (side->curve->type != CURVE_LINE && !ContourIsRoundHole(contour, other))
        PetscCall(FindBetween(arena, contour, other, side, &samples[k], smooth));
      else if (other->curve->type != CURVE_LINE)
        PetscCall(FindBetween(arena, contour, side, other, &samples[j], smooth));
    }
  }
  return 0;
}

/* Walks both ways from a neck, in steps that a panel of the fewest nodes would span, and that grow as panels do. */
static PetscErrorCode ResolveNeck(Arena *arena, const Contour *contour, ContourSide *side, Feature neck) {
  const double widthsInStep = 2, growth = 0.15, middle = creal(neck.t);
  const bool closed = side->curve->closed;
  for (int direction = -1; direction <= 1; direction += 2) {
    double t = middle;
    for (int step = 0; step < MOST_NECK_STEPS && fabs(t - middle) < 0.5 && (closed || (t >= 0 && t <= 1)); step++) {
      const Foot foot = FootAt(contour, side, closed ? t - floor(t) : t);
      const Point across = FootNearest(contour, &contour->sides[neck.other], foot.z).z;
      PetscCall(ContourAddFeature(arena, side, (Feature){.t = FootPreimage(&foot, across), .kind = FEATURE_ACROSS}));
      t += direction *
           PetscMax(widthsInStep * Length(across - foot.z) / Length(foot.tangent), growth * fabs(t - middle));
    }
  }
  return 0;
}

PetscErrorCode ContourResolveNecks(Arena *arena, Contour *contour, double narrow) {
  for (ContourSide *side = contour->sides; side < contour->sides + contour->sideCount; side++)
    for (int k = 0, count = side->featureCount; k < count; k++) {
      if (side->features[k].kind != FEATURE_NECK || side->features[k].narrowness >= narrow) continue;
      side->features[k].narrowness = INFINITY;
      PetscCall(ResolveNeck(arena, contour, side, side->features[k]));
    }
  return 0;
}
