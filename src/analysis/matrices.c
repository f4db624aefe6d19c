/* The assembled operators, for callers who solve something else with them. */
#include "analysis/command.h"
#include "analysis/handle.h"

static PetscErrorCode BuildSystem(ProblemHandle *handle, bool mass) {
  LacunaProblem problem = &handle->problem;
  Assembly *assembly = &handle->assembly;
  const CellForm form = {.mass = mass};
  if (handle->revision != problem->revision) HandleForget(handle);
  if (handle->system.mesh && (assembly->cells.form.mass || !mass)) return 0;
  if (!assembly->d.mesh) {
    const Equation equation = ProblemEquation(problem);
    const Accuracy accuracy = ProblemAccuracy(problem);
    REQUIRE(accuracy.degree, "assembling the operators needs a space: set \"degree\", or solve first");
    PetscCall(AssemblyCreate(problem->mesh, &equation, &accuracy, form, assembly));
  }
  SystemDestroy(&handle->system);
  PetscCall(AssemblySetForm(assembly, form));
  PetscCall(SystemCreate(assembly, &handle->system));
  return IsAdaptive(&assembly->d) ? 0 : CellsCheck(&assembly->d, &assembly->cells);
}

/* The system with no function eliminated. The problem keeps it until an option changes. */
static PetscErrorCode GetSystem(LacunaProblem problem, bool mass, const System **system) {
  ProblemHandle *handle = HandleOf(problem);
  const PetscErrorCode code = BuildSystem(handle, mass);
  if (code) HandleForget(handle);
  *system = &handle->system;
  return PublicCode(code);
}

static PetscErrorCode CreateLoad(const System *system, Vec *load) {
  SCOPED_BY(SolutionDestroy) Solution lifted = {0};
  PetscCall(SolutionFromVector(system, NULL, &lifted));
  PetscCall(VecCreate(system->mesh->comm, load));
  PetscCall(VecSetSizes(*load, system->numbering.layout->n, system->numbering.layout->N));
  PetscCall(VecSetType(*load, VECSTANDARD));
  return NumberingGather(&system->numbering, lifted.residual, *load);
}

PetscErrorCode LacunaProblemAssemble(LacunaProblem problem, Mat *stiffness, Mat *mass, Vec *load) {
  PUBLIC_ENTRY;
  const System *system;
  REQUIRE(problem, "there is no problem to assemble");
  PetscCall(ProblemResolve(problem));
  PetscCall(GetSystem(problem, mass != NULL, &system));
  if (stiffness) PetscCall(OperatorAssemble(system, false, stiffness));
  if (mass) PetscCall(OperatorAssemble(system, true, mass));
  return load ? CreateLoad(system, load) : 0;
}

PetscErrorCode LacunaProblemMakeResult(LacunaProblem problem, Vec coefficients, LacunaResult *result) {
  PUBLIC_ENTRY;
  SCOPED_BY(ResultRelease) LacunaResult made = NULL;
  SCOPED_BY(SolutionDestroy) Solution solution = {0};
  const System *system;
  PetscInt size;
  PetscCall(CommandStart(problem, result));
  REQUIRE(coefficients, "making a result needs a vector of coefficients");
  PetscCall(GetSystem(problem, false, &system));
  PetscCall(VecGetLocalSize(coefficients, &size));
  PetscCall(ErrorAgree(
      system->mesh->comm,
      size == system->numbering.layout->n
          ? 0
          : ErrorRaise(LACUNA_BAD_INPUT, "the vector of coefficients is not laid out as the assembled operators are")));
  PetscCall(SolutionFromVector(system, coefficients, &solution));
  PetscCall(ResultFromSolutions(system, 1, &solution, &made));
  PetscCall(CommandDescribe(problem, made));
  PetscCall(NumbersSetOne(&made->numbers, QUANTITY_ENERGY, solution.totals.energy));
  PetscCall(NumbersSetOne(&made->numbers, QUANTITY_INTEGRAL, solution.totals.integral));
  *result = made;
  made = NULL;
  return 0;
}
