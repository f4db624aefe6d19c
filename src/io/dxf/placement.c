#include "io/dxf/placement.h"

static DxfVector Scaled(double factor, DxfVector a) {
  return (DxfVector){factor * a.xy, factor * a.z};
}

static DxfVector Sum(DxfVector a, DxfVector b) {
  return (DxfVector){a.xy + b.xy, a.z + b.z};
}

static DxfVector Normalised(DxfVector a) {
  const double length = hypot(cabs(a.xy), a.z);
  return length > 0 ? (DxfVector){a.xy / length, a.z / length} : (DxfVector){0, 1};
}

DxfVector DxfCross(DxfVector a, DxfVector b) {
  return (DxfVector){I * (a.z * b.xy - b.z * a.xy), Cross(a.xy, b.xy)};
}

DxfVector DxfPlaceVector(const DxfPlacement *placement, DxfVector vector) {
  return Sum(Sum(Scaled(creal(vector.xy), placement->x), Scaled(cimag(vector.xy), placement->y)),
             Scaled(vector.z, placement->z));
}

DxfVector DxfPlacePoint(const DxfPlacement *placement, DxfVector point) {
  return Sum(placement->origin, DxfPlaceVector(placement, point));
}

DxfPlacement DxfCompose(const DxfPlacement *outer, const DxfPlacement *inner) {
  return (DxfPlacement){DxfPlacePoint(outer, inner->origin), DxfPlaceVector(outer, inner->x),
                        DxfPlaceVector(outer, inner->y), DxfPlaceVector(outer, inner->z)};
}

/* The DXF reference's "arbitrary axis algorithm". */
DxfPlacement DxfObjectAxes(DxfGroups entity) {
  const DxfVector z = Normalised(DxfVectorAt(entity, 210));
  const bool nearPole = fabs(creal(z.xy)) < 1.0 / 64 && fabs(cimag(z.xy)) < 1.0 / 64;
  const DxfVector x = Normalised(DxfCross(nearPole ? (DxfVector){I, 0} : (DxfVector){0, 1}, z));
  return (DxfPlacement){.x = x, .y = DxfCross(z, x), .z = z};
}

/* The spacing of an array is turned with the block, but not scaled. */
DxfPlacement DxfInsertion(DxfGroups insert, DxfVector base, int column, int row) {
  const Point turn = DirectionOfDegrees(DxfReal(insert, 50, 0));
  const DxfPlacement axes = DxfObjectAxes(insert);
  DxfPlacement copy = {.origin = DxfVectorAt(insert, 10),
                       .x = {DxfReal(insert, 41, 1) * turn, 0},
                       .y = {DxfReal(insert, 42, 1) * I * turn, 0},
                       .z = {0, DxfReal(insert, 43, 1)}};
  copy.origin.xy += turn * PointAt(column * DxfReal(insert, 44, 0), row * DxfReal(insert, 45, 0));
  copy.origin = DxfPlacePoint(&copy, Scaled(-1, base));
  return DxfCompose(&axes, &copy);
}
