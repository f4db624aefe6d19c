/* The conductance matrix: entry i, j is the flux through terminal i when terminal j is at 1, and all other data are 0.
 * It is computed as the product of the two solutions in the energy, which is symmetric and errs at second order. */
#include "analysis/command.h"
#include "analysis/commands.h"
#include "problem/setting.h"

typedef struct {
  int count;
  LoadCase *cases;
  bool *ofLabel;
} Terminals;

static void TerminalsDestroy(Terminals *terminals) {
  (void)PetscFree2(terminals->cases, terminals->ofLabel);
}

static PetscErrorCode AddTerminal(LacunaProblem problem, const char *name, Terminals *terminals) {
  int label;
  PetscCall(SettingFindLabel(problem->mesh, "terminals", name, &label));
  REQUIRE(!terminals->ofLabel[label], "-terminals names \"%s\" twice", name);
  REQUIRE(problem->labelUses[label], "-terminals: no edge has the label \"%s\"", name);
  REQUIRE(!LabelIsAxis(problem, label), "-terminals: \"%s\" lies on the axis, which is no boundary of the body", name);
  REQUIRE(!(problem->labelUses[label] & ON_PERIODIC_SIDE), "-terminals: \"%s\" is a periodic side", name);
  for (const Setting *own = problem->settings; own; own = own->next)
    REQUIRE(own->value->row->suffix != SUFFIX_LABEL || own->target != label || SettingIs(own, "dirichlet"),
            "\"%s\" is a terminal, which has a fixed value, and so cannot take %s", name, own->value->option);
  terminals->ofLabel[label] = true;
  terminals->cases[terminals->count++] = (LoadCase){.raisesLabel = true, .label = label};
  return 0;
}

static PetscErrorCode ReadTerminals(LacunaProblem problem, Terminals *terminals) {
  const int labelCount = problem->mesh->labels.count;
  SCOPED char *names = NULL;
  PetscCall(PetscCalloc2(labelCount + 1, &terminals->cases, labelCount + 1, &terminals->ofLabel));
  PetscCall(PetscStrallocpy(ProblemOption(problem, "terminals")->text, &names));
  for (char *name = names, *comma; name; name = comma ? comma + 1 : NULL) {
    comma = strchr(name, ',');
    if (comma) *comma = '\0';
    PetscCall(AddTerminal(problem, name + strspn(name, " "), terminals));
  }
  return 0;
}

static PetscErrorCode RefuseTouching(const Discretization *d, const Terminals *terminals) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    for (int end = 0; end < 2 && edge->ends[0] >= 0 && edge->label >= 0 && terminals->ofLabel[edge->label]; end++) {
      const Point where = mesh->vertices[edge->ends[end]].position;
      REQUIRE(
          !d->sectorStates[SectorAtEnd(&d->sectors, index, 0, end)].junction,
          "the terminal \"%s\" touches another edge with a fixed value at (%g, %g), so the conductance between them "
          "is infinite; leave a gap",
          mesh->labels.names[edge->label], creal(where), cimag(where));
    }
  }
  return 0;
}

static PetscErrorCode FindConductance(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  const Terminals *terminals = context;
  const int n = terminals->count;
  SCOPED double *matrix = NULL;
  PetscCall(ErrorAgree(system->mesh->comm, RefuseTouching(system->d, terminals)));
  PetscCall(SolveCases(system, n, terminals->cases, solutions));
  PetscCall(ResultFromSolutions(system, n, solutions->items, result));
  PetscCall(PetscMalloc1((size_t)n * (size_t)n, &matrix));
  PetscCall(SolutionsMultiply(system, solutions, matrix));
  return NumbersSet(&(*result)->numbers, QUANTITY_CONDUCTANCE, n * n, matrix);
}

PetscErrorCode RunConductance(LacunaProblem problem, LacunaResult *result) {
  SCOPED_BY(TerminalsDestroy) Terminals terminals = {0};
  SCOPED_BY(DerivedEquationDestroy) DerivedEquation zeroData = {0};
  PetscCall(CommandStart(problem, result));
  PetscCall(ReadTerminals(problem, &terminals));
  Equation equation = ProblemEquation(problem);
  PetscCall(EquationWithZeroData(problem->mesh, &equation, &zeroData));
  for (int k = 0; k < terminals.count; k++)
    zeroData.conditions[terminals.cases[k].label] = (Condition){.kind = CONDITION_DIRICHLET, .own = true};
  equation = DerivedEquationView(&zeroData);
  return CommandRun(problem, &(CommandPlan){.analyse = FindConductance, .context = &terminals, .equation = &equation},
                    result);
}
