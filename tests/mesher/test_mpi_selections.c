/* -scale, -region_NAME, -loop_NAME, -label_NAME and -remesh, on drawings, meshes and lists. */
#include "mesh/move.h"
#include "support/scribble.h"
#include "support/testing.h"

#define MESH SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL
#define ASSERT_NUMBER(path, expected) ASSERT_NEAR(MeshNumber(mesh, path), expected, 1e-11)
#define PI PETSC_PI

static const char plate[] = "R 0 0 8 4; C 2 2 1; R 5 1 7 3";

static PetscErrorCode Load(const char *input, const char *options, LacunaMesh *mesh) {
  PetscCall(MeshWithOptions(options, mesh));
  return LacunaMeshLoad(*mesh, input);
}

TEST(PointsPickRegions) {
  MESH;
  ASSERT_OK(ScribbleMesh(plate, "region_core=2,2 region_steel=4,2", &mesh));
  ASSERT_NUMBER("regions.core.area", PI);
  ASSERT_NUMBER("regions.steel.area", 28 - PI);
  ASSERT_NUMBER("labels.holes.length", 8);
  ASSERT_OK(ScribbleMesh(plate, "fill=all region_hole=2,2,6,2", &mesh));
  ASSERT_NUMBER("labels.holes.length", 8 + 2 * PI);
  ASSERT_REFUSED(ScribbleMesh(plate, "region_core=9,2", &mesh), "-region_core: no face holds (9, 2)");
  ASSERT_REFUSED(ScribbleMesh(plate, "region_core=3,2", &mesh), "is on a line");
  ASSERT_REFUSED(ScribbleMesh(plate, "region_a=4,2 region_b=4,3", &mesh), "-region_a and -region_b pick the same face");
  ASSERT_REFUSED(ScribbleMesh(plate, "region_hole=4,2", &mesh), "no face is left");
}

TEST(PointsPickLoops) {
  MESH;
  ASSERT_OK(ScribbleMesh(plate, "loop_bore=2,2 loop_slot=4.9,2 loop_skin=20,2", &mesh));
  ASSERT_NUMBER("labels.bore.length", 2 * PI);
  ASSERT_NUMBER("labels.slot.length", 8);
  ASSERT_NUMBER("labels.skin.length", 24);
  ASSERT_OK(ScribbleMesh("C 0 0 3; C 0 0 2; C 0 0 1", "loop_wall=1.1,0", &mesh));
  ASSERT_NUMBER("labels.wall.length", 4 * PI);
  ASSERT_REFUSED(ScribbleMesh(plate, "loop_a=2,2 loop_b=2,2.5", &mesh), "-loop_a selects nothing");
}

TEST(ConditionsSplitEdges) {
  MESH;
  ASSERT_OK(ScribbleMesh(
      plate, "label_foot=y<1e-9&&x<3 label_half=x>2&&x<4&&y>.5&&y<3.5 label_spot=y>3.9&&abs(x-6)<.001", &mesh));
  ASSERT_NUMBER("labels.foot.length", 3);
  ASSERT_NUMBER("labels.bottom.length", 5);
  ASSERT_NUMBER("labels.left.length", 4);
  ASSERT_NUMBER("labels.half.length", PI);
  ASSERT_NUMBER("labels.spot.length", 0.002);
  ASSERT_REFUSED(ScribbleMesh(plate, "label_far=x>9", &mesh), "-label_far: x>9 holds nowhere");
  ASSERT_REFUSED(ScribbleMesh(plate, "label_point=x==4", &mesh), "holds nowhere");
  ASSERT_REFUSED(ScribbleMesh(plate, "label_rim=(x-2)^2+(y-2)^2<=1", &mesh), "leave a margin");
  ASSERT_REFUSED(ScribbleMesh(plate, "label_bad=sqrt(x-1)", &mesh), "not a number");
}

/* The pegboard has 3 by 3 tiles in the unit square, and holes of radius 1/12. */
TEST(CellsOfOneRegionAreOneFace) {
  MESH;
  ASSERT_OK(Load("pegboard", "size=3 region_pin=.5,.5 region_board=.3,.3 loop_corner=.17,.17 loop_skin=2,2", &mesh));
  ASSERT_NUMBER("cells", 10);
  ASSERT_NUMBER("regions.pin.area", PI / 144);
  ASSERT_NUMBER("regions.board.area", 1 - PI / 16);
  ASSERT_NUMBER("labels.corner.length", PI / 6);
  ASSERT_NUMBER("labels.holes.length", 7 * PI / 6);
  ASSERT_NUMBER("labels.skin.length", 4);
  ASSERT_OK(Load("pegboard", "size=3 discs=inclusions periodic=x,y region_hole=1.5,.5", &mesh));
  ASSERT_NUMBER("labels.holes.length", PI / 6);
  assert_true(mesh->periodic[0] && mesh->periodic[1]);
}

TEST(OptionsAreInScaledUnits) {
  MESH;
  ASSERT_OK(Load(MESH_DIR "/discs-16.csv", "", &mesh));
  const double holes = 1 - mesh->area;
  ASSERT_OK(Load(MESH_DIR "/discs-16.csv", "scale=10 box=0,0,20,10 label_gate=x>19.9&&y<4&&y>1", &mesh));
  ASSERT_NUMBER("area", 200 - 100 * holes);
  ASSERT_NUMBER("labels.gate.length", 3);
  static const char *const inputs[] = {MESH_DIR "/pacman-ghost.json", MESH_DIR "/fibre-cell.json"};
  for (int k = 0; k < 2; k++) {
    ASSERT_OK(Load(inputs[k], "", &mesh));
    const double area = MeshNumber(mesh, "area"), length = MeshNumber(mesh, "labels.left.length");
    ASSERT_OK(Load(inputs[k], "scale=3", &mesh));
    ASSERT_NUMBER("area", 9 * area);
    ASSERT_NUMBER("labels.left.length", 3 * length);
  }
}

TEST(RemeshingForgetsInnerEdges) {
  MESH;
  ASSERT_OK(Load("pegboard", "size=5 radius=0 remesh=1", &mesh));
  ASSERT_NUMBER("cells", 1);
  ASSERT_NUMBER("edges", 4);
  ASSERT_OK(Load(MESH_DIR "/l-shape.json", "remesh=1 label_east=x>0", &mesh));
  assert_true(MeshNumber(mesh, "labels.east.length") > 0);
  ASSERT_OK(Load("pegboard", "size=2 discs=inclusions periodic=x remesh=1", &mesh));
  ASSERT_NUMBER("regions.inclusions.area", PI / 16);
  ASSERT_NUMBER("area", 1);
}

TEST(TheUncutFacesAreKept) {
  MESH;
  ASSERT_OK(Load(MESH_DIR "/heat-sink.dxf", "scale=2", &mesh));
  assert_true(mesh->globalCellCount > 1 && mesh->uncut->globalCellCount == 1);
  ASSERT_NEAR(mesh->uncut->area, mesh->area, 1e-9);
  assert_int_equal(mesh->uncut->labels.count, mesh->labels.count);
  for (int k = 0; k < mesh->labels.count; k++) assert_string_equal(mesh->uncut->labels.names[k], mesh->labels.names[k]);
}

TEST_MAIN(cmocka_unit_test(TheUncutFacesAreKept), cmocka_unit_test(PointsPickRegions),
          cmocka_unit_test(PointsPickLoops), cmocka_unit_test(ConditionsSplitEdges),
          cmocka_unit_test(CellsOfOneRegionAreOneFace), cmocka_unit_test(OptionsAreInScaledUnits),
          cmocka_unit_test(RemeshingForgetsInnerEdges))
