/* The solution inside one cell of a result. Nothing here is collective. */
#ifndef LACUNA_RESULT_FIELD_H
#define LACUNA_RESULT_FIELD_H

#include "cell/boundary.h"
#include "problem/vertices.h"
#include "result/result.h"

typedef struct FieldData *Field;

/* A workspace to use for many cells in turn. */
PetscErrorCode FieldCreate(LacunaResult result, Field *field);
void FieldDestroy(Field *field);

/* From now on the nodes resolve du/dn on each side of these vertices' junctions, and not only the energy. */
void FieldResolveJunctions(Field field, const VertexState vertices[]);

/* Solves the cell's Nystrom system, which costs about as much as a thousand evaluations. */
PetscErrorCode FieldSetCell(Field field, PetscInt cell, int mode);

/* For points in the closed cell, or outside it by no more than rounding. `gradients` may be NULL. */
PetscErrorCode FieldEvaluate(Field field, int count, const Point points[], double values[], Point gradients[]);

/* The cell's nodes, and du/dn times their weights, in its frame. */
void FieldGetFlux(Field field, const Boundary **boundary, const double **flux);

/* The like for du/ds. */
const double *FieldGetSlopes(Field field);

/* The coefficients on one of a local edge's spans, counted from its first, as the cell with that side sees them. */
const double *ResultSeries(LacunaResult result, Side side, int span, int mode);
/* u at parameter t of a local edge, from its series alone, as the cell with that side sees it. */
double ResultTrace(LacunaResult result, Side side, int mode, double t);
/* Whether the cell is a triangle with linear traces and no Laplacian. */
bool ResultIsLinearIn(LacunaResult result, PetscInt cell);
/* Whether u has another trace on each side of the edge. */
bool ResultJumps(LacunaResult result, PetscInt edge);

#endif
