#include "problem/setting.h"

#include "base/number.h"
#include "base/spelling.h"
#include <strings.h>

enum { HIGHEST_DEGREE = 12, MOST_KRESS_N = 4096, MOST_KRESS_SIGMA = 20, NAMES_LISTED = 20 };

static const char *const keyNames[KEY_COUNT] = {"diffusion",  "reaction", "source",      "dirichlet",  "neumann",
                                                "robin",      "ambient",  "degree",      "tol",        "quadrature_tol",
                                                "quadrature", "kress_n",  "kress_sigma", "reuse_cells"};

static bool TakesFunction(Key key) {
  return key >= KEY_SOURCE && key <= KEY_AMBIENT;
}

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

static PetscErrorCode NameParse(LacunaMesh mesh, const char *name, Key *key, int *target) {
  *target = EVERYWHERE;
  for (*key = 0; *key < KEY_COUNT; ++*key) {
    const size_t length = strlen(keyNames[*key]);
    if (strncasecmp(name, keyNames[*key], length) != 0) continue;
    if (!name[length]) return 0;
    if (name[length] != '_' || *key > KEY_AMBIENT) continue;
    const bool region = *key <= KEY_SOURCE;
    const Names *names = region ? &mesh->regions : &mesh->labels;
    *target = NamesFind(names, name + length + 1);
    return *target >= 0 ? 0 : RefuseTarget(name, name + length + 1, region ? "region" : "label", names);
  }
  const char *nearest = NearestName(name, KEY_COUNT, keyNames);
  REQUIRE(!nearest, "-%s is not an option of a problem; did you mean -%s?", name, nearest);
  REFUSE("-%s is not an option of a problem", name);
}

PetscErrorCode SettingCreate(LacunaMesh mesh, const char *name, Setting **setting) {
  REQUIRE(name, "an option needs a name");
  PetscCall(PetscNew(setting));
  Setting *made = *setting;
  PetscCall(NameParse(mesh, name, &made->key, &made->target));
  const size_t size = strlen(name) + 2;
  PetscCall(PetscMalloc1(size, &made->option));
  (void)snprintf(made->option, size, "-%s", name);
  made->datum = (Datum){.option = made->option, .nonNegative = made->key == KEY_ROBIN};
  return 0;
}

void SettingDestroy(Setting **setting) {
  while (*setting) {
    Setting *first = *setting;
    *setting = first->next;
    if (first->expression) ExpressionDestroy(&first->expression);
    (void)PetscFree(first->option);
    (void)PetscFree(first->text);
    (void)PetscFree(first);
  }
}

const Setting *SettingFind(const Setting *list, Key key, int target) {
  while (list && (list->key != key || list->target != target)) list = list->next;
  return list;
}

static PetscErrorCode RequireWhole(const char *option, double value, int least, int most) {
  REQUIRE(value >= least && value <= most && value == floor(value),
          "%s must be a whole number from %d to %d, not %.15g", option, least, most, value);
  return 0;
}

PetscErrorCode SettingSetReal(Setting *setting, double value) {
  const char *option = setting->option;
  REQUIRE(isfinite(value), "%s is %s, not a finite number", option, isnan(value) ? "NaN" : "infinite");
  setting->datum.value = value;
  switch (setting->key) {
  case KEY_DIFFUSION:
    REQUIRE(value > 0, "%s must be positive, not %g", option, value);
    setting->tensor[0] = setting->tensor[2] = value;
    return 0;
  case KEY_REACTION:
  case KEY_ROBIN:
    REQUIRE(value >= 0, "%s must not be negative, but is %g", option, value);
    return 0;
  case KEY_DEGREE:
    return RequireWhole(option, value, 1, HIGHEST_DEGREE);
  case KEY_TOL:
  case KEY_QUADRATURE_TOL:
    REQUIRE(value > 0 && value < 1, "%s must be above 0 and below 1, not %g", option, value);
    return 0;
  case KEY_QUADRATURE:
    REFUSE("%s is auto or kress, not a number", option);
  case KEY_KRESS_N:
    return RequireWhole(option, value, 2, MOST_KRESS_N);
  case KEY_KRESS_SIGMA:
    REQUIRE(value >= 2 && value <= MOST_KRESS_SIGMA, "%s must be from 2 to %d, not %g", option, MOST_KRESS_SIGMA,
            value);
    return 0;
  case KEY_REUSE_CELLS:
    return RequireWhole(option, value, 0, 1);
  default:
    return 0;
  }
}

PetscErrorCode SettingSetFunction(Setting *setting, LacunaFunction *function, void *context) {
  REQUIRE(TakesFunction(setting->key), "%s must be a constant, and cannot depend on x or y", setting->option);
  setting->datum.function = function;
  setting->datum.context = context;
  return 0;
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

static PetscErrorCode DiffusionParse(Setting *setting) {
  SCOPED char *copy = NULL;
  const char *parts[3] = {NULL};
  double *a = setting->tensor;
  PetscCall(PetscStrallocpy(setting->text, &copy));
  const int count = SplitAtCommas(copy, parts);
  REQUIRE(count == 1 || count == 3, "%s is one number or a tensor xx,xy,yy, not \"%s\" (a decimal point is a dot)",
          setting->option, setting->text);
  for (int k = 0; k < count; k++) PetscCall(ConstantParse(setting->option, parts[k], &a[k]));
  if (count == 1) return SettingSetReal(setting, a[0]);
  /* Ratios, since xx yy - xy^2 may overflow or underflow. */
  REQUIRE(isfinite(a[0]) && isfinite(a[2]) && a[0] > 0 && a[2] > 0 && (a[1] / a[0]) * (a[1] / a[2]) < 1,
          "%s %s is not positive definite: xx,xy,yy needs finite xx > 0 and xx yy > xy^2", setting->option,
          setting->text);
  return 0;
}

static PetscErrorCode DatumParse(Setting *setting) {
  double value;
  if (ParseReal(setting->text, &value)) return SettingSetReal(setting, value);
  PetscCall(ErrorLocate(ExpressionCreate(setting->text, "xy", &setting->expression), "%s", setting->option));
  setting->datum.text = setting->text;
  if (ExpressionIsConstant(setting->expression))
    return SettingSetReal(setting, ExpressionEvaluate(0, 0, setting->expression));
  return SettingSetFunction(setting, ExpressionEvaluate, setting->expression);
}

/* `words` means off and on in turn. */
static PetscErrorCode SwitchParse(Setting *setting, int count, const char *const words[]) {
  for (int k = 0; k < count; k++) {
    if (strcasecmp(setting->text, words[k]) != 0) continue;
    setting->datum.value = k % 2;
    return 0;
  }
  REFUSE("%s is %s or %s, not \"%s\"", setting->option, words[0], words[1], setting->text);
}

PetscErrorCode SettingParse(Setting *setting, const char *text) {
  static const char *const rules[] = {"auto", "kress"};
  static const char *const truths[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
  REQUIRE(*text, "%s needs a value", setting->option);
  PetscCall(PetscStrallocpy(text, &setting->text));
  if (TakesFunction(setting->key)) return DatumParse(setting);
  if (setting->key == KEY_DIFFUSION) return DiffusionParse(setting);
  if (setting->key == KEY_QUADRATURE) return SwitchParse(setting, sizeof rules / sizeof *rules, rules);
  if (setting->key == KEY_REUSE_CELLS) return SwitchParse(setting, sizeof truths / sizeof *truths, truths);
  double value = 0;
  PetscCall(ConstantParse(setting->option, text, &value));
  return SettingSetReal(setting, value);
}
