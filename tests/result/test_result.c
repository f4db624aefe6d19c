#include "support/known_result.h"

static LacunaResult EmptyResult(void) {
  LacunaMesh mesh = LoadMesh(MESH_DIR "/l-shape.json", NULL);
  LacunaResult result;
  ASSERT_OK(ResultCreate(mesh, 2, &result));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  return result;
}

TEST(NumbersAreFoundByTheirPaths) {
  LacunaResult result = EmptyResult();
  double value;
  json_object_set_new(result->summary, "flux", json_pack("{sfsf}", "wall", 1.0, "wall.2", 2.0));
  json_object_set_new(result->summary, "effective", json_pack("[[ff][fi]]", 3.0, 4.0, 5.0, 6));
  ASSERT_OK(LacunaResultGetReal(result, "flux.wall.2", &value));
  ASSERT_NEAR(value, 2, 0);
  ASSERT_OK(LacunaResultGetReal(result, "effective.1.1", &value));
  ASSERT_NEAR(value, 6, 0);
  ASSERT_REFUSED(LacunaResultGetReal(result, "effective.2.0", &value), "effective.2.0");
  ASSERT_REFUSED(LacunaResultGetReal(result, "flux", &value), "no number");
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(TheSummaryKeepsEveryDigit) {
  LacunaResult result = EmptyResult();
  const char *first, *second;
  json_object_set_new(result->summary, "energy", json_real(0.1 + 0.2));
  ASSERT_OK(LacunaResultGetSummary(result, &first));
  ASSERT_OK(LacunaResultGetSummary(result, &second));
  assert_non_null(strstr(first, "0.30000000000000004"));
  assert_ptr_equal(first, second);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(BadOptionsAreRefused) {
  LacunaResult result = EmptyResult();
  ASSERT_REFUSED(LacunaResultSet(result, "mode", "3"), "only 2");
  ASSERT_REFUSED(LacunaResultSet(result, "mode", "0"), "from 1");
  ASSERT_REFUSED(LacunaResultSet(NULL, "plot_field", "heat"), "\"heat\"");
  ASSERT_REFUSED(LacunaResultSet(NULL, "plot_size", "800,"), "WIDTH,HEIGHT");
  ASSERT_REFUSED(LacunaResultSet(NULL, "resolution", "99999999999"), "up to 1000");
  ASSERT_REFUSED(LacunaResultSet(NULL, "resoluton", "3"), "did you mean -resolution");
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST_MAIN(cmocka_unit_test(NumbersAreFoundByTheirPaths), cmocka_unit_test(TheSummaryKeepsEveryDigit),
          cmocka_unit_test(BadOptionsAreRefused))
