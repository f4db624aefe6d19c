#include "analysis/commands.h"

#include "problem/setting.h"

static PetscErrorCode RunEigen(LacunaProblem problem, LacunaResult *result) {
  return LacunaEigen(problem, (PetscInt)ProblemNumber(problem, "count"), result);
}

/* clang-format off */
const CommandRow commandTable[] = {
  {"solve", STAGE_ANY, LacunaSolve, "the solution, its energy and its fluxes",
   .example = "pegboard -size 4,4 -source 1 -dirichlet 0 -plot u.png", .modeCount = 1},
  {"homogenize", STAGE_ANY, LacunaHomogenize, "the effective diffusion tensor of a periodic cell",
   .example = "fibres.csv -discs inclusions -diffusion_inclusions 10", .modeCount = 2, .periodic = "x,y"},
  {"eigen", STAGE_ANY, RunEigen, "the smallest eigenvalues, with zero boundary data",
   .example = "pegboard -size 4,4 -dirichlet 0 -degree 6 -count 4"},
  {"conductance", STAGE_ANY, RunConductance, "the conductance or capacitance matrix of terminals",
   .example = "pegboard -size 4,4 -terminals left,right,holes"},
  {"torsion", STAGE_ANY, RunTorsion, "the torsion constant of a section, and its shear stress",
   .example = "section.dxf -plot stress.png", .modeCount = 1},
  {"mesh", STAGE_MESH, NULL, "check, describe, convert or draw a mesh",
   .example = "plate.msh -output plate.h5 -plot plate.png"},
  {"view", STAGE_RESULT, NULL, "probe, plot or export a stored result",
   .example = "plate.h5 -probe 0.5,0.5 -plot u.png -plot_field gradient"},
  {.name = NULL}
};
/* clang-format on */

PetscErrorCode LacunaProblemRun(LacunaProblem problem, const char *command, LacunaResult *result) {
  PUBLIC_ENTRY;
  REQUIRE(problem && command && result, "running a command needs a problem, a name and a place for the result");
  *result = NULL;
  const CommandRow *found = commandTable;
  while (found->name && !(found->run && OptionNamesMatch(found->name, command, SIZE_MAX))) found++;
  REQUIRE(found->name, "\"%.100s\" is not a command that solves a problem", command);
  for (const OptionRow *row = optionTable; row->name; row++)
    REQUIRE(!row->required || WordsFind(row->commands, command) < 0 || ProblemOption(problem, row->name),
            "%s needs -%s %s", found->name, row->name, row->placeholder);
  return found->run(problem, result);
}
