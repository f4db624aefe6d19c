#include "io/drawn.h"
#include "mesher/shapes/ellipse.h"
#include "support/scribble.h"

#define ROUND_SHEET "CURVEPOLYGON (CIRCULARSTRING (-1 0, 1 0, -1 0))"

static LacunaMesh mesh;

static PetscErrorCode Load(const char *text, const char *options) {
  char line[512];
  (void)snprintf(line, sizeof line, options, ScratchText("sheet.wkt", ROUND_SHEET));
  PetscCall(MeshWithOptions(line, &mesh));
  (void)ScratchWarnings();
  return LacunaMeshLoad(mesh, ScratchText("list.dat", text));
}

/* What two discs of radius r share, with their centres d apart. */
static double Lens(double r, double d) {
  return 2 * r * r * acos(d / (2 * r)) - d / 2 * sqrt(4 * r * r - d * d);
}

TEST(ListsGiveTheirAreasAndLengths) {
  const struct {
    const char *text, *options, *key;
    double value;
  } cases[] = {
      {"x,y,a,b,angle\n.5,.5,.1,.3,30\n", "", "area", 1 - 0.03 * PI},
      {"x,y,a,b,angle\n.5,0,.3,.1,90\n", "", "labels.bottom.length", 0.8},
      {"x,y,a,b,angle (rad)\n.5,0,.1,.3,1.5707963267948966\n", "", "labels.bottom.length", 0.4},
      {"x,y,a,b,phase\n5,5,2,1,glass\n", "box=0,0,1,1 scale=0.1 radius_scale=0.5", "regions.glass.area", 0.005 * PI},
      {" ,Label,Area,X,Y\n1,a.tif,0.125,.5,.5\n", "", "labels.holes.length", sqrt(0.5 * PI)},
      /* At 45 degrees, a quarter of an ellipse between the axes x and y is a b atan(b / a) or a b atan(a / b). */
      {"x,y,a,b,angle\n0,0,.4,.2,45\n", "", "area", 1 - 0.08 * atan(2)},
      {"X,Y,Major,Minor,Angle\n0,0,.8,.4,45\n", "", "area", 1 - 0.08 * atan(0.5)},
      {"x,y,r,label\n.3,.5,.1,live\n.7,.5,.2,\n", "", "labels.live.length", 0.2 * PI},
      {"x,y,r,label,material\n0,.5,.1,live,copper\n", "", "labels.live.length", 0.1 * PI},
      {"x,y,r\n.3,.5,.1\n", "discs=inclusions", "labels.interfaces.length", 0.2 * PI},
      {"x,y,r\n.25,.5,.1\n.75,.5,.1\n", "overlap=merge", "cells", 2},
      {"x,y,r\n.4,.5,.2\n.6,.5,.2\n.4,.5,.2\n.4,.5,.1\n", "overlap=merge", "area", 1 - 0.08 * PI + Lens(0.2, 0.2)},
      {"x,y,r\n.4,.5,.2\n.6,.5,.2\n", "overlap=merge discs=inclusions", "labels.interfaces.length", 0.8 * PI * 2 / 3},
      {"x,y,r\n.1,.5,.2\n.9,.5,.2\n", "overlap=merge periodic=x", "area", 1 - 0.08 * PI + Lens(0.2, 0.2)},
      {"x,y,a,b,angle\n.02,.03,.3,.1,20\n1.02,.03,.3,.1,200\n", "periodic=x,y discs=inclusions",
       "regions.inclusions.area", 0.03 * PI},
      {"x,y,a,b\n.2,.1,.2,.1\n", "periodic=x,y discs=inclusions", "regions.matrix.area", 1 - 0.02 * PI},
      {"x,y,r\n.3,0,.2\n5,5,.2\n", "outline=%s", "regions.matrix.area", 0.96 * PI},
      {"x,y,r\n1,0,1\n", "outline=%s scale=2", "area", 4 * (PI - Lens(1, 1))}};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    ASSERT_OK(Load(cases[k].text, cases[k].options));
    const double value = MeshNumber(mesh, cases[k].key);
    if (fabs(value - cases[k].value) > 1e-10) fail_msg("%s gives %s = %.12g", cases[k].text, cases[k].key, value);
  }
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(TouchingShapesMerge) {
  static const double gaps[] = {0, 1e-12, -1e-12, 1e-8, -1e-8, 1e-5, -1e-5};
  for (size_t k = 0; k < 4 * COUNT_OF(gaps); k++) {
    const double minor = k % 2 ? 0.1 : 0.2;
    char text[128];
    (void)snprintf(text, sizeof text, "x,y,a,b\n.3,.5,.2,%g\n%.17g,.5,.2,%g\n", minor, 0.7 + gaps[k / 4], minor);
    ASSERT_OK(Load(text, k / 2 % 2 ? "overlap=merge" : "overlap=merge discs=inclusions"));
    ASSERT_NEAR(MeshNumber(mesh, "regions.matrix.area"), 1 - 0.4 * minor * PI, 1e-5);
  }
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(ContactIsExact) {
  const Point along = cexp(I * PI / 6);
  const ListedEllipse first = EllipseOfDisc((Disc){.radius = 3}, (Elongation){0.2, 30});
  const ListedEllipse across = EllipseOfDisc((Disc){.centre = 2 * along, .radius = 2}, (Elongation){0.5, 120});
  const ListedEllipse beside =
      EllipseOfDisc((Disc){.centre = along * PointAt(3.6, 0.96), .radius = 3}, (Elongation){0.2, 30});
  ASSERT_NEAR(EllipsesContactScale(&first, &across), 0.5, 1e-13);
  ASSERT_NEAR(EllipsesContactScale(&first, &beside), 1, 1e-13);
}

TEST(AssumptionsAreSaid) {
  static const char *const cases[][3] = {
      {"x,y,z,r,r2,Fibre type,note\n.5,.5,0,.1,1,a,b\n", "", "the columns \"z\", \"r2\", \"Fibre type\" are ignored"},
      {"x,y,r\n.01,.02,.005\n", "", "corner of the default box"},
      {"x,y,a,b,angle\n.5,.5,.2,.1,0.785\n", "", "if they are radians"},
      {"x,y,r\n0,0,.1\n3,0,.1\n", "outline=%s", "1 of 2 shapes have their centres outside"},
      {"x,y,r,id\n.01,.02,.005,1\n", "box=0,0,1,1", NULL},
      {" ,Area,Mean,X,Y,Width,Major,Minor,Angle\n1,1,1,.5,.5,1,.2,.1,40\n", "", NULL}};
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    ASSERT_OK(Load(cases[k][0], cases[k][1]));
    const char *said = ScratchWarnings();
    if (cases[k][2] && !rank ? !strstr(said, cases[k][2]) : *said) fail_msg("%s gives \"%s\"", cases[k][0], said);
  }
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(FaultsAreRefusedWithTheirLines) {
  static const char *const cases[][3] = {
      {"x,y,a,b\n.4,.5,.2,.1\n.6,.5,.2,.1\n", "", "lines 2 and 3 overlap; a -radius_scale below 0.5 "},
      {"x,y,r\n.4,.5,.2\n.6,.5,.2\n", "", "-overlap merge joins them"},
      {"x,y,r,region\n.4,.5,.2,a\n.6,.5,.2,b\n", "overlap=merge", "different regions"},
      {"x,y,a,b\n.5,.5,.6,.1\n", "periodic=x", "its own periodic image"},
      {"x,y,a,b\n.5,.5,60,.1\n", "periodic=x", "spans more than"},
      {"x,y,a,b\n30,30,2,1\n", "", "line 2, at (30, 30), lies outside the box"},
      {"x,y,a,b\n.5,.5,.2,0\n", "", "line 2: expected a positive number for b"},
      {"x,y,a\n.5,.5,.2\n", "", "found only a"},
      {"x,y,r,label\n.5,.5,.2,left\n", "", "belongs to a wall"},
      {"x,y,r\n0,0,.2\n", "outline=%s box=0,0,1,1", "in place of -box"},
      {"x,y,r\n0,0,.2\n", "outline=sheet.csv", "expected a drawing"},
      {"x,y,r\n.5,.5,.2\n", "layers=a", "-layers does not apply"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++) ASSERT_REFUSED(Load(cases[k][0], cases[k][1]), cases[k][2]);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST_MAIN(cmocka_unit_test(ListsGiveTheirAreasAndLengths), cmocka_unit_test(TouchingShapesMerge),
          cmocka_unit_test(ContactIsExact), cmocka_unit_test(AssumptionsAreSaid),
          cmocka_unit_test(FaultsAreRefusedWithTheirLines))
