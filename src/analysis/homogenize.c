/* The effective diffusion of a periodic cell: entry i, j is the mean of a grad u_i . grad u_j, where u_i has the mean
 * gradient e_i, with [u_i] [u_j] / R along the contacts. */
#include "analysis/command.h"

static PetscErrorCode Homogenize(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  (void)context;
  const LoadCase cases[] = {{.gradient = 1}, {.gradient = I}};
  const Point size = system->mesh->box.high - system->mesh->box.low;
  const double area = creal(size) * cimag(size);
  double effective[4];
  REQUIRE(!system->d->conductors.endless,
          "a conductor runs right through the periodic cell, so the effective diffusion along it is infinite");
  PetscCall(SolveCases(system, 2, cases, solutions));
  const Solution *u = solutions->items;
  PetscCall(ResultFromSolutions(system, 2, u, result));
  for (int mode = 0; mode < 2; mode++) (*result)->drifts[mode] = cases[mode].gradient;
  PetscCall(SolutionsMultiply(system, solutions, effective));
  for (int k = 0; k < 4; k++) effective[k] /= area;
  return NumbersSet(&(*result)->numbers, QUANTITY_EFFECTIVE, 4, effective);
}

PetscErrorCode LacunaHomogenize(LacunaProblem problem, LacunaResult *result) {
  PUBLIC_ENTRY;
  PetscCall(CommandStart(problem, result));
  LacunaMesh mesh = problem->mesh;
  REQUIRE(!problem->axisymmetric,
          "homogenize cannot be -axisymmetric: a body of revolution has no period in its radius");
  REQUIRE(mesh->periodic[0] && mesh->periodic[1], "homogenizing needs a mesh that is periodic in x and y");
  for (int region = 0; region < mesh->regions.count; region++)
    REQUIRE(!MaterialReacts(&problem->materials[region]) && DatumIsZero(&problem->materials[region].source),
            "homogenizing takes no source or reaction, but the region \"%s\" has one", mesh->regions.names[region]);
  for (int label = 0; label < mesh->labels.count; label++) {
    const Condition *condition = &problem->conditions[label];
    const bool applies =
        condition->kind != CONDITION_NONE && (problem->labelUses[label] & ON_BOUNDARY || condition->own);
    REQUIRE(!IsConductor(condition) || DatumIsZero(&condition->value),
            "homogenizing takes only conductors with no flux, but %s is %g", condition->value.option,
            condition->value.value);
    REQUIRE(!applies || (!IsDirichlet(condition) && DatumIsZero(&condition->value)),
            "homogenizing takes no boundary condition, since holes let no flux through, but the label \"%s\" has one",
            mesh->labels.names[label]);
  }
  return CommandRun(problem, &(CommandPlan){.analyse = Homogenize}, result);
}
