#include "geometry/columns.h"

enum { SURVEY_STEPS = 8 };

RuleColumn ColumnAt(const Trapezoids *trapezoids, const Trapezoid *trapezoid, int leader, double share) {
  const Rail *rail = &trapezoid->rails[leader];
  const double range = rail->t[1] - rail->t[0];
  Point tangent;
  const Point z = TrapezoidsLocalPoint(trapezoids, rail->curve, rail->t[0] + share * range, &tangent);
  const double other = RailHeight(trapezoids, &trapezoid->rails[!leader], creal(z));
  return (RuleColumn){creal(z), leader ? other : cimag(z), leader ? cimag(z) : other, creal(tangent) * range};
}

TrapezoidSize SurveyTrapezoid(const Trapezoids *trapezoids, const Trapezoid *trapezoid) {
  TrapezoidSize survey = {0};
  double slowest = INFINITY;
  for (int k = 0; k < 2; k++) {
    const Rail *rail = &trapezoid->rails[k];
    const bool straight = rail->curve->type == CURVE_LINE;
    const int steps = straight ? 1 : SURVEY_STEPS;
    const double range = rail->t[1] - rail->t[0];
    double length = 0;
    Point previous = 0, tangent;
    for (int j = 0; j <= steps; j++) {
      const Point z = TrapezoidsLocalPoint(trapezoids, rail->curve, rail->t[0] + range * j / steps, &tangent);
      if (j > 0) length += Length(z - previous);
      previous = z;
      if (straight || fabs(creal(tangent) * range) >= slowest) continue;
      slowest = fabs(creal(tangent) * range);
      survey.leader = k;
    }
    survey.length = fmax(survey.length, length);
  }
  for (int j = 0; j <= 2; j++) {
    const RuleColumn column = ColumnAt(trapezoids, trapezoid, survey.leader, j / 2.0);
    survey.height = fmax(survey.height, column.high - column.low);
    survey.area += (column.high - column.low) * column.width * (j == 1 ? 4 : 1) / 6;
  }
  return survey;
}
