/* The resolved problem as JSON. */
#include "problem/problem.h"

static json_t *DatumDescribe(const Datum *datum) {
  if (!datum->function) return json_real(datum->value);
  return json_string(datum->text ? datum->text : "function");
}

static json_t *MaterialDescribe(const Material *material) {
  const double *a = material->diffusion;
  json_t *diffusion = material->varyingEntries    ? DatumDescribe(&material->entries[0])
                      : a[1] == 0 && a[0] == a[2] ? json_real(a[0])
                                                  : json_pack("[fff]", a[0], a[1], a[2]);
  return json_pack("{so so so}", "diffusion", diffusion, "reaction", DatumDescribe(&material->varyingReaction),
                   "source", DatumDescribe(&material->source));
}

static json_t *KindDescribe(const Condition *condition, int uses) {
  switch (condition->kind) {
  case CONDITION_DIRICHLET:
    return json_pack("{ss so}", "kind", "dirichlet", "value", DatumDescribe(&condition->value));
  case CONDITION_NEUMANN:
    return json_pack("{ss so}", "kind", "neumann", "value", DatumDescribe(&condition->value));
  case CONDITION_ROBIN:
    return json_pack("{ss so so}", "kind", "robin", "value", DatumDescribe(&condition->value), "ambient",
                     DatumDescribe(&condition->ambient));
  case CONDITION_CONDUCTOR:
    return json_pack("{ss so}", "kind", "conductor", "value", DatumDescribe(&condition->value));
  default:
    return json_pack("{ss}", "kind",
                     uses & ON_BOUNDARY        ? "no flux"
                     : uses & ON_PERIODIC_SIDE ? "periodic"
                                               : "interior");
  }
}

static json_t *ConditionDescribe(const Condition *condition, int uses) {
  if (condition->terminal) return json_pack("{ss si}", "kind", "terminal", "value", condition->terminal);
  json_t *description = KindDescribe(condition, uses);
  if (condition->resistance > 0) (void)json_object_set_new(description, "resistance", json_real(condition->resistance));
  return description;
}

/* Returns whether anything failed. */
static bool DescribeAccuracy(LacunaProblem problem, json_t *description) {
  int failed = problem->degree ? json_object_set_new(description, "degree", json_integer(problem->degree))
                               : json_object_set_new(description, "tol", json_real(problem->tolerance));
  failed |= json_object_set_new(description, "quadrature", json_string(problem->kress ? "kress" : "auto"));
  if (problem->digits) failed |= json_object_set_new(description, "digits", json_integer(problem->digits));
  if (problem->quadratureTolerance > 0)
    failed |= json_object_set_new(description, "quadrature_tol", json_real(problem->quadratureTolerance));
  if (problem->kress) {
    failed |= json_object_set_new(description, "kress_n", json_integer(problem->kressN));
    failed |= json_object_set_new(description, "kress_sigma", json_real(problem->kressSigma));
  }
  return failed != 0;
}

PetscErrorCode ProblemDescribe(LacunaProblem problem, json_t **description) {
  PetscCall(ProblemResolve(problem));
  LacunaMesh mesh = problem->mesh;
  json_auto_t *made =
      json_pack("{s{} s{} s[bb]}", "regions", "labels", "periodic", mesh->periodic[0], mesh->periodic[1]);
  int failed = DescribeAccuracy(problem, made);
  if (problem->axisymmetric) failed |= json_object_set_new(made, "axisymmetric", json_true());
  for (int k = 0; k < mesh->regions.count; k++)
    failed |= json_object_set_new(json_object_get(made, "regions"), mesh->regions.names[k],
                                  MaterialDescribe(&problem->materials[k]));
  for (int k = 0; k < mesh->labels.count; k++)
    failed |= json_object_set_new(json_object_get(made, "labels"), mesh->labels.names[k],
                                  LabelIsAxis(problem, k)
                                      ? json_pack("{ss}", "kind", "axis")
                                      : ConditionDescribe(&problem->conditions[k], problem->labelUses[k]));
  REQUIRE(!failed, "the names of labels and regions must be UTF-8 text");
  *description = json_incref(made);
  return 0;
}

PetscErrorCode LacunaProblemGetSummary(LacunaProblem problem, const char **json) {
  PUBLIC_ENTRY;
  REQUIRE(problem && json, "a summary needs a problem and a place for the text");
  if (!problem->summary) {
    json_auto_t *description = NULL;
    PetscCall(ProblemDescribe(problem, &description));
    const size_t flags = JSON_REAL_PRECISION(17), size = json_dumpb(description, NULL, 0, flags);
    PetscCall(PetscCalloc1(size + 1, &problem->summary));
    (void)json_dumpb(description, problem->summary, size, flags);
  }
  *json = problem->summary;
  return 0;
}
