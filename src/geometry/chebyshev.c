/* With x = 2t - 1, a chebyshev curve is the straight line between its ends plus the sum over k >= 2 of
 * c_k (T_k(x) - 1) for even k and c_k (T_k(x) - x) for odd k. */
#include "geometry/series.h"

#include <float.h>

PetscErrorCode ChebyshevExpand(const CurveDefinition *definition, Expansion *expansion) {
  const int degree = definition->valueCount / 2 + 1;
  REQUIRE(definition->valueCount % 2 == 0, "a chebyshev curve needs x and y for each term");
  REQUIRE(degree <= CURVE_MAX_CHEBYSHEV_DEGREE, "a chebyshev curve has degree %d; the limit is %d", degree,
          CURVE_MAX_CHEBYSHEV_DEGREE);
  PetscCall(ExpansionCreate(false, degree, expansion));
  Point *terms = expansion->terms;
  terms[0] = terms[1] = (definition->ends[1] - definition->ends[0]) / 2;
  for (ptrdiff_t k = degree; k >= 2; k--) {
    terms[k] = PointAt(definition->values[2 * k - 4], definition->values[2 * k - 3]);
    terms[k % 2] -= terms[k];
  }
  /* The terms were made for the ends before those were rounded. */
  expansion->noise = DBL_EPSILON * (Length(definition->ends[0]) + ExpansionSize(expansion));
  return 0;
}
