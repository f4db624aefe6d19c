#include "problem/setting.h"

#include "base/number.h"
#include "base/spelling.h"

enum { NAMES_LISTED = 20 };

static PetscErrorCode RefuseTarget(const char *name, const char *target, const char *kind, const Names *names) {
  char known[1024] = "";
  for (int k = 0; k < names->count && k <= NAMES_LISTED; k++) {
    if (k) PetscCall(PetscStrlcat(known, ", ", sizeof known));
    PetscCall(PetscStrlcat(known, k < NAMES_LISTED ? names->names[k] : "...", sizeof known));
  }
  REQUIRE(names->count, "-%s: the mesh has no %ss", name, kind);
  const char *nearest = NearestName(target, names->count, (const char *const *)names->names);
  REQUIRE(!nearest, "-%s: the mesh has no %s \"%s\"; did you mean \"%s\"? Its %ss are %s", name, kind, target, nearest,
          kind, known);
  REFUSE("-%s: the mesh has no %s \"%s\". Its %ss are %s", name, kind, target, kind, known);
}

PetscErrorCode SettingCreate(LacunaMesh mesh, const char *name, Setting **setting) {
  PetscCall(PetscNew(setting));
  Setting *made = *setting;
  PetscCall(OptionValueCreate(OWNER_PROBLEM, name, &made->value));
  const OptionRow *row = made->value->row;
  const char *suffix = made->value->suffix;
  made->datum = (Datum){.option = made->value->option,
                        .sampled = &made->sampled,
                        .nonNegative = row->range.least == 0 && row->range.most > 0};
  made->target = EVERYWHERE;
  if (!suffix) return 0;
  const bool region = row->suffix == SUFFIX_REGION;
  const Names *names = region ? &mesh->regions : &mesh->labels;
  made->target = NamesFind(names, suffix);
  REQUIRE(made->target >= 0 || !region || !OptionNamesMatch(suffix, "inclusions", SIZE_MAX) ||
              NamesFind(&mesh->labels, "holes") < 0 || NamesFind(names, "matrix") < 0,
          "-%s: the mesh has no region \"%s\", since its discs are holes; to fill them, add -discs inclusions", name,
          suffix);
  return made->target >= 0 ? 0 : RefuseTarget(name, suffix, region ? "region" : "label", names);
}

PetscErrorCode SettingFindLabel(LacunaMesh mesh, const char *option, const char *name, int *label) {
  *label = NamesFind(&mesh->labels, name);
  return *label >= 0 ? 0 : RefuseTarget(option, name, "label", &mesh->labels);
}

void SettingDestroy(Setting **setting) {
  while (*setting) {
    Setting *first = *setting;
    *setting = first->next;
    if (first->expression) ExpressionDestroy(&first->expression);
    for (int k = 0; k < 3; k++)
      if (first->entries[k].expression) ExpressionDestroy(&first->entries[k].expression);
    OptionValueDestroy(&first->value);
    (void)PetscFree(first);
  }
}

const Setting *SettingFind(const Setting *list, const char *name, int target) {
  while (list && (list->target != target || !SettingIs(list, name))) list = list->next;
  return list;
}

const OptionValue *ProblemOption(LacunaProblem problem, const char *name) {
  const Setting *setting = SettingFind(problem->settings, OptionRowNamed(name)->name, EVERYWHERE);
  return setting ? setting->value : NULL;
}

double ProblemNumber(LacunaProblem problem, const char *name) {
  return OptionNumber(ProblemOption(problem, name), name);
}

PetscErrorCode SettingSetReal(Setting *setting, double value) {
  setting->datum.value = setting->tensor[0] = setting->tensor[2] = value;
  return OptionValueSetReal(setting->value, value);
}

PetscErrorCode SettingSetArrayFunction(Setting *setting, LacunaArrayFunction *function, void *context) {
  REQUIRE(setting->value->row->kind == VALUE_FIELD || setting->value->row->kind == VALUE_TENSOR,
          "%s must be a constant, and cannot depend on x or y", setting->value->option);
  setting->datum.function = function;
  setting->datum.context = context;
  return 0;
}

PetscErrorCode SettingSetFunction(Setting *setting, LacunaFunction *function, void *context) {
  setting->pointwise = (Pointwise){function, context};
  return SettingSetArrayFunction(setting, PointwiseEvaluate, &setting->pointwise);
}

