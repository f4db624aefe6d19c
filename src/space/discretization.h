/* An equation on a mesh, with the traces chosen for it. It has no matrices. */
#ifndef LACUNA_SPACE_DISCRETIZATION_H
#define LACUNA_SPACE_DISCRETIZATION_H

#include "problem/accuracy.h"
#include "problem/conductors.h"
#include "space/space.h"

/* Start from {0}. */
typedef struct {
  LacunaMesh mesh; /* a reference of its own */
  Equation equation;
  Accuracy accuracy;
  Material *cellMaterials;             /* with each cell's typical values; NULL if no material varies */
  double leastDiffusion, meanReaction; /* over the whole mesh, from the typical values */
  Sectors sectors;
  VertexState *vertices, *sectorStates; /* the same array if there is no resistance */
  Conductors conductors;
  DirichletRange dirichletRange;
  bool hasSteps; /* in the Dirichlet data, on any rank */
  Point firstStep;
  bool *fixedEdges; /* see EdgeTraces */
  double *transmissions;
  Space space;
} Discretization;

/* Collective. Its space has no spans yet. */
PetscErrorCode DiscretizationCreate(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy,
                                    Discretization *d);
void DiscretizationDestroy(Discretization *d);

/* Finds the mirrors, or takes them away. They suit only cells that are condensed and have no mass matrix. */
PetscErrorCode DiscretizationFindMirrors(Discretization *d, bool allowed);

/* Collective. Gives each edge its first spans; or, if it has spans already, settles those of degree 0. */
PetscErrorCode DiscretizationChooseSpans(Discretization *d);

/* The least diffusion over the square of the mesh's size: eigenvalues other than 0 are of this order or more. */
double EigenvalueScale(const Discretization *d);

static inline bool IsAdaptive(const Discretization *d) {
  return !d->accuracy.degree;
}

static inline const Material *CellMaterial(const Discretization *d, PetscInt cell) {
  return d->cellMaterials ? &d->cellMaterials[cell] : &d->equation.materials[d->mesh->cells[cell].region];
}

/* NULL where the edge has no condition. */
static inline const Condition *EdgeCondition(const Discretization *d, PetscInt edge) {
  return EquationCondition(&d->equation, d->mesh, &d->mesh->edges[edge]);
}

/* The vertex at one end of a span, or NULL if the span does not reach that end of its edge. */
static inline const VertexState *SpanVertex(const Discretization *d, PetscInt edge, const Span *span, int end) {
  const PetscInt vertex = d->mesh->edges[edge].ends[end];
  return vertex >= 0 && (end ? span->end == 1 : span->start == 0) ? &d->vertices[vertex] : NULL;
}

#endif
