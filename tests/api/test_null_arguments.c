/* No public function crashes on NULL. tests/runs/test_manual.py checks that each of them is named here. */
#include "support/trial.h"

#include <lacuna.h>

#define REFUSED(call) assert_int_equal(call, LACUNA_BAD_INPUT)

static const char *text;
static double number, *numbers;
static PetscInt count;

static double Zero(double x, double y, void *context) {
  (void)x, (void)y, (void)context;
  return 0;
}

static int Zeros(int pointCount, const double points[], double values[], void *context) {
  (void)points, (void)context;
  return (int)PetscArrayzero(values, pointCount);
}

TEST(Meshes) {
  LacunaMesh empty, mesh = Loaded("pegboard", "");
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &empty));
  REFUSED(LacunaMeshCreate(PETSC_COMM_WORLD, NULL));
  REFUSED(LacunaMeshSet(NULL, "periodic", "x"));
  REFUSED(LacunaMeshSet(empty, NULL, "x"));
  REFUSED(LacunaMeshSet(empty, "periodic", NULL));
  REFUSED(LacunaMeshLoad(NULL, "pegboard"));
  REFUSED(LacunaMeshLoad(empty, NULL));
  REFUSED(LacunaMeshAddVertex(NULL, 0, 0));
  REFUSED(LacunaMeshAddEdge(NULL, "line", (PetscInt[]){0, 1}, 0, NULL, NULL));
  REFUSED(LacunaMeshAddEdge(empty, "circle", NULL, 3, NULL, NULL));
  REFUSED(LacunaMeshAddParametricEdge(NULL, NULL, "t", "t", NULL));
  REFUSED(LacunaMeshAddParametricEdge(empty, NULL, NULL, NULL, NULL));
  REFUSED(LacunaMeshAddCell(NULL, 1, (PetscInt[]){0}, NULL));
  REFUSED(LacunaMeshAddCell(empty, 1, NULL, NULL));
  REFUSED(LacunaMeshSetUp(NULL));
  REFUSED(LacunaMeshSave(NULL, "mesh.json"));
  REFUSED(LacunaMeshSave(mesh, NULL));
  REFUSED(LacunaMeshGetSummary(NULL, &text));
  REFUSED(LacunaMeshGetSummary(mesh, NULL));
  REFUSED(LacunaMeshPlot(NULL, NULL, NULL, "mesh.png"));
  REFUSED(LacunaMeshPlot(mesh, NULL, NULL, NULL));
  REFUSED(LacunaProblemCreate(mesh, NULL));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  ASSERT_OK(LacunaMeshDestroy(&empty));
}

TEST(Problems) {
  Trial trial = Pose(Loaded("pegboard", "periodic=x,y"), "degree=1");
  LacunaProblem problem = trial.problem, made;
  LacunaResult result;
  Vec load;
  ASSERT_OK(LacunaProblemAssemble(problem, NULL, NULL, &load));
  REFUSED(LacunaProblemCreate(NULL, &made));
  for (int k = 0; k < 2; k++) {
    LacunaProblem handle = k ? problem : NULL;
    const char *name = k ? NULL : "source";
    LacunaResult *place = k ? NULL : &result;
    REFUSED(LacunaProblemSet(handle, name, "1"));
    REFUSED(LacunaProblemSetReal(handle, name, 1));
    REFUSED(LacunaProblemSetFunction(handle, name, Zero, NULL));
    REFUSED(LacunaProblemSetArrayFunction(handle, name, Zeros, NULL));
    REFUSED(LacunaProblemGetSummary(handle, k ? NULL : &text));
    REFUSED(LacunaSolve(handle, place));
    REFUSED(LacunaHomogenize(handle, place));
    REFUSED(LacunaEigen(handle, 1, place));
    REFUSED(LacunaProblemRun(handle, "solve", place));
    REFUSED(LacunaProblemMakeResult(handle, load, place));
  }
  REFUSED(LacunaProblemSetProbes(NULL, 1, 0, NULL));
  REFUSED(LacunaProblemSetProbes(problem, 1, 1, NULL));
  REFUSED(LacunaProblemRun(problem, NULL, &result));
  REFUSED(LacunaProblemAssemble(NULL, NULL, NULL, &load));
  REFUSED(LacunaProblemMakeResult(problem, NULL, &result));
  ASSERT_OK(VecDestroy(&load));
  TrialDestroy(&trial);
}

TEST(Results) {
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=1; dirichlet=x");
  const double point[] = {0.5, 0.5}, *values;
  const char *const *labels;
  PetscInt64 size, *corners;
  LacunaResult loaded;
  for (int k = 0; k < 2; k++) {
    LacunaResult handle = k ? trial.result : NULL;
    REFUSED(LacunaResultGetSummary(handle, k ? NULL : &text));
    REFUSED(LacunaResultGetReal(handle, "energy", k ? NULL : &number));
    REFUSED(LacunaResultGetQuantity(handle, 0, k ? NULL : &text, &count, &count, &values, &labels));
    REFUSED(LacunaResultSet(handle, k ? NULL : "mode", k ? "1" : NULL));
    REFUSED(LacunaResultProbe(handle, 1, point, k ? NULL : &number, NULL));
    REFUSED(LacunaResultCompare(handle, k ? NULL : "x", NULL, NULL, &number, &number));
    REFUSED(LacunaResultCompareArrayFunction(handle, k ? NULL : Zeros, NULL, &number, &number));
    REFUSED(LacunaResultTriangulate(handle, &size, k ? NULL : &numbers, &size, &corners));
    REFUSED(LacunaResultGetMesh(handle, NULL));
    REFUSED(LacunaMeshFollowLabel(NULL, "left", 2, NULL, &numbers));
    REFUSED(LacunaResultSave(handle, k ? NULL : "result.h5"));
    REFUSED(LacunaResultPlot(handle, k ? NULL : "result.png"));
    REFUSED(LacunaResultLoad(PETSC_COMM_WORLD, k ? NULL : "result.h5", k ? &loaded : NULL));
  }
  REFUSED(LacunaResultGetReal(trial.result, NULL, &number));
  REFUSED(LacunaResultProbe(trial.result, 1, NULL, &number, NULL));
  TrialDestroy(&trial);
}