/* A constant may be written as an expression, such as 1/3. */
static PetscErrorCode ConstantParse(const char *option, const char *text, double *value) {
  if (ParseReal(text, value)) return 0;
  SCOPED_BY(ExpressionDestroy) Expression expression = NULL;
  PetscCall(ErrorLocate(ExpressionCreate(text, "xy", &expression), "%s", option));
  REQUIRE(ExpressionIsConstant(expression), "%s must be a constant, but \"%s\" depends on x or y", option, text);
  *value = ExpressionEvaluate(0, 0, expression);
  return 0;
}

/* Cuts `text` at the commas outside brackets, keeps the first three parts, and returns the number of parts. */
static int SplitAtCommas(char *text, const char *parts[3]) {
  int count = 1, depth = 0;
  parts[0] = text;
  for (; *text; text++) {
    depth += (*text == '(') - (*text == ')');
    if (*text != ',' || depth) continue;
    *text = '\0';
    if (count < 3) parts[count] = text + 1;
    count++;
  }
  return count;
}

static PetscErrorCode DatumParse(Setting *setting) {
  double value;
  if (ParseReal(setting->value->text, &value)) return SettingSetReal(setting, value);
  PetscCall(
      ErrorLocate(ExpressionCreate(setting->value->text, setting->value->row->suffix == SUFFIX_LABEL ? "xyn" : "xy",
                                   &setting->expression),
                  "%s", setting->value->option));
  setting->datum.text = setting->value->text;
  if (ExpressionUsesNormal(setting->expression)) setting->datum.withNormal = setting->expression;
  if (ExpressionIsConstant(setting->expression))
    return SettingSetReal(setting, ExpressionEvaluate(0, 0, setting->expression));
  return SettingSetFunction(setting, ExpressionEvaluate, setting->expression);
}

static PetscErrorCode EntryParse(const char *option, const char *text, TensorEntry *entry) {
  entry->datum = (Datum){.option = option};
  if (ParseReal(text, &entry->datum.value)) return 0;
  PetscCall(ErrorLocate(ExpressionCreate(text, "xy", &entry->expression), "%s", option));
  entry->pointwise = (Pointwise){ExpressionEvaluate, entry->expression};
  if (ExpressionIsConstant(entry->expression))
    entry->datum.value = ExpressionEvaluate(0, 0, entry->expression);
  else
    entry->datum.function = PointwiseEvaluate, entry->datum.context = &entry->pointwise;
  return 0;
}

static PetscErrorCode TensorParse(Setting *setting) {
  SCOPED char *copy = NULL;
  const char *parts[3] = {NULL};
  double *a = setting->tensor;
  PetscCall(PetscStrallocpy(setting->value->text, &copy));
  const int count = SplitAtCommas(copy, parts);
  REQUIRE(count == 1 || count == 3, "%s is one number or a tensor xx,xy,yy, not \"%s\" (a decimal point is a dot)",
          setting->value->option, setting->value->text);
  if (count == 1) return DatumParse(setting);
  for (int k = 0; k < count; k++) {
    TensorEntry *entry = &setting->entries[k];
    PetscCall(EntryParse(setting->value->option, parts[k], entry));
    a[k] = entry->datum.value;
    entry->datum.text = setting->value->text;
    setting->varyingTensor |= DatumVaries(&entry->datum);
  }
  REQUIRE(isfinite(a[0]) && isfinite(a[1]) && isfinite(a[2]) && (setting->varyingTensor || IsPositiveDefinite(a)),
          "%s %s is not positive definite: xx,xy,yy needs finite xx > 0 and xx yy > xy^2", setting->value->option,
          setting->value->text);
  return 0;
}

PetscErrorCode SettingParse(Setting *setting, const char *text) {
  const ValueKind kind = setting->value->row->kind;
  if (*text && (kind == VALUE_WHOLE || kind == VALUE_REAL)) {
    double value = 0;
    PetscCall(ConstantParse(setting->value->option, text, &value));
    return SettingSetReal(setting, value);
  }
  PetscCall(OptionValueParse(setting->value, text));
  return kind == VALUE_FIELD ? DatumParse(setting) : kind == VALUE_TENSOR ? TensorParse(setting) : 0;
}
