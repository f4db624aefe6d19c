#include "geometry/expression.h"

#include "geometry/expression_syntax.h"

#include <muParserDLL.h>

struct ExpressionData {
  muParserHandle_t parser; /* NULL for a constant */
  double constant, variables[2], normal[2];
  bool usesNormal;
};

static double Identity(double x) {
  return x;
}

/* These pass NaN on, so that it is reported. */
static double Sign(double x) {
  return x > 0 ? 1 : x < 0 ? -1 : x;
}

static double Smallest(const double *values, int count) {
  double smallest = values[0];
  for (int k = 1; k < count; k++)
    if (values[k] < smallest || isnan(values[k])) smallest = values[k];
  return smallest;
}

static double Largest(const double *values, int count) {
  double largest = values[0];
  for (int k = 1; k < count; k++)
    if (values[k] > largest || isnan(values[k])) largest = values[k];
  return largest;
}

/* The C library's versions replace muparser's, some of which lose digits. */
const ExpressionFunction expressionFunctions[] = {
    {"sin", .ofOne = sin},       {"cos", .ofOne = cos},      {"tan", .ofOne = tan},     {"asin", .ofOne = asin},
    {"acos", .ofOne = acos},     {"atan", .ofOne = atan},    {"sinh", .ofOne = sinh},   {"cosh", .ofOne = cosh},
    {"tanh", .ofOne = tanh},     {"asinh", .ofOne = asinh},  {"acosh", .ofOne = acosh}, {"atanh", .ofOne = atanh},
    {"exp", .ofOne = exp},       {"log", .ofOne = log},      {"ln", .ofOne = log},      {"log2", .ofOne = log2},
    {"log10", .ofOne = log10},   {"sqrt", .ofOne = sqrt},    {"cbrt", .ofOne = cbrt},   {"abs", .ofOne = fabs},
    {"sign", .ofOne = Sign},     {"floor", .ofOne = floor},  {"ceil", .ofOne = ceil},   {"rint", .ofOne = rint},
    {"erf", .ofOne = erf},       {"erfc", .ofOne = erfc},    {"expm1", .ofOne = expm1}, {"log1p", .ofOne = log1p},
    {"pow", .ofTwo = pow},       {"atan2", .ofTwo = atan2},  {"hypot", .ofTwo = hypot}, {"fmod", .ofTwo = fmod},
    {"min", .ofMany = Smallest}, {"max", .ofMany = Largest},
};
const int expressionFunctionCount = sizeof expressionFunctions / sizeof *expressionFunctions;

static void DefineNames(const char *variables, Expression expression) {
  muParserHandle_t parser = expression->parser;
  for (int k = 0; k < expressionFunctionCount; k++) {
    const ExpressionFunction *function = &expressionFunctions[k];
    if (function->ofOne) mupDefineFun1(parser, function->name, function->ofOne, true);
    if (function->ofTwo) mupDefineFun2(parser, function->name, function->ofTwo, true);
    if (function->ofMany) mupDefineMultFun(parser, function->name, function->ofMany, true);
  }
  mupDefinePostfixOprt(parser, EXPRESSION_BARRIER, Identity, false);
  mupDefineConst(parser, "pi", PETSC_PI);
  mupDefineConst(parser, "e", exp(1));
  for (int k = 0; k < 2 && variables[k]; k++)
    mupDefineVar(parser, (char[]){variables[k], 0}, &expression->variables[k]);
  for (int k = 0; k < 2 && expression->usesNormal; k++) mupDefineVar(parser, k ? "ny" : "nx", &expression->normal[k]);
}

static PetscErrorCode Compile(const CheckedExpression *checked, const char *variables, Expression expression) {
  expression->parser = mupCreate(muBASETYPE_FLOAT);
  PetscCheck(expression->parser, PETSC_COMM_SELF, PETSC_ERR_MEM, "muparser could not start");
  DefineNames(variables, expression);
  mupSetExpr(expression->parser, checked->text);
  expression->constant = mupEval(expression->parser);
  REQUIRE(!mupError(expression->parser), "cannot read \"%.60s\": %.200s", checked->text,
          mupGetErrorMsg(expression->parser));
  if (checked->usesVariable) return 0;
  mupRelease(expression->parser);
  expression->parser = NULL;
  return 0;
}

static void CheckedDestroy(CheckedExpression *checked) {
  (void)PetscFree(checked->text);
}

PetscErrorCode ExpressionCreate(const char *text, const char *variables, Expression *expression) {
  SCOPED_BY(CheckedDestroy) CheckedExpression checked = {0};
  *expression = NULL;
  PetscCall(ExpressionCheck(text, variables, &checked));
  PetscCall(PetscNew(expression));
  (*expression)->constant = checked.number;
  (*expression)->usesNormal = checked.usesNormal;
  const PetscErrorCode code = checked.isNumber ? 0 : Compile(&checked, variables, *expression);
  if (code) ExpressionDestroy(expression);
  return code;
}

void ExpressionDestroy(Expression *expression) {
  if (*expression && (*expression)->parser) mupRelease((*expression)->parser);
  (void)PetscFree(*expression);
}

bool ExpressionIsConstant(Expression expression) {
  return !expression->parser;
}

bool ExpressionUsesNormal(Expression expression) {
  return expression->usesNormal;
}

void ExpressionSetNormal(Expression expression, double nx, double ny) {
  expression->normal[0] = nx;
  expression->normal[1] = ny;
}

double ExpressionEvaluate(double x, double y, void *expression) {
  Expression data = expression;
  if (!data->parser) return data->constant;
  data->variables[0] = x;
  data->variables[1] = y;
  return mupEval(data->parser);
}
