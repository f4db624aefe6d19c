/* Defaults, precedence, and options that contradict each other. */
#include "problem/setting.h"

static const double defaultTolerance = 1e-6, defaultKressN = 32, defaultKressSigma = 7;

/* The setting for `target`, or else the one for everywhere. */
static const Setting *Governing(LacunaProblem problem, Key key, int target) {
  const Setting *own = SettingFind(problem->settings, key, target);
  return own ? own : SettingFind(problem->settings, key, EVERYWHERE);
}

static double NumberOr(const Setting *setting, double otherwise) {
  return setting ? setting->datum.value : otherwise;
}

static Datum DatumOrZero(const Setting *setting, const char *option) {
  return setting ? setting->datum : (Datum){.option = option};
}

static PetscErrorCode ResolveAccuracy(LacunaProblem problem) {
  const Setting *given[KEY_COUNT] = {NULL};
  for (Key key = KEY_DEGREE; key < KEY_COUNT; key++) given[key] = Governing(problem, key, EVERYWHERE);
  REQUIRE(!given[KEY_DEGREE] || !given[KEY_TOL], "-degree fixes the space and -tol chooses it: give only one of them");
  problem->degree = (int)NumberOr(given[KEY_DEGREE], 0);
  problem->tolerance = problem->degree ? 0 : NumberOr(given[KEY_TOL], defaultTolerance);
  problem->quadratureTolerance = NumberOr(given[KEY_QUADRATURE_TOL], 0);
  problem->kress = NumberOr(given[KEY_QUADRATURE], 0) != 0;
  problem->kressN = (int)NumberOr(given[KEY_KRESS_N], defaultKressN);
  problem->kressSigma = NumberOr(given[KEY_KRESS_SIGMA], defaultKressSigma);
  problem->reuseCells = NumberOr(given[KEY_REUSE_CELLS], 1) != 0;
  for (Key key = KEY_KRESS_N; key <= KEY_KRESS_SIGMA; key++)
    REQUIRE(problem->kress || !given[key], "%s needs -quadrature kress", given[key]->option);
  return 0;
}

static Material ResolveMaterial(LacunaProblem problem, int region) {
  Material material = {.diffusion = {1, 0, 1},
                       .reaction = NumberOr(Governing(problem, KEY_REACTION, region), 0),
                       .source = DatumOrZero(Governing(problem, KEY_SOURCE, region), "-source")};
  const Setting *diffusion = Governing(problem, KEY_DIFFUSION, region);
  if (diffusion) memcpy(material.diffusion, diffusion->tensor, sizeof material.diffusion);
  return material;
}

/* The one condition set for exactly `target`, or NULL. */
static PetscErrorCode FindCondition(LacunaProblem problem, int target, const Setting **found) {
  *found = NULL;
  for (Key key = KEY_DIRICHLET; key <= KEY_ROBIN; key++) {
    const Setting *setting = SettingFind(problem->settings, key, target);
    REQUIRE(!setting || !*found, "%s and %s are two conditions on the same edges: give only one of them",
            (*found)->option, setting->option);
    if (setting) *found = setting;
  }
  return 0;
}

static PetscErrorCode CheckPlacement(LacunaProblem problem, const Setting *own) {
  const int uses = problem->labelUses[own->target];
  const char *label = problem->mesh->labels.names[own->target];
  if (own->key == KEY_DIRICHLET ? uses & (ON_BOUNDARY | ON_INTERFACE) : uses & ON_BOUNDARY) {
    if (own->key != KEY_DIRICHLET && uses & ON_INTERFACE)
      Notify(problem->mesh->comm, LACUNA_WARNING,
             "%s applies only to the boundary edges of \"%s\", not its interior ones", own->option, label);
    return 0;
  }
  REQUIRE(!(uses & ON_PERIODIC_SIDE), "%s: \"%s\" is a periodic side, and so takes no condition", own->option, label);
  REQUIRE(uses, "%s: no edge has the label \"%s\"", own->option, label);
  REFUSE("%s: \"%s\" has only interior edges, which take Dirichlet data and no other condition", own->option, label);
}

static PetscErrorCode ResolveCondition(LacunaProblem problem, int label, const Setting *general, Condition *condition) {
  const Setting *own, *ownAmbient = SettingFind(problem->settings, KEY_AMBIENT, label);
  PetscCall(FindCondition(problem, label, &own));
  if (own) PetscCall(CheckPlacement(problem, own));
  const Setting *chosen = own || !(problem->labelUses[label] & ON_BOUNDARY) ? own : general;
  REQUIRE(!ownAmbient || (chosen && chosen->key == KEY_ROBIN), "%s needs a Robin condition on \"%s\": add -robin%s",
          ownAmbient->option, problem->mesh->labels.names[label], ownAmbient->option + strlen("-ambient"));
  *condition = (Condition){.kind = CONDITION_NONE};
  if (!chosen) return 0;
  condition->value = chosen->datum;
  condition->own = own && own->key == KEY_DIRICHLET;
  /* With H = 0 a Robin condition is one of no flux, and does not fix the constant. */
  const bool robin = chosen->key == KEY_ROBIN && (chosen->datum.function || chosen->datum.value != 0);
  condition->kind = chosen->key == KEY_DIRICHLET ? CONDITION_DIRICHLET : robin ? CONDITION_ROBIN : CONDITION_NEUMANN;
  condition->ambient = DatumOrZero(robin ? Governing(problem, KEY_AMBIENT, label) : NULL, "-ambient");
  return 0;
}

static PetscErrorCode ResolveConditions(LacunaProblem problem) {
  const Setting *general, *robin = problem->settings;
  PetscCall(FindCondition(problem, EVERYWHERE, &general));
  while (robin && robin->key != KEY_ROBIN) robin = robin->next;
  REQUIRE(robin || !SettingFind(problem->settings, KEY_AMBIENT, EVERYWHERE),
          "-ambient needs a Robin condition: add -robin or -robin_LABEL");
  int uses = 0;
  for (int label = 0; label < problem->mesh->labels.count; label++) {
    PetscCall(ResolveCondition(problem, label, general, &problem->conditions[label]));
    uses |= problem->labelUses[label];
  }
  if (general && !(uses & ON_BOUNDARY))
    Notify(problem->mesh->comm, LACUNA_WARNING, "%s has no effect: the periodic mesh has no boundary", general->option);
  return 0;
}

PetscErrorCode ProblemResolve(LacunaProblem problem) {
  if (problem->resolved) return 0;
  PetscCall(ResolveAccuracy(problem));
  for (int region = 0; region < problem->mesh->regions.count; region++)
    problem->materials[region] = ResolveMaterial(problem, region);
  PetscCall(ResolveConditions(problem));
  problem->resolved = true;
  return 0;
}
