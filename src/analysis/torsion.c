/* Saint-Venant torsion, by Prandtl's stress function u. For a unit twist and the shear modulus G,
 *
 *   -div(G / det G grad u) = 2,   u = 0 on each outer wall,   and the stress is (du/dy, -du/dx).
 *
 * The wall of each hole is a conductor whose flux is twice the hole's area. The torque is the energy of u: a sum of
 * squares, where the warping function would give the small difference of two large terms in a thin open section. */
#include "analysis/command.h"
#include "analysis/commands.h"
#include "problem/setting.h"

static PetscErrorCode FindTorsion(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  (void)context;
  PetscCall(SolveCases(system, 1, &(LoadCase){0}, solutions));
  PetscCall(ResultFromSolutions(system, 1, solutions->items, result));
  return NumbersSetOne(&(*result)->numbers, QUANTITY_TORSION, solutions->items->totals.energy);
}

static PetscErrorCode RefuseData(LacunaProblem problem) {
  REQUIRE(!problem->axisymmetric, "torsion cannot be -axisymmetric: it takes the cross-section of a prismatic bar");
  REQUIRE(!problem->mesh->periodic[0] && !problem->mesh->periodic[1], "a section in torsion cannot be periodic");
  for (const Setting *setting = problem->settings; setting; setting = setting->next)
    REQUIRE(setting->value->row->suffix == SUFFIX_NONE || SettingIs(setting, "diffusion"),
            "torsion takes only the shear modulus, as -diffusion, since the twist is the load and all walls are free; "
            "remove %s",
            setting->value->option);
  return 0;
}

static Material Compliance(const Material *shear) {
  const double mean = MeanDiffusion(shear->diffusion);
  Material material = *shear;
  material.source = (Datum){.value = 2};
  material.inverted = true;
  for (int k = 0; k < 3; k++) material.diffusion[k] = shear->diffusion[k] / mean / mean;
  return material;
}

PetscErrorCode RunTorsion(LacunaProblem problem, LacunaResult *result) {
  SCOPED_BY(DerivedEquationDestroy) DerivedEquation prandtl = {0};
  PetscCall(CommandStart(problem, result));
  PetscCall(RefuseData(problem));
  Equation equation = ProblemEquation(problem);
  PetscCall(EquationWithZeroData(problem->mesh, &equation, &prandtl));
  for (int region = 0; region < problem->mesh->regions.count; region++)
    prandtl.materials[region] = Compliance(&problem->materials[region]);
  for (int label = 0; label < problem->mesh->labels.count; label++)
    prandtl.conditions[label] = (Condition){.kind = CONDITION_CONDUCTOR, .wall = true};
  equation = DerivedEquationView(&prandtl);
  return CommandRun(problem, &(CommandPlan){.analyse = FindTorsion, .equation = &equation}, result);
}