TEST(Cells) {
  Trial trial = Pose(Sketched(SQUARE, NULL), "degree=1");
  LacunaCell cell, fine, madeCell;
  LacunaCellFunction v, made;
  SCOPED double *zeros = NULL;
  ASSERT_OK(LacunaCellCreate(trial.problem, 0, &cell));
  ASSERT_OK(LacunaCellRefine(cell, 2, &fine));
  ASSERT_OK(LacunaCellGetNodes(cell, &count, NULL, NULL));
  ASSERT_OK(PetscCalloc1(count, &zeros));
  ASSERT_OK(LacunaCellFunctionCreate(cell, zeros, 0, NULL, &v));
  for (int k = 0; k < 2; k++) {
    LacunaCellFunction handle = k ? v : NULL;
    REFUSED(LacunaCellCreate(k ? trial.problem : NULL, 0, k ? NULL : &madeCell));
    REFUSED(LacunaCellRefine(k ? cell : NULL, 2, k ? NULL : &madeCell));
    REFUSED(LacunaCellFunctionCreate(k ? cell : NULL, zeros, 0, NULL, k ? NULL : &made));
    REFUSED(LacunaCellFunctionInterpolate(handle, fine, k ? NULL : &made));
    REFUSED(LacunaCellFunctionGetFlux(handle, k ? NULL : zeros));
    REFUSED(LacunaCellFunctionProducts(handle, k ? NULL : v, &number, &number));
    REFUSED(LacunaCellFunctionEvaluate(handle, 1, zeros, k ? NULL : &number, NULL));
  }
  REFUSED(LacunaCellGetNodes(NULL, &count, NULL, NULL));
  REFUSED(LacunaCellGetHoles(NULL, &count, NULL));
  REFUSED(LacunaCellFunctionCreate(cell, NULL, 0, NULL, &made));
  REFUSED(LacunaCellFunctionInterpolate(v, NULL, &made));
  REFUSED(LacunaCellFunctionGetConjugate(NULL, zeros, NULL));
  REFUSED(LacunaCellFunctionGetAntiLaplacian(NULL, zeros, zeros));
  REFUSED(LacunaCellFunctionGetAntiLaplacian(v, zeros, NULL));
  ASSERT_OK(LacunaCellFunctionDestroy(&v));
  ASSERT_OK(LacunaCellDestroy(&fine));
  ASSERT_OK(LacunaCellDestroy(&cell));
  TrialDestroy(&trial);
}

TEST(Files) {
  LacunaSetting *settings;
  for (int k = 0; k < 2; k++) {
    REFUSED(LacunaReadCase(PETSC_COMM_WORLD, k ? MESH_DIR "/drum.yaml" : NULL, k ? NULL : &count, &settings));
    REFUSED(LacunaReadPoints(PETSC_COMM_WORLD, k ? MESH_DIR "/discs-16.csv" : NULL, &count, k ? NULL : &numbers));
    REFUSED(LacunaParseNumbers(k ? "1" : NULL, &count, k ? NULL : &numbers));
    REFUSED(LacunaCheckOutput(PETSC_COMM_WORLD, k ? "text.txt" : NULL, k, NULL));
    REFUSED(LacunaWriteText(PETSC_COMM_WORLD, k ? "text.txt" : NULL, k ? NULL : ""));
  }
  assert_null(LacunaNearestName(NULL, 1, (const char *[]){"name"}));
  assert_true(LacunaSeconds(NULL) == 0);
}

/* As with free. */
TEST(DestroyingNothingDoesNothing) {
  ASSERT_OK(LacunaMeshDestroy(NULL) || LacunaMeshDestroy(&(LacunaMesh){NULL}));
  ASSERT_OK(LacunaProblemDestroy(NULL) || LacunaProblemDestroy(&(LacunaProblem){NULL}));
  ASSERT_OK(LacunaResultDestroy(NULL) || LacunaResultDestroy(&(LacunaResult){NULL}));
  ASSERT_OK(LacunaCellDestroy(NULL) || LacunaCellDestroy(&(LacunaCell){NULL}));
  ASSERT_OK(LacunaCellFunctionDestroy(NULL) || LacunaCellFunctionDestroy(&(LacunaCellFunction){NULL}));
}

TEST_MAIN(cmocka_unit_test(Meshes), cmocka_unit_test(Problems), cmocka_unit_test(Results), cmocka_unit_test(Cells),
          cmocka_unit_test(Files), cmocka_unit_test(DestroyingNothingDoesNothing))
