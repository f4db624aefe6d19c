/* Defaults, precedence, and options that contradict each other. */
#include "problem/misreadings.h"
#include "problem/setting.h"

/* The setting for `target`, or else the one for everywhere. */
static const Setting *Governing(LacunaProblem problem, const char *name, int target) {
  const Setting *own = SettingFind(problem->settings, name, target);
  return own ? own : SettingFind(problem->settings, name, EVERYWHERE);
}

/* The table gives the default. */
static Datum GoverningDatum(LacunaProblem problem, const char *name, int target) {
  const Setting *setting = Governing(problem, name, target);
  return setting ? setting->datum : (Datum){.value = OptionNumber(NULL, name), .option = name};
}

static PetscErrorCode ResolveAccuracy(LacunaProblem problem) {
  const bool fixed = ProblemOption(problem, "degree");
  REQUIRE(!fixed || !ProblemOption(problem, "tol"),
          "-degree fixes the space and -tol chooses it: give only one of them");
  REQUIRE(!fixed || !ProblemOption(problem, "digits"),
          "-degree fixes the space and -digits chooses it: give only one of them");
  problem->digits = ProblemOption(problem, "digits") ? (int)ProblemNumber(problem, "digits") : 0;
  problem->degree = fixed ? (int)ProblemNumber(problem, "degree") : 0;
  problem->tolerance = fixed ? 0 : ProblemNumber(problem, "tol");
  problem->quadratureTolerance =
      ProblemOption(problem, "quadrature_tol") ? ProblemNumber(problem, "quadrature_tol") : 0;
  problem->kress = ProblemNumber(problem, "quadrature") != 0;
  problem->kressN = (int)ProblemNumber(problem, "kress_n");
  problem->kressSigma = ProblemNumber(problem, "kress_sigma");
  problem->reuseCells = ProblemNumber(problem, "reuse_cells") != 0;
  REQUIRE(problem->kress || !ProblemOption(problem, "kress_n"), "-kress_n needs -quadrature kress");
  REQUIRE(problem->kress || !ProblemOption(problem, "kress_sigma"), "-kress_sigma needs -quadrature kress");
  return 0;
}

static Material ResolveMaterial(LacunaProblem problem, int region) {
  const double usual = OptionNumber(NULL, "diffusion");
  const Datum reaction = GoverningDatum(problem, "reaction", region);
  Material material = {.diffusion = {usual, 0, usual},
                       .reaction = reaction.value,
                       .varyingReaction = reaction,
                       .source = GoverningDatum(problem, "source", region)};
  const Setting *diffusion = Governing(problem, "diffusion", region);
  if (!diffusion) return material;
  material.entries[0] = diffusion->datum;
  material.varyingEntries = DatumVaries(&diffusion->datum);
  for (int k = 0; k < 3 && diffusion->varyingTensor; k++)
    material.entries[k] = diffusion->entries[k].datum, material.varyingEntries = 3;
  if (!material.varyingEntries) memcpy(material.diffusion, diffusion->tensor, sizeof material.diffusion);
  return material;
}

/* The one condition set for exactly `target`, or NULL. */
static PetscErrorCode FindCondition(LacunaProblem problem, int target, const Setting **found) {
  *found = NULL;
  for (const OptionRow *row = optionTable; row->name; row++) {
    if (WordsFind(row->group, "condition") < 0) continue;
    const Setting *setting = SettingFind(problem->settings, row->name, target);
    REQUIRE(!setting || !*found, "%s and %s are two conditions on the same edges: give only one of them",
            (*found)->value->option, setting->value->option);
    if (setting) *found = setting;
  }
  return 0;
}

static PetscErrorCode CheckPlacement(LacunaProblem problem, const Setting *own) {
  const int uses = problem->labelUses[own->target];
  const char *label = problem->mesh->labels.names[own->target];
  REQUIRE(!LabelIsAxis(problem, own->target),
          "%s: \"%s\" lies on the axis, which is no boundary of the body and takes no condition", own->value->option,
          label);
  const bool wholeLabel = SettingIs(own, "dirichlet") || (SettingIs(own, "conductor") && !(uses & ON_PERIODIC_SIDE));
  if (wholeLabel ? uses & (ON_BOUNDARY | ON_INTERFACE) : uses & ON_BOUNDARY && !SettingIs(own, "conductor")) {
    if (!wholeLabel && uses & ON_INTERFACE)
      Notify(problem->mesh->comm, LACUNA_WARNING,
             "%s applies only to the boundary edges of \"%s\", not its interior ones", own->value->option, label);
    return 0;
  }
  REQUIRE(!(uses & ON_PERIODIC_SIDE), "%s: \"%s\" is a periodic side, and so takes no condition", own->value->option,
          label);
  REQUIRE(uses, "%s: no edge has the label \"%s\"", own->value->option, label);
  REFUSE("%s: \"%s\" has only interior edges, which take Dirichlet data, a conductor or a resistance, and no other "
         "condition",
         own->value->option, label);
}

