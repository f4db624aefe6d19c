/* Finds the singularities near each side of a cell. */
#include "cell/contour.h"

/* A point of a side, with its first derivative and the ratio of its second to its first. */
typedef struct {
  double t;
  Point z, tangent, bend;
} Foot;

static Foot FootAt(const Contour *contour, const ContourSide *side, double t) {
  Foot foot = {.t = t};
  const bool straight = side->curve->type == CURVE_LINE;
  /* A curve's speed may vanish at its very end. */
  if (!straight && !side->curve->closed) foot.t = PetscClipInterval(t, 1e-4, 1 - 1e-4);
  foot.z = ContourPoint(contour, side, foot.t, &foot.tangent);
  if (straight) return foot;
  const double step = foot.t < 0.5 ? 1e-5 : -1e-5;
  Point next;
  (void)ContourPoint(contour, side, foot.t + step, &next);
  foot.bend = (next - foot.tangent) / (step * foot.tangent);
  return foot;
}

static Foot NearestFoot(const Contour *contour, const ContourSide *side, Point z) {
  if (side->curve->type == CURVE_LINE) {
    const Point along = side->anchors[1] - side->anchors[0];
    return FootAt(contour, side, PetscClipInterval(Dot(z - side->anchors[0], along) / Dot(along, along), 0, 1));
  }
  Foot foot = FootAt(contour, side, CurveClosest(side->curve, FrameInverse(&contour->frame, z)));
  /* An anisotropic frame moves the closest point. */
  for (int step = 0; step < 8; step++) {
    const double speed = Length(foot.tangent), distance = Length(z - foot.z);
    const double slide = Dot(z - foot.z, foot.tangent) / speed;
    if (fabs(slide) <= 0.05 * distance) break;
    double t = foot.t + slide / (speed + distance * Length(foot.bend));
    t = side->curve->closed ? t - floor(t) : PetscClipInterval(t, 0, 1);
    const Foot next = FootAt(contour, side, t);
    if (Length(z - next.z) >= distance) break;
    foot = next;
  }
  return foot;
}

/* The complex parameter of z, by the model z(t) = z + tangent (exp(bend dt) - 1) / bend, which is exact for arcs. */
static Point Preimage(const Foot *foot, Point z) {
  const Point step = (z - foot->z) / foot->tangent, growth = 1 + foot->bend * step;
  if (Length(growth - 1) < 1e-2) return foot->t + step;
  return foot->t + PointAt(log(PetscMax(Length(growth), 1e-3)), carg(growth)) / foot->bend;
}

static PetscErrorCode AddFeature(Arena *arena, ContourSide *side, FeatureKind kind, Point t) {
  PetscCall(ArenaGrow(arena, side->featureCount, &side->featureCapacity, &side->features));
  side->features[side->featureCount++] = (Feature){.t = t, .kind = kind};
  return 0;
}

static PetscErrorCode AddPoint(Arena *arena, const Contour *contour, ContourSide *side, FeatureKind kind, Point z) {
  const Foot foot = NearestFoot(contour, side, z);
  return AddFeature(arena, side, kind, Preimage(&foot, z));
}

/* Positive where the side bulges into the cell. */
static double Bulge(const ContourSide *side, const Foot *foot) {
  return (side->reversed ? 1 : -1) * cimag(foot->bend) / Length(foot->tangent);
}

static bool LiesOutside(const ContourSide *side, const Foot *foot, Point z) {
  const double left = (side->reversed ? -1 : 1) * Cross(foot->tangent, z - foot->z);
  return left < -0.2 * Length(foot->tangent) * Length(z - foot->z);
}

/* Reflections across a neck of width g between radii 1/k and 1/k' accumulate sqrt(g^2 + 2 g / (k + k')) from its
 * middle, which is exact for a line and a circle. Later images are weak unless the contrast is extreme, so a smooth
 * solution feels a distance between that one and the first image's. */
