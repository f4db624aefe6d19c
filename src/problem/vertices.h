/* What the problem means for each vertex: its Dirichlet value, and how singular the solution can be there. */
#ifndef LACUNA_PROBLEM_VERTICES_H
#define LACUNA_PROBLEM_VERTICES_H

#include "problem/sectors.h"

/* The same on all copies of a vertex. */
typedef struct {
  double value;    /* the mean of the data of its Dirichlet edges */
  float exponent;  /* the solution may behave like r^exponent; 1 or more where that is mild */
  bool held;       /* it is on a Dirichlet edge */
  bool step;       /* the data jump */
  bool junction;   /* Dirichlet edges with different labels meet */
  bool conducting; /* it is on a conductor */
  bool onAxis;     /* of an axisymmetric body, where a step has a finite energy */
} VertexState;

static inline bool StepIsInfinite(const VertexState *vertex) {
  return vertex->step && !vertex->onAxis;
}

/* Collective. The states of the sectors, which then correct those of their vertices. */
PetscErrorCode VerticesAnalyseSectors(const Sectors *sectors, const Equation *equation, VertexState states[],
                                      VertexState vertices[]);

/* The range of the Dirichlet data over all ranks, from samples on each edge; empty if there are none. */
typedef struct {
  double low, high;
} DirichletRange;

/* Collective. */
PetscErrorCode VerticesAnalyse(LacunaMesh mesh, const Equation *equation, VertexState states[], DirichletRange *range);

/* Collective. Finds the first vertex, by id, with a step of infinite energy. */
PetscErrorCode VerticesFindStep(LacunaMesh mesh, const VertexState states[], bool *found, Point *where);

#endif
