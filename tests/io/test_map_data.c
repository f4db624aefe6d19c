#include "io/drawn.h"

#define RING "[[0,0],[2,0],[0,1,9],[0,0]]"
#define POLYGON "{\"type\":\"Polygon\",\"coordinates\":[" RING "]}"
#define FEATURE(properties, geometry) "{\"type\":\"Feature\",\"properties\":" properties ",\"geometry\":" geometry "}"
#define COLLECTION(features) "{\"type\":\"FeatureCollection\",\"features\":[" features "]}"

static PetscErrorCode Read(const char *text, const char *layers, Drawing *drawing) {
  return DrawnRead(ScratchText(*text == '{' ? "map.geojson" : "map.wkt", text), layers, drawing);
}

TEST(EachGeometryIsExact) {
  const DrawnCase cases[] = {
      {"POLYGON ((0 0, 4 0, 0 4, 0 0), (1 1, 2 1, 1 2, 1 1))", "llllll", 8.5, {0, 0, 4, 4}},
      {"# parcel\nSRID=3857;MultiPolygonZ(((0 0 1,2 0 2,0 1 3,0 0 1)),EMPTY)", "lll", 1, {0, 0, 2, 1}},
      {"GEOMETRYCOLLECTION (MULTIPOINT ((9 9), 8 8), LINESTRING ZM (0 0 0 0, 1 2 0 0))\nPOLYGON EMPTY",
       "l",
       0,
       {0, 0, 1, 2}},
      {"CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (1 0, 0.6 0.8, -1 0), (-1 0, 1 0)))", "al", PI / 2, {-1, 0, 1, 1}},
      {"CIRCULARSTRING (0 0, 2 0, 0 0)", "aa", PI, {0, -1, 2, 1}},
      {POLYGON "\n{\"type\":\"LineString\",\"coordinates\":[[0,0],[-1,0]]}", "llll", 1, {-1, 0, 2, 1}},
      {COLLECTION(FEATURE("{\"a\":[true,null,NaN,\"\\\"N\"]}",
                          "null") "," FEATURE("null", "{\"type\":\"MultiPolygon\",\"coordinates\":[[" RING "]]}")),
       "lll",
       1,
       {0, 0, 2, 1}},
      {"{\"type\":\"GeometryCollection\",\"geometries\":[{\"type\":\"Point\"}," POLYGON "]}", "lll", 1, {0, 0, 2, 1}}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    ASSERT_OK(Read(cases[k].text, NULL, &drawing));
    AssertDrawn(&drawing, &cases[k], 1);
    assert_string_equal(ScratchWarnings(), "");
  }
}

TEST(GeoJsonMayBeNamedJson) {
  LacunaMesh mesh = ScratchMesh(ScratchText("map.json", POLYGON));
  ASSERT_NEAR(mesh->area, 1, 1e-14);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(FeaturesAreLayers) {
  SCOPED_DRAWING drawing = {0};
  ASSERT_OK(Read(COLLECTION(FEATURE("{\"name\":\"lake\"}", POLYGON) "," FEATURE("{\"Layer\":\"isle\"}", POLYGON)),
                 "isle", &drawing));
  assert_string_equal(DrawnLayers(&drawing), "isle ");
  ASSERT_REFUSED(Read("LINESTRING (0 0, 1 1)", "a", &drawing), "has no layers");
}

TEST(AssumptionsAreSaid) {
  static const char *const cases[][2] = {
      {"POLYGON ((10.123 60, 10.2 60, 10.2 60.001, 10.123 60))", "a degree of x is 0.50 times as long"},
      {"SRID=4326;POLYGON ((0 0, 1 0, 0 1, 0 0))", "look like degrees"},
      {"POLYGON ((0 0, 1 0, 0 1))", "closed by a straight line"}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    ASSERT_OK(Read(cases[k][0], NULL, &drawing));
    assert_true(DrawingPathIsClosed(&drawing, 0));
    assert_non_null(strstr(ScratchWarnings(), cases[k][1]));
  }
}

TEST(FaultsAreRefusedWithTheirPlaces) {
  static const char *const cases[][2] = {
      {"", "the file ends"},
      {"POLYGON ((0 0,\n1 0, 0 1", "line 2: expected a comma or ), but the file ends"},
      {"POLYGON ((0 0, 1 0 0 1, 0 0))", "is a comma missing?"},
      {"POLYGON ((0,5 0, 1 0))", "with decimal points"},
      {"POLYGN ((0 0))", "but found \"POLYGN\""},
      {"POLYGON (POINT (0 0))", "a POINT cannot be part of a POLYGON"},
      {"CIRCULARSTRING (0 0, 1 1)", "odd number"},
      {"COMPOUNDCURVE ((0 0, 1 1), (2 2, 3 3))", "where the last one ends"},
      {"POINT (1 1)", "left out were points (1)"},
      {"{\n\"type\":", "line 2: invalid JSON"},
      {"{}", "with a \"type\""},
      {"{\"type\":\"Topology\"}", "TopoJSON"},
      {COLLECTION(FEATURE("{}", "{\"type\":\"Polygon\",\"coordinates\":" RING "}")),
       "feature 1: expected the numbers [x, y]"}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) ASSERT_REFUSED(Read(cases[k][0], NULL, &drawing), cases[k][1]);
  char nested[1024], *end = nested;
  for (int k = 0; k < 40; k++) end = stpcpy(end, "GEOMETRYCOLLECTION(");
  ASSERT_REFUSED(Read(nested, NULL, &drawing), "nest deeper than the limit");
}

TEST_MAIN(cmocka_unit_test(EachGeometryIsExact), cmocka_unit_test(GeoJsonMayBeNamedJson),
          cmocka_unit_test(FeaturesAreLayers), cmocka_unit_test(AssumptionsAreSaid),
          cmocka_unit_test(FaultsAreRefusedWithTheirPlaces))
