#include "problem/axis.h"

/* A drawing's coordinates are often rounded to ten digits. */
static double AxisWidth(LacunaMesh mesh) {
  return 1e-9 * Length(mesh->box.high - mesh->box.low);
}

bool EdgeIsOnAxis(LacunaMesh mesh, PetscInt edge) {
  const Curve *curve = &mesh->curves[edge];
  const double width = AxisWidth(mesh);
  if (curve->closed || fabs(creal(curve->anchors[0])) > width || fabs(creal(curve->anchors[1])) > width) return false;
  return curve->type == CURVE_LINE || creal(CurveBounds(curve).high) <= width;
}

PetscErrorCode AxisCheckMesh(LacunaMesh mesh) {
  REQUIRE(!mesh->periodic[0], "-axisymmetric: x is the radius, and so cannot be periodic");
  REQUIRE(creal(mesh->box.low) >= -AxisWidth(mesh),
          "-axisymmetric: the domain reaches x = %g, across the axis; give only the half with x >= 0",
          creal(mesh->box.low));
  return 0;
}
