#include "result/periods.h"

Point PeriodsIntoBox(LacunaMesh mesh, Point point) {
  double shift[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++) {
    const double period = Coordinate(mesh->box.high - mesh->box.low, axis);
    if (mesh->periodic[axis]) shift[axis] = -period * floor(Coordinate(point - mesh->box.low, axis) / period);
  }
  return PointAt(shift[0], shift[1]);
}

int PeriodsBetween(LacunaMesh mesh, Box moving, Box fixed, Point shifts[MOST_SHIFTS]) {
  shifts[0] = 0;
  if (!mesh->periodic[0] && !mesh->periodic[1]) return BoxesMeet(moving, fixed);
  const Point period = mesh->box.high - mesh->box.low;
  double first[2] = {0, 0}, last[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++) {
    if (!mesh->periodic[axis]) continue;
    first[axis] = ceil(Coordinate(fixed.low - moving.high, axis) / Coordinate(period, axis));
    last[axis] = floor(Coordinate(fixed.high - moving.low, axis) / Coordinate(period, axis));
  }
  int count = 0;
  for (int k = 0; k < MOST_SHIFTS && k < (last[0] - first[0] + 1) * (last[1] - first[1] + 1); k++) {
    const int across = (int)fmin(last[0] - first[0] + 1, MOST_SHIFTS), column = k % across, row = k / across;
    const Point shift = PointAt((first[0] + column) * creal(period), (first[1] + row) * cimag(period));
    if (BoxesMeet((Box){moving.low + shift, moving.high + shift}, fixed)) shifts[count++] = shift;
  }
  return count;
}
