#include "mesh/window.h"

#include "mesh/box_tree.h"

/* A cell then has fewer copies in the window than MOST_SHIFTS allows. */
enum { MOST_PERIODS = 4 };
/* Of the size of the coordinates: a pixel of a smaller window would be lost in their rounding. */
static const double smallestWindow = 1e-10;

PetscErrorCode MeshCheckWindow(LacunaMesh mesh, Box box, Box window) {
  for (int axis = 0; axis < 2; axis++) {
    const double low = Coordinate(window.low, axis), high = Coordinate(window.high, axis);
    REQUIRE(high - low >= smallestWindow * fmax(Length(box.low), Length(box.high)) + smallestWindow * fabs(low),
            "-plot_window is too small to draw");
    if (mesh->periodic[axis])
      REQUIRE(high - low <= MOST_PERIODS * Coordinate(box.high - box.low, axis),
              "-plot_window may span at most %d periods", MOST_PERIODS);
    else
      REQUIRE(low < Coordinate(box.high, axis) && high > Coordinate(box.low, axis),
              "-plot_window %g,%g,%g,%g misses the domain, whose box is %g,%g,%g,%g", creal(window.low),
              cimag(window.low), creal(window.high), cimag(window.high), creal(box.low), cimag(box.low),
              creal(box.high), cimag(box.high));
  }
  return 0;
}