static PetscErrorCode AddNeck(Arena *arena, ContourSide *side, const Foot *foot, int other, double gap, double bulges,
                              bool smooth) {
  const double radius = 1 / PetscMax(bulges, 0.25);
  double reach = sqrt(gap * gap + 2 * gap * radius);
  if (smooth) reach = PetscMin(1.1 * reach, gap + radius);
  const double curvature = fabs(Bulge(side, foot));
  if (curvature * reach > 1e-3) reach = asinh(curvature * reach) / curvature;
  PetscCall(AddFeature(arena, side, FEATURE_GAP, PointAt(foot->t, reach / Length(foot->tangent))));
  side->features[side->featureCount - 1].other = other;
  side->features[side->featureCount - 1].narrowness = bulges > 0.25 ? gap / radius : INFINITY;
  return 0;
}

/* Alternating projections from a point of `other` to the narrowest place near it. */
static PetscErrorCode DescendToNeck(Arena *arena, const Contour *contour, ContourSide *side, ContourSide *other,
                                    Point from, int steps, bool smooth) {
  Foot here, there = {.z = from};
  for (int step = 0; step < steps; step++) {
    here = NearestFoot(contour, side, there.z);
    there = NearestFoot(contour, other, here.z);
  }
  if (LiesOutside(side, &here, there.z)) return 0;
  const double gap = Length(here.z - there.z), bulges = Bulge(side, &here) + Bulge(other, &there);
  PetscCall(AddNeck(arena, side, &here, (int)(other - contour->sides), gap, bulges, smooth));
  return AddNeck(arena, other, &there, (int)(side - contour->sides), gap, bulges, smooth);
}

static bool IsRound(const Contour *contour, const ContourSide *side) {
  const double *m = contour->frame.matrix;
  return side->curve->type == CURVE_CIRCLE && side->loop > 0 &&
         fabs(m[0] - m[3]) + fabs(m[1] + m[2]) < 1e-6 * (fabs(m[0]) + fabs(m[1]));
}

/* `other` is curved. */
static PetscErrorCode FindNecks(Arena *arena, const Contour *contour, ContourSide *side, ContourSide *other,
                                bool smooth) {
  if (IsRound(contour, other)) return DescendToNeck(arena, contour, side, other, other->anchors[0], 1, smooth);
  const int count = 8 + 2 * CurveDegree(other->curve, 1e-3);
  double before = INFINITY, current = INFINITY;
  Point previous = 0;
  for (int k = 0; k <= count + 1; k++) {
    Point tangent, z = ContourPoint(contour, other, PetscMin(1.0, (double)k / count), &tangent);
    const double next = k > count ? INFINITY : Length(NearestFoot(contour, side, z).z - z);
    if (k && current <= before && current < next)
      PetscCall(DescendToNeck(arena, contour, side, other, previous, current < other->speed / count ? 24 : 1, smooth));
    before = current, current = next, previous = z;
  }
  return 0;
}

static bool AreNeighbours(const ContourSide *side, int other) {
  return side->neighbours[0] == other || side->neighbours[1] == other;
}

/* Whether `distance` from z to a neighbour is what the angle at their vertex explains; panels.c models that. */
static bool IsInWedge(const ContourSide *side, int other, Point z, double distance) {
  for (int end = 0; end < 2; end++) {
    const double opening = PetscMin(2 * PETSC_PI - side->angles[end], PETSC_PI / 2);
    if (side->neighbours[end] == other && distance >= 0.7 * sin(opening) * Length(z - side->anchors[end])) return true;
  }
  return false;
}

/* Walks along a side in steps of the width of the gap outside it. */
static PetscErrorCode FindOpposite(Arena *arena, const Contour *contour, int index) {
  ContourSide *side = &contour->sides[index];
  for (double t = 0.01; t < 1;) {
    const Foot foot = FootAt(contour, side, t);
    double width = INFINITY;
    Point opposite = 0;
    for (int k = 0; k < contour->sideCount; k++) {
      if (k == index || contour->sides[k].loop != side->loop) continue;
      const Point z = NearestFoot(contour, &contour->sides[k], foot.z).z;
      const double distance = Length(z - foot.z);
      if (distance < width && LiesOutside(side, &foot, z) && !IsInWedge(side, k, foot.z, distance))
        width = distance, opposite = z;
    }
    if (isfinite(width)) PetscCall(AddFeature(arena, side, FEATURE_OPPOSITE, Preimage(&foot, opposite)));
    t += PetscClipInterval(width / Length(foot.tangent), 5e-4, 0.07);
  }
  return 0;
}

