/* The estimate, refinement and cutting, one step at a time. */
#include "adapt/refine.h"
#include "assemble/cutting.h"
#include "mesh/positions.h"
#include "result/export.h"
#include "support/trial.h"

typedef struct {
  Trial trial;
  Assembly assembly;
  Estimate estimate;
  double energy;
} Stepper;

static void StepsStart(LacunaMesh mesh, const char *options, Stepper *steps) {
  *steps = (Stepper){.trial = Pose(mesh, options)};
  LacunaProblem problem = steps->trial.problem;
  ASSERT_OK(ProblemResolve(problem));
  const Equation equation = ProblemEquation(problem);
  const Accuracy accuracy = ProblemAccuracy(problem);
  ASSERT_OK(AssemblyCreate(problem->mesh, &equation, &accuracy, (CellForm){.condensed = true, .estimated = true},
                           &steps->assembly));
}

static void StepsSolve(Stepper *steps) {
  SCOPED_BY(SystemDestroy) System system = {0};
  SCOPED_BY(SolutionsDestroy) Solutions solutions = {0};
  SCOPED_BY(ResultRelease) LacunaResult result = NULL;
  EstimateDestroy(&steps->estimate);
  steps->estimate = (Estimate){0};
  ASSERT_OK(SystemCreate(&steps->assembly, &system));
  ASSERT_OK(SolveCases(&system, 1, &(LoadCase){.reportsEnergy = true}, &solutions));
  ASSERT_OK(ResultFromSolutions(&system, 1, solutions.items, &result));
  ASSERT_OK(EstimateCreate(&system, &solutions, result, &steps->estimate));
  steps->energy = solutions.items[0].totals.energy;
}

static void StepsDestroy(Stepper *steps) {
  EstimateDestroy(&steps->estimate);
  AssemblyDestroy(&steps->assembly);
  TrialDestroy(&steps->trial);
}

static void SetDegree(Stepper *steps, int degree) {
  const Space *space = &steps->assembly.d.space;
  for (PetscInt k = 0; k < space->firstSpans[space->mesh->edgeCount]; k++) space->spans[k].degree = degree;
  ASSERT_OK(AssemblySetForm(&steps->assembly, steps->assembly.cells.form));
}

/* u = cos(pi x) cosh(pi y) / (pi sinh pi) on the unit square. */
static const char *const wave = "tol=1e-10; neumann_top=cos(pi*x)";
#define WAVE_ENERGY (1 / (2 * PI * tanh(PI)))

TEST(TheEstimateCoversTheErrorOfEachDegree) {
  Stepper steps;
  StepsStart(Loaded("pegboard", "size=3,3; radius=0"), wave, &steps);
  for (int degree = 2; degree <= 4; degree++) {
    SetDegree(&steps, degree);
    StepsSolve(&steps);
    const double error = 1 - steps.energy / WAVE_ENERGY;
    assert_true(error > 0 && error <= steps.estimate.total && steps.estimate.total < 20 * error);
  }
  StepsDestroy(&steps);
}

TEST(RefinementGoesToTheCornerAndFreesWhatItDrops) {
  Stepper steps;
  bool refined;
  StepsStart(Loaded(MESH_DIR "/l-shape.json", ""), "tol=1e-6; source=1; dirichlet=0", &steps);
  SetDegree(&steps, 4);
  StepsSolve(&steps);
  const double before = steps.estimate.total;
  ASSERT_NEAR(Length(steps.estimate.worstAt - (1 + I)), 0, 1e-12);
  ASSERT_OK(Refine(&steps.assembly, &steps.estimate, &refined));
  StepsSolve(&steps);
  assert_true(refined && steps.estimate.total < before / 100);
  const Cells *cells = &steps.assembly.cells;
  double used = 0;
  for (PetscInt cell = 0; cell < cells->count; cell++)
    used += (double)cells->states[cell].record->bytes / (double)cells->states[cell].record->users;
  ASSERT_NEAR(used, (double)cells->records.usedBytes, 1e-6);
  assert_int_equal(cells->records.droppedBytes, 0);
  StepsDestroy(&steps);
}

/* Only the corner cell and its two neighbours may change. */
TEST(CuttingKeepsTheOtherCellsMatrices) {
  SCOPED CutRequest *requests = NULL;
  Stepper steps;
  StepsStart(Loaded("pegboard", "size=4,4; radius=0"), wave, &steps);
  SetDegree(&steps, 8);
  StepsSolve(&steps);
  LacunaMesh mesh = steps.assembly.d.mesh;
  ASSERT_OK(PetscCalloc1(mesh->cellCount + 1, &requests));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    requests[cell].shrink = Length(CellPosition(mesh, cell)) < 0.2;
  ASSERT_OK(AssemblyCut(&steps.assembly, requests));
  int kept = 0;
  for (PetscInt cell = 0; cell < steps.assembly.cells.count; cell++)
    kept += steps.assembly.cells.states[cell].record != NULL;
  MPI_Allreduce(MPI_IN_PLACE, &kept, 1, MPI_INT, MPI_SUM, PETSC_COMM_WORLD);
  assert_int_equal(steps.assembly.d.mesh->globalCellCount, 17);
  assert_in_range(kept, 13, 15);
  StepsSolve(&steps);
  ASSERT_RELATIVE(steps.energy, WAVE_ENERGY, 1e-8);
  StepsDestroy(&steps);
}

TEST_MAIN(cmocka_unit_test(TheEstimateCoversTheErrorOfEachDegree),
          cmocka_unit_test(RefinementGoesToTheCornerAndFreesWhatItDrops),
          cmocka_unit_test(CuttingKeepsTheOtherCellsMatrices))
