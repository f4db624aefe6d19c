/* CPU time to go from a drawing's curves to its faces, and to a mesh, as the holes and segments grow in number. */
#include "mesh/move.h"
#include "mesher/drawing/domain.h"

#include <time.h>

static PetscErrorCode AddLine(Drawing *drawing, Point from, Point to) {
  return DrawingAddCurve(drawing, &(CurveDefinition){CURVE_LINE, .ends = {from, to}});
}

/* A plate with round and square holes in turn. The squares are loose lines that miss each other. */
static PetscErrorCode DrawHoles(int count, Drawing *drawing) {
  const int side = (int)ceil(sqrt(count));
  const Point middle = PointAt(side, side) / 2;
  DrawingBeginPath(drawing, "outline", -1, 0);
  Point reach = middle;
  for (int k = 0; k < 4; k++, reach *= I) PetscCall(AddLine(drawing, middle + reach, middle + I * reach));
  for (int k = 0; k < count; k++) {
    const int row = k / side;
    const double circle[3] = {k % side + 0.5 + 0.1 * sin(k), row + 0.5 + 0.1 * cos(3 * k), 0.25};
    const Point centre = PointAt(circle[0], circle[1]);
    Point corner = 0.3 * cexp(I * k);
    for (int edge = 0; edge < (k % 2 ? 4 : 1); edge++, corner *= I) {
      DrawingBeginPath(drawing, "hole", -1, k);
      PetscCall(k % 2 ? AddLine(drawing, centre + corner, centre + 0.9999 * I * corner)
                      : DrawingAddCurve(drawing, &(CurveDefinition){CURVE_CIRCLE, .valueCount = 3, .values = circle}));
    }
  }
  return 0;
}

/* Bays within bays, down to a few segments. */
static Point ShorePoint(int k, int count) {
  const double angle = 2 * PETSC_PI * (k % count) / count;
  double radius = 1;
  for (int waves = 3; waves < count / 8; waves *= 3) radius += 0.3 / waves * sin(waves * angle + waves);
  return radius * cexp(I * angle);
}

static PetscErrorCode DrawShore(int count, Drawing *drawing) {
  DrawingBeginPath(drawing, "shore", -1, 0);
  for (int k = 0; k < count; k++) PetscCall(AddLine(drawing, ShorePoint(k, count), ShorePoint(k + 1, count)));
  return 0;
}

static PetscErrorCode Time(const char *what, int count, PetscErrorCode (*draw)(int, Drawing *)) {
  SCOPED_BY(DrawingDestroy) Drawing drawing = {0};
  SCOPED_BY(DomainDestroy) Domain domain = {0};
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  PetscCall(draw(count, &drawing));
  PetscCall(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  const clock_t start = clock();
  PetscCall(DomainFromDrawing(&drawing, NULL, &domain));
  DomainDestroy(&domain);
  const clock_t filled = clock();
  PetscBool facesOnly;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-faces_only", &facesOnly));
  if (!facesOnly) PetscCall(MeshFromDrawing(mesh, &drawing));
  const double unit = 1e6 / CLOCKS_PER_SEC / count;
  return PetscPrintf(PETSC_COMM_SELF, "%8d %-8s: %6.1f us each to faces, %6.1f to a mesh of %" PetscInt_FMT " cells\n",
                     count, what, unit * (double)(filled - start), unit * (double)(clock() - filled),
                     mesh->globalCellCount);
}

int main(int argc, char **argv) {
  PetscBool tiny;
  PetscInt most = 100000;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-tiny", &tiny));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-most_holes", &most, NULL));
  for (int count = tiny ? 10 : 1000; count <= (tiny ? 10 : most); count *= 10) {
    PetscCall(Time("holes", count, DrawHoles));
    PetscCall(Time("segments", 10 * count, DrawShore));
  }
  return PetscFinalize();
}
