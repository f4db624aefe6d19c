#include "io/drawing/map_data.h"

PetscErrorCode MapCloseRing(Pen *pen, long *openRings) {
  *openRings += pen->finish != pen->start;
  return PenClose(pen);
}

/* A place on Earth lies away from (0, 0), and its corners are not at round numbers. */
static bool LooksLikeDegrees(const Drawing *drawing, const char *system, double *latitude) {
  Box box = {drawing->curves->ends[0], drawing->curves->ends[0]};
  bool round = true;
  for (int k = 0; k < drawing->curveCount; k++) {
    const Point end = drawing->curves[k].ends[1];
    box = BoxWith(box, end);
    round &= fabs(remainder(creal(end), 0.01)) + fabs(remainder(cimag(end), 0.01)) < 1e-9;
  }
  const Point middle = (box.low + box.high) / 2;
  *latitude = cimag(middle);
  if (creal(box.low) < -180 || creal(box.high) > 360 || cimag(box.low) < -90 || cimag(box.high) > 90) return false;
  if (system && (strstr(system, "4326") || strstr(system, "CRS84"))) return true;
  return !round && Length(middle) > Length(box.high - box.low);
}

void MapWarn(const char *path, const Drawing *drawing, long openRings, const char *system) {
  double latitude;
  if (openRings)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: rings that do not end where they begin are closed by a straight line (%ld in all)", path, openRings);
  if (drawing->curveCount && LooksLikeDegrees(drawing, system, &latitude))
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: the coordinates look like degrees of longitude and latitude, but are taken as planar. There, a degree "
           "of x is %.2f times as long as one of y; for true shapes and lengths, project the file first, as with "
           "ogr2ogr -t_srs",
           path, cos(latitude * (PETSC_PI / 180)));
}