static PetscErrorCode ResolveCondition(LacunaProblem problem, int label, const Setting *general, Condition *condition) {
  const Setting *own, *ownAmbient = SettingFind(problem->settings, "ambient", label);
  PetscCall(FindCondition(problem, label, &own));
  if (own) PetscCall(CheckPlacement(problem, own));
  const Setting *chosen =
      own || !(problem->labelUses[label] & ON_BOUNDARY) || LabelIsAxis(problem, label) ? own : general;
  REQUIRE(!ownAmbient || (chosen && SettingIs(chosen, "robin")), "%s needs a Robin condition on \"%s\": add -robin%s",
          ownAmbient->value->option, problem->mesh->labels.names[label],
          ownAmbient->value->option + strlen("-ambient"));
  *condition = (Condition){.kind = CONDITION_NONE};
  if (!chosen) return 0;
  condition->value = chosen->datum;
  condition->own = own && SettingIs(own, "dirichlet");
  /* With H = 0 a Robin condition is one of no flux, and does not fix the constant. */
  const bool robin = SettingIs(chosen, "robin") && (chosen->datum.function || chosen->datum.value != 0);
  condition->kind = SettingIs(chosen, "dirichlet") ? CONDITION_DIRICHLET : robin ? CONDITION_ROBIN : CONDITION_NEUMANN;
  if (SettingIs(chosen, "conductor")) condition->kind = CONDITION_CONDUCTOR, condition->own = true;
  condition->ambient = robin ? GoverningDatum(problem, "ambient", label) : (Datum){0};
  return 0;
}

static PetscErrorCode ResolveResistance(LacunaProblem problem, int label, Condition *condition) {
  const Setting *setting = SettingFind(problem->settings, "resistance", label);
  const char *name = problem->mesh->labels.names[label];
  if (!setting) return 0;
  REQUIRE(problem->labelUses[label] & (ON_INTERFACE | ON_PERIODIC_SIDE),
          "%s: \"%s\" has no edge between two cells. On the boundary, a resistance R is -robin 1/R",
          setting->value->option, name);
  REQUIRE(!condition->own, "%s and %s are two conditions on the same edges: give only one of them",
          setting->value->option, condition->value.option);
  condition->resistance = setting->datum.value;
  return 0;
}

static PetscErrorCode ResolveConditions(LacunaProblem problem) {
  const Setting *general, *robin = problem->settings;
  PetscCall(FindCondition(problem, EVERYWHERE, &general));
  while (robin && !SettingIs(robin, "robin")) robin = robin->next;
  REQUIRE(robin || !SettingFind(problem->settings, "ambient", EVERYWHERE),
          "-ambient needs a Robin condition: add -robin or -robin_LABEL");
  REQUIRE(!ProblemOption(problem, "conductor"), "-conductor needs a label: give -conductor_LABEL");
  REQUIRE(!ProblemOption(problem, "resistance"), "-resistance needs a label: give -resistance_LABEL");
  int uses = 0;
  for (int label = 0; label < problem->mesh->labels.count; label++) {
    PetscCall(ResolveCondition(problem, label, general, &problem->conditions[label]));
    PetscCall(ResolveResistance(problem, label, &problem->conditions[label]));
    uses |= problem->labelUses[label];
  }
  if (general && !(uses & ON_BOUNDARY))
    Notify(problem->mesh->comm, LACUNA_WARNING, "%s has no effect: the periodic mesh has no boundary",
           general->value->option);
  return 0;
}

static PetscErrorCode AddTerminal(LacunaProblem problem, const char *name) {
  int label;
  PetscCall(SettingFindLabel(problem->mesh, "terminals", name, &label));
  REQUIRE(!problem->conditions[label].terminal, "-terminals names \"%s\" twice", name);
  REQUIRE(problem->labelUses[label], "-terminals: no edge has the label \"%s\"", name);
  REQUIRE(!LabelIsAxis(problem, label), "-terminals: \"%s\" lies on the axis, which is no boundary of the body", name);
  REQUIRE(!(problem->labelUses[label] & ON_PERIODIC_SIDE), "-terminals: \"%s\" is a periodic side", name);
  for (const Setting *own = problem->settings; own; own = own->next)
    REQUIRE(own->value->row->suffix != SUFFIX_LABEL || own->target != label || SettingIs(own, "dirichlet"),
            "\"%s\" is a terminal, which has a fixed value, and so cannot take %s", name, own->value->option);
  problem->conditions[label].terminal = ++problem->terminalCount;
  return 0;
}

static PetscErrorCode ResolveTerminals(LacunaProblem problem) {
  SCOPED char *names = NULL;
  problem->terminalCount = 0;
  if (!ProblemOption(problem, "terminals")) return 0;
  PetscCall(PetscStrallocpy(ProblemOption(problem, "terminals")->text, &names));
  for (char *name = names, *comma; name; name = comma ? comma + 1 : NULL) {
    comma = strchr(name, ',');
    if (comma) *comma = '\0';
    PetscCall(AddTerminal(problem, name + strspn(name, " ")));
  }
  return 0;
}

PetscErrorCode ProblemResolve(LacunaProblem problem) {
  if (problem->resolved) return 0;
  PetscCall(ResolveAccuracy(problem));
  problem->axisymmetric = ProblemNumber(problem, "axisymmetric") != 0;
  if (problem->axisymmetric) PetscCall(AxisCheckMesh(problem->mesh));
  for (int region = 0; region < problem->mesh->regions.count; region++)
    problem->materials[region] = ResolveMaterial(problem, region);
  PetscCall(ResolveConditions(problem));
  PetscCall(ResolveTerminals(problem));
  PetscCall(WarnOfDefaults(problem));
  problem->resolved = true;
  return 0;
}
