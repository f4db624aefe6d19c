#include "problem/axis.h"

/* A drawing's coordinates are often rounded to ten digits. */
static double AxisWidth(LacunaMesh mesh) {
  return 1e-9 * Length(mesh->box.high - mesh->box.low);
}

bool PointIsOnAxis(LacunaMesh mesh, Point x) {
  return fabs(creal(x)) <= AxisWidth(mesh);
}

bool EdgeIsOnAxis(LacunaMesh mesh, PetscInt edge) {
  const Curve *curve = &mesh->curves[edge];
  if (curve->closed || !PointIsOnAxis(mesh, curve->anchors[0]) || !PointIsOnAxis(mesh, curve->anchors[1])) return false;
  return curve->type == CURVE_LINE || PointIsOnAxis(mesh, CurveBounds(curve).high);
}

PetscErrorCode AxisCheckMesh(LacunaMesh mesh) {
  REQUIRE(!mesh->periodic[0], "-axisymmetric: x is the radius, and so cannot be periodic");
  REQUIRE(creal(mesh->box.low) >= -AxisWidth(mesh),
          "-axisymmetric: the domain reaches x = %g, across the axis; give only the half with x >= 0",
          creal(mesh->box.low));
  return 0;
}