/* Walks both ways from a neck until it has widened. */
static PetscErrorCode ResolveNeck(Arena *arena, const Contour *contour, ContourSide *side, Feature neck) {
  for (int direction = -1; direction <= 1; direction += 2) {
    double t = creal(neck.t);
    for (int step = 0; step < 200 && fabs(t - creal(neck.t)) < 0.5 && (side->curve->closed || (t >= 0 && t <= 1));
         step++) {
      const Foot foot = FootAt(contour, side, side->curve->closed ? t - floor(t) : t);
      const Point across = NearestFoot(contour, &contour->sides[neck.other], foot.z).z;
      const double width = Length(across - foot.z) / Length(foot.tangent);
      PetscCall(AddFeature(arena, side, FEATURE_ACROSS, Preimage(&foot, across)));
      t += direction * PetscMax(2 * width, 0.15 * fabs(t - creal(neck.t)));
    }
  }
  return 0;
}

PetscErrorCode ContourResolveNecks(Arena *arena, Contour *contour, double narrow) {
  for (ContourSide *side = contour->sides; side < contour->sides + contour->sideCount; side++)
    for (int k = 0, count = side->featureCount; k < count; k++) {
      if (side->features[k].kind != FEATURE_GAP || side->features[k].narrowness >= narrow) continue;
      side->features[k].narrowness = INFINITY;
      PetscCall(ResolveNeck(arena, contour, side, side->features[k]));
    }
  return 0;
}

static bool IsConvexPolygon(const Contour *contour, int loop) {
  for (int k = 0; k < contour->sideCount; k++) {
    const ContourSide *side = &contour->sides[k];
    if (side->loop == loop && (side->curve->type != CURVE_LINE || side->angles[side->reversed] > 1.1 * PETSC_PI))
      return false;
  }
  return true;
}

static PetscErrorCode FindVertices(Arena *arena, const Contour *contour, ContourSide *side, bool smooth) {
  for (int k = 0; k < contour->sideCount; k++) {
    const ContourSide *other = &contour->sides[k];
    const Point vertex = other->anchors[other->reversed];
    if (other->curve->closed || (smooth && other->angles[other->reversed] < 1.1 * PETSC_PI)) continue;
    if (side->curve->closed || (vertex != side->anchors[0] && vertex != side->anchors[1]))
      PetscCall(AddPoint(arena, contour, side, FEATURE_VERTEX, vertex));
  }
  return 0;
}

PetscErrorCode ContourFindFeatures(Arena *arena, Contour *contour, bool smooth) {
  const bool convex = IsConvexPolygon(contour, 0);
  for (int k = 0; k < contour->sideCount; k++) {
    ContourSide *side = &contour->sides[k];
    for (int hole = 0; hole < contour->holeCount; hole++)
      if (side->loop != hole + 1 || !IsRound(contour, side))
        PetscCall(AddPoint(arena, contour, side, FEATURE_POLE, contour->holePoints[hole]));
    PetscCall(FindVertices(arena, contour, side, smooth));
    if (!side->curve->closed && (side->loop || !convex)) PetscCall(FindOpposite(arena, contour, k));
    for (int j = 0; j < k; j++) {
      ContourSide *other = &contour->sides[j];
      if (AreNeighbours(side, j)) continue;
      if (side->curve->type != CURVE_LINE && !IsRound(contour, other))
        PetscCall(FindNecks(arena, contour, other, side, smooth));
      else if (other->curve->type != CURVE_LINE)
        PetscCall(FindNecks(arena, contour, side, other, smooth));
    }
  }
  return 0;
}
