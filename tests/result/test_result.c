#include "mesh/draft.h"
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
  Names *labels = &result->mesh->labels;
  int wall;
  NamesDestroy(labels);
  ASSERT_OK(NamesAdd(labels, "wall", &wall));
  ASSERT_OK(NamesAdd(labels, "wall.2", &wall));
  ASSERT_OK(NumbersSet(&result->numbers, QUANTITY_FLUX, 2, (double[]){1, 2}));
  ASSERT_OK(NumbersSet(&result->numbers, QUANTITY_EFFECTIVE, 4, (double[]){3, 4, 5, 6}));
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
  ASSERT_OK(NumbersSetOne(&result->numbers, QUANTITY_ENERGY, 0.1 + 0.2));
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
