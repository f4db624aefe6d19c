/* Expressions typed by users. */
#ifndef LACUNA_GEOMETRY_EXPRESSION_H
#define LACUNA_GEOMETRY_EXPRESSION_H

#include "base/error.h"

enum { EXPRESSION_MAX_LENGTH = 10000, EXPRESSION_MAX_NESTING = 100 };

typedef struct ExpressionData *Expression;

/* `variables` is "xy", "t" or "": one letter for each variable. "xyn" also has the normal, as nx and ny. */
PetscErrorCode ExpressionCreate(const char *text, const char *variables, Expression *expression);
void ExpressionDestroy(Expression *expression);

bool ExpressionIsConstant(Expression expression);
bool ExpressionUsesNormal(Expression expression);
/* For the evaluations that follow. */
void ExpressionSetNormal(Expression expression, double nx, double ny);
/* Has the form of a LacunaFunction. An expression in t takes it as `x`. The value may be NaN or infinite. */
double ExpressionEvaluate(double x, double y, void *expression);

/* The text of an expression in t, with 1 - t for t. The caller gives *reversed to PetscFree. */
PetscErrorCode ExpressionReverse(const char *text, char **reversed);

#endif
