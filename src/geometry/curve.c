/* Making, copying out and reversing curves. */
#include "geometry/expression.h"
#include "geometry/series.h"

const char *const curveTypeNames[CURVE_TYPE_COUNT] = {"line",       "arc",    "bezier",  "spline",
                                                      "parametric", "circle", "ellipse", "chebyshev"};

/* Keeps squares of lengths, and their products, far from overflow and underflow. */
static const double largestValue = 1e60, smallestLength = 1e-60;

static PetscErrorCode CheckNumber(const CurveDefinition *definition, double value) {
  REQUIRE(fabs(value) <= largestValue, "the %s has a number that is %s: %g", curveTypeNames[definition->type],
          isfinite(value) ? "too large" : "not finite", value);
  return 0;
}

static PetscErrorCode CheckNumbers(const CurveDefinition *definition, bool closed) {
  REQUIRE(definition->valueCount == 0 || (definition->valueCount > 0 && definition->values),
          "the values of the %s are missing", curveTypeNames[definition->type]);
  for (int k = 0; k < definition->valueCount; k++) PetscCall(CheckNumber(definition, definition->values[k]));
  for (int end = 0; end < 2 && !closed; end++) {
    PetscCall(CheckNumber(definition, creal(definition->ends[end])));
    PetscCall(CheckNumber(definition, cimag(definition->ends[end])));
  }
  return 0;
}

static PetscErrorCode CreateLineOrArc(const CurveDefinition *definition, Curve *curve) {
  const Point start = definition->ends[0], chord = definition->ends[1] - start;
  REQUIRE(Dot(chord, chord) > smallestLength * smallestLength, "the %s has zero length: both ends are at (%g, %g)%s",
          curveTypeNames[curve->type], creal(start), cimag(start),
          curve->type == CURVE_ARC ? "; for a full turn, use a circle" : "");
  if (curve->type == CURVE_LINE) return 0;
  REQUIRE(definition->valueCount == 1, "an arc needs one angle");
  const double angle = curve->values[0] = definition->values[0];
  REQUIRE(angle != 0, "the angle of an arc cannot be 0; for a straight edge, use a line");
  REQUIRE(fabs(angle) < 360, "the angle of an arc must be between -360 and 360 degrees, not %g", angle);
  return 0;
}

static PetscErrorCode CreateCircle(const CurveDefinition *definition, Curve *curve) {
  REQUIRE(definition->valueCount == 3, "a circle needs a center and a radius");
  memcpy(curve->values, definition->values, sizeof curve->values);
  REQUIRE(curve->values[2] > smallestLength, "the radius of a circle must be positive, not %g", curve->values[2]);
  curve->anchors[0] = curve->anchors[1] = PointAt(curve->values[0], curve->values[1]);
  return 0;
}

PetscErrorCode CurveCreate(const CurveDefinition *definition, Curve *curve) {
  const CurveType type = definition->type;
  const bool closed = definition->closed || type == CURVE_CIRCLE || type == CURVE_ELLIPSE;
  *curve = (Curve){.type = type, .closed = closed, .anchors = {definition->ends[0], definition->ends[1]}};
  REQUIRE((unsigned)type < CURVE_TYPE_COUNT, "there is no curve type %d", (int)type);
  REQUIRE(!closed || (type != CURVE_LINE && type != CURVE_ARC && type != CURVE_BEZIER && type != CURVE_CHEBYSHEV),
          "the %s needs two ends", curveTypeNames[type]);
  REQUIRE(type != CURVE_PARAMETRIC || (definition->x && definition->y), "a parametric curve needs x and y");
  PetscCall(CheckNumbers(definition, closed));
  if (type == CURVE_LINE || type == CURVE_ARC) return CreateLineOrArc(definition, curve);
  if (type == CURVE_CIRCLE) return CreateCircle(definition, curve);
  const PetscErrorCode code = SeriesCreate(definition, curve);
  if (code) CurveDestroy(curve);
  return code;
}

void CurveDestroy(Curve *curve) {
  SeriesDestroy(&curve->series);
}

CurveDefinition CurveGetDefinition(const Curve *curve) {
  if (curve->series) return curve->series->definition;
  const int valueCount = curve->type == CURVE_CIRCLE ? 3 : curve->type == CURVE_ARC;
  return (CurveDefinition){.type = curve->type,
                           .closed = curve->closed,
                           .ends = {curve->anchors[0], curve->anchors[1]},
                           .valueCount = valueCount,
                           .values = curve->values};
}

/* Reverses the order of the points, and of any weights after them. Chebyshev terms of odd degree change sign. */
static void ReverseValues(const CurveDefinition *definition, double reversed[]) {
  const int count = definition->valueCount;
  if (definition->type == CURVE_CHEBYSHEV) {
    for (int k = 0; k < count; k++) reversed[k] = k / 2 % 2 ? -definition->values[k] : definition->values[k];
    return;
  }
  const int coordinates = definition->type == CURVE_BEZIER && definition->weighted ? (count - 2) / 3 * 2 : count;
  for (int k = 0; k < count; k++)
    reversed[k] = definition->values[k < coordinates ? (coordinates - 1 - k) ^ 1 : count - 1 - (k - coordinates)];
}

PetscErrorCode CurveReverse(Curve *curve) {
  PetscCheck(!curve->closed, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "a closed curve cannot be reversed");
  CurveDefinition definition = CurveGetDefinition(curve);
  definition.ends[0] = curve->anchors[1];
  definition.ends[1] = curve->anchors[0];
  if (!curve->series) {
    memcpy(curve->anchors, definition.ends, sizeof curve->anchors);
    if (curve->type == CURVE_ARC) curve->values[0] = -curve->values[0];
    return 0;
  }
  SCOPED double *values = NULL;
  SCOPED char *x = NULL, *y = NULL;
  PetscCall(PetscMalloc1(definition.valueCount + 1, &values));
  ReverseValues(&definition, values);
  if (curve->type == CURVE_PARAMETRIC) {
    PetscCall(ExpressionReverse(definition.x, &x));
    PetscCall(ExpressionReverse(definition.y, &y));
  }
  definition.values = values;
  definition.x = x;
  definition.y = y;
  Curve reversed;
  PetscCall(CurveCreate(&definition, &reversed));
  CurveDestroy(curve);
  *curve = reversed;
  return 0;
}
