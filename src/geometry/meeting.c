#include "geometry/meeting.h"

/* Every iteration here starts close to its answer. */
enum { FOOT_STEPS = 4, MOST_STEPS = 24 };
static const double settledStep = 1e-14, firstSecantStep = 1e-6;

static double Confine(const Curve *curve, double t) {
  return curve->closed ? t - floor(t) : fmin(fmax(t, 0), 1);
}

static Point Separation(const CurvePair *pair) {
  return CurvePoint(pair->curves[0], pair->t[0]) - CurvePoint(pair->curves[1], pair->t[1]);
}

double CurvePairAlign(CurvePair *pair) {
  for (int k = 0; k < FOOT_STEPS; k++) {
    const Point tangent = CurveTangent(pair->curves[1], pair->t[1]);
    if (tangent == 0) break;
    pair->t[1] = Confine(pair->curves[1], pair->t[1] + Dot(Separation(pair), tangent) / Dot(tangent, tangent));
  }
  return Length(Separation(pair));
}

/* The test is at two points, since curves that cross three times may well meet halfway. */
bool CurvePairsAdjoin(const CurvePair *a, const CurvePair *b, double tolerance) {
  static const double shares[] = {0.382, 0.618};
  for (int j = 0; j < 2; j++) {
    CurvePair between = *a;
    for (int k = 0; k < 2; k++) {
      const double step = b->t[k] - a->t[k];
      between.t[k] = Confine(a->curves[k], a->t[k] + shares[j] * (a->curves[k]->closed ? remainder(step, 1) : step));
    }
    if (CurvePairAlign(&between) > tolerance) return false;
  }
  return true;
}

static double SineBetween(const CurvePair *pair) {
  const Point a = CurveTangent(pair->curves[0], pair->t[0]), b = CurveTangent(pair->curves[1], pair->t[1]);
  return Cross(a, b) / (Length(a) * Length(b));
}

/* The secant method on the angle between the curves, which gives up where they part by more than `tolerance`. */
static bool FindParallel(CurvePair *pair, double tolerance) {
  CurvePairAlign(pair);
  double sine = SineBetween(pair), step = pair->t[0] < 0.5 ? firstSecantStep : -firstSecantStep;
  for (int k = 0; k < MOST_STEPS && fabs(step) > settledStep && sine != 0; k++) {
    const double t = pair->t[0] + step, before = sine;
    pair->t[0] = Confine(pair->curves[0], t);
    if ((!pair->curves[0]->closed && pair->t[0] != t) || CurvePairAlign(pair) > tolerance) return false;
    sine = SineBetween(pair);
    if (sine == before) return k > 0;
    step *= sine / (before - sine);
  }
  return isfinite(sine) && Length(Separation(pair)) <= tolerance;
}

/* Newton's method. */
static bool FindCrossing(CurvePair *pair, double tolerance) {
  for (int k = 0; k < MOST_STEPS; k++) {
    const Point a = CurveTangent(pair->curves[0], pair->t[0]), b = CurveTangent(pair->curves[1], pair->t[1]);
    const Point gap = Separation(pair);
    const double steps[2] = {Cross(b, gap) / Cross(a, b), Cross(a, gap) / Cross(a, b)};
    if (!isfinite(steps[0] + steps[1])) return false;
    for (int j = 0; j < 2; j++) pair->t[j] = Confine(pair->curves[j], pair->t[j] + steps[j]);
    if (fabs(steps[0]) + fabs(steps[1]) < settledStep) break;
  }
  return Length(Separation(pair)) <= tolerance / 4;
}

CurveRelation CurvePairMeet(CurvePair *pair, double tolerance) {
  const CurvePair start = *pair;
  if (FindParallel(pair, tolerance)) return CURVES_TOUCH;
  *pair = start;
  if (FindCrossing(pair, tolerance) && CurvePairsAdjoin(&start, pair, 2 * tolerance)) return CURVES_CROSS;
  *pair = start;
  return CurvePairAlign(pair) <= tolerance ? CURVES_TOUCH : CURVES_MISS;
}
