/* Conductors: the connected sets of edges on which u has one unknown value. */
#ifndef LACUNA_PROBLEM_CONDUCTORS_H
#define LACUNA_PROBLEM_CONDUCTORS_H

#include "mesh/entities.h"
#include "problem/vertices.h"

/* What a vertex or an edge knows of its conductor. */
typedef struct {
  PetscInt key;  /* the least joinedId of the conductor's edges; -1 if it is on none */
  bool grounded; /* it is the outer wall of a section, where u = 0 */
  Point anchor;  /* one point for the whole conductor, moved by a period where that crosses a periodic side */
  double flux;   /* through the whole conductor */
} ConductorPart;

/* Start from {0}. */
typedef struct {
  ConductorPart *parts; /* for each vertex and edge; NULL if no label is a conductor */
  int *counts;          /* for each label: its conductors, over all ranks */
  bool endless;         /* some conductor runs through the periodic mesh and joins its own image */
} Conductors;

/* Collective. Refuses a conductor that touches Dirichlet data or the conductor of another label. */
PetscErrorCode ConductorsFind(LacunaMesh mesh, const Equation *equation, const VertexState vertices[],
                              Conductors *conductors);
void ConductorsDestroy(Conductors *conductors);

/* Collective. Replaces the value of each vertex and edge on a conductor by the sum of those values over that conductor,
 * all copies included. */
PetscErrorCode ConductorsSum(LacunaMesh mesh, const Conductors *conductors, double values[]);

/* NULL if the vertex or edge is on none. */
static inline const ConductorPart *ConductorAt(const Conductors *conductors, PetscInt entity) {
  return conductors->parts && conductors->parts[entity].key >= 0 ? &conductors->parts[entity] : NULL;
}

/* One copy of one edge leads each conductor: it has the unknown and the flux. */
static inline bool LeadsConductor(LacunaMesh mesh, const Conductors *conductors, PetscInt entity) {
  const PetscInt edge = entity - mesh->vertexCount;
  return conductors->parts && edge >= 0 && mesh->edges[edge].master &&
         conductors->parts[entity].key == mesh->edges[edge].joinedId;
}

#endif
