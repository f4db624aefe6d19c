/* The faces into which a network, whose edges meet only at their ends, divides the plane. */
#ifndef LACUNA_MESHER_DRAWING_SUBDIVISION_H
#define LACUNA_MESHER_DRAWING_SUBDIVISION_H

#include "mesh/pieces.h"
#include "mesher/drawing/network.h"

/* The face that has no bound. */
enum { OUTSIDE = 0 };

/* Half-edges that follow each other with one face on their left. */
typedef struct {
  PetscInt first;
  PetscInt face;
  PetscInt rim; /* the cycle round the outside of its connected part of the network */
  double area;  /* negative for a rim */
} Cycle;

/* Start from {0}. It holds until the curves or vertices of the network change. */
typedef struct {
  const Network *network;
  Stars stars;              /* each in counter-clockwise order */
  PetscInt *next, *cycleOf; /* for each half-edge */
  PetscInt cycleCount, faceCount;
  Cycle *cycles;
  size_t cycleCapacity;
  Pieces pieces; /* made by the first search */
} Subdivision;

/* Replaces what the subdivision held. */
PetscErrorCode SubdivisionTrace(const Network *network, Subdivision *subdivision);
void SubdivisionDestroy(Subdivision *subdivision);

#define FOR_EACH_HALF_EDGE(half, subdivision, cycle)                                                                   \
  for (PetscInt(half) = (subdivision)->cycles[cycle].first; (half) >= 0; (half) = SubdivisionAdvance(subdivision, half))

/* The next half-edge of a cycle, or -1 after its last. */
static inline PetscInt SubdivisionAdvance(const Subdivision *subdivision, PetscInt half) {
  const PetscInt next = subdivision->next[half];
  return next == subdivision->cycles[subdivision->cycleOf[half]].first ? -1 : next;
}

/* The face on the left of a half-edge. */
static inline PetscInt HalfEdgeFace(const Subdivision *subdivision, PetscInt half) {
  return subdivision->cycles[subdivision->cycleOf[half]].face;
}

/* The first edge on the way from `point` in the direction of -x, ignoring the connected part that has the rim `skipped`
 * (-1 for none). *half has the point on its left, or is -1 if there is no such edge; *x is where it is met. */
PetscErrorCode SubdivisionLookLeft(Subdivision *subdivision, Point point, PetscInt skipped, PetscInt *half, double *x);
PetscErrorCode SubdivisionLocate(Subdivision *subdivision, Point point, PetscInt *face);
/* A point inside the face of a cycle that is not a rim. */
PetscErrorCode SubdivisionInnerPoint(Subdivision *subdivision, PetscInt cycle, Point *point);

PetscErrorCode NetworkIndex(const Network *network, Pieces *pieces);

typedef bool EdgeFilter(PetscInt edge, const void *context);

typedef struct {
  PetscInt edge; /* -1 for none */
  double t, distance;
} NearestEdge;

/* Among the edges that pass the filter and come within `reach` of the point. The first search fills `pieces`. */
PetscErrorCode NetworkFindNearest(const Network *network, Pieces *pieces, Point point, double reach, EdgeFilter *filter,
                                  const void *context, NearestEdge *nearest);
/* The same for the edges near a vertex that do not end at it. */
PetscErrorCode NetworkFindClearance(const Network *network, Pieces *pieces, PetscInt vertex, double reach,
                                    NearestEdge *nearest);

#endif
