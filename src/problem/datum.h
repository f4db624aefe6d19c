/* One item of data: a number, an expression or a callback. */
#ifndef LACUNA_PROBLEM_DATUM_H
#define LACUNA_PROBLEM_DATUM_H

#include "mesh/mesh.h"

typedef enum { SAMPLED_NOWHERE, SAMPLED_ZEROS, SAMPLED_NON_ZERO } Sampled;

/* A function of x and y. */
typedef struct {
  LacunaArrayFunction *function; /* NULL for the constant `value` */
  void *context;
  double value;
  const char *option;                /* the option that set it, with its dash, for messages */
  const char *text;                  /* as the user wrote it; NULL for a callback or a number */
  bool nonNegative;                  /* negative values are refused */
  Sampled *sampled;                  /* unless NULL, notes what the function has given on this rank */
  struct ExpressionData *withNormal; /* the function's expression, if that uses nx or ny */
} Datum;

/* A function of one point, as the context of PointwiseEvaluate, which is a LacunaArrayFunction. */
typedef struct {
  LacunaFunction *function;
  void *context;
} Pointwise;

int PointwiseEvaluate(int count, const double points[], double values[], void *pointwise);

/* Calls a user's function, and refuses its failure, naming `option`. A value that it leaves unset is NaN. */
PetscErrorCode CallbackEvaluate(const char *option, LacunaArrayFunction *function, void *context, int count,
                                const Point points[], double values[]);

/* Evaluates at points wrapped into the box in periodic directions, and refuses NaN and infinity with the position. */
PetscErrorCode DatumEvaluate(const Datum *datum, LacunaMesh mesh, int count, const Point points[], double values[]);
/* The same for boundary data, at points of an edge. */
PetscErrorCode DatumEvaluateOnEdge(const Datum *datum, LacunaMesh mesh, PetscInt edge, int count, const Point points[],
                                   double values[]);

static inline bool DatumVaries(const Datum *datum) {
  return datum->function != NULL;
}

static inline bool DatumIsZero(const Datum *datum) {
  return !DatumVaries(datum) && datum->value == 0;
}

#endif
