/* Checks an expression and rewrites it in the form that muparser reads correctly. Private to this folder. */
#ifndef LACUNA_GEOMETRY_EXPRESSION_SYNTAX_H
#define LACUNA_GEOMETRY_EXPRESSION_SYNTAX_H

#include "base/error.h"

/* A postfix operator that does nothing. After a variable, it keeps muparser from turning (x - a) / b into
 * x (1 / b) - a / b, which loses digits and need not vanish at x = a. */
#define EXPRESSION_BARRIER "#"

/* Exactly one of the three pointers is set. */
typedef struct {
  const char *name;
  double (*ofOne)(double);
  double (*ofTwo)(double, double);
  double (*ofMany)(const double *, int);
} ExpressionFunction;

extern const ExpressionFunction expressionFunctions[];
extern const int expressionFunctionCount;

typedef struct {
  char *text; /* the caller gives it to PetscFree, after a failure too */
  bool usesVariable, usesNormal;
  bool isNumber; /* a number with perhaps a sign, whose value is `number` */
  double number;
} CheckedExpression;

PetscErrorCode ExpressionCheck(const char *text, const char *variables, CheckedExpression *checked);

#endif
