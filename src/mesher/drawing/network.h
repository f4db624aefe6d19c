/* Curves that meet at vertices, on one rank: a drawing while it is mended and edited. */
#ifndef LACUNA_MESHER_DRAWING_NETWORK_H
#define LACUNA_MESHER_DRAWING_NETWORK_H

#include "base/grow.h"
#include "mesh/draft_data.h"

enum { NO_REGION = -1 };

/* Near a half, but not where a symmetric drawing has its special points. */
#define OFF_CENTRE 0.4381966

typedef struct {
  Curve curve;
  PetscInt ends[2]; /* -1 on a closed curve */
  int regions[2];   /* on the left and on the right */
  int label;        /* or -1 */
  int path;         /* in the drawing, or -1 */
  int copies;       /* how many different outlines run along it */
  double moved;     /* how far its ends may be from where they were drawn */
  bool loose;       /* it was drawn, at least once, as part of a path that is not closed */
  bool seam;        /* it only parts two cells of a mesh */
  bool periodic;    /* it has a twin in a mesh */
  bool dropped;     /* until NetworkCompact */
} NetworkEdge;

/* Start from {0}. */
typedef struct {
  PetscInt vertexCount, edgeCount;
  Point *vertices;
  NetworkEdge *edges;
  size_t vertexCapacity, edgeCapacity;
  Names labels, regions;
  double diagonal;  /* of the bounding box */
  double tolerance; /* points closer than this are one point */
} Network;

/* Half-edge 2 e runs along edge e, and half-edge 2 e + 1 against it. */
static inline PetscInt HalfEdgeStart(const Network *network, PetscInt half) {
  return network->edges[half / 2].ends[half % 2];
}

/* The region on its left. */
static inline int HalfEdgeRegion(const Network *network, PetscInt half) {
  return network->edges[half / 2].regions[half % 2];
}

/* The unit direction in which it leaves its start. */
static inline Point HalfEdgeDirection(const Network *network, PetscInt half) {
  return CurveEndDirection(&network->edges[half / 2].curve, (int)(half % 2)) * (half % 2 ? -1 : 1);
}

/* The parameter at which it gets `radius` away from its start. That must happen in its first half. */
double HalfEdgeExit(const Network *network, PetscInt half, double radius);

static inline bool EdgeIsBoundary(const NetworkEdge *edge) {
  return (edge->regions[0] == NO_REGION) != (edge->regions[1] == NO_REGION) && !edge->periodic;
}

void NetworkDestroy(Network *network);
PetscErrorCode NetworkAddVertex(Network *network, Point position, PetscInt *vertex);
/* Appends a copy of `edge` whose curve is made from `definition`, with its ends at the edge's vertices. */
PetscErrorCode NetworkAddEdge(Network *network, NetworkEdge edge, CurveDefinition definition);
/* Removes the dropped edges. */
void NetworkCompact(Network *network);

Box NetworkBounds(const Network *network);
/* Sets the diagonal, and the tolerance to a fraction of it that is no less than the rounding of the coordinates. */
void NetworkMeasure(Network *network, double fraction);

/* Replaces each vertex v by replacements[v], and bends each curve whose ends have moved. Curves that shrink to a point
 * are dropped. */
PetscErrorCode NetworkReconnect(Network *network, const PetscInt replacements[]);

/* Splits edges at vertices, which may lie slightly off them. An edge keeps its first part, and the other parts are
 * appended in order. Sorts `cuts`. */
PetscErrorCode NetworkSplit(Network *network, PetscInt count, Cut cuts[]);

typedef LIST_OF(Cut) CutList;

/* The half-edges that leave vertex v are halves[starts[v]] up to halves[starts[v + 1]]. */
typedef struct {
  PetscInt *starts, *halves;
} Stars;

PetscErrorCode StarsCreate(const Network *network, Stars *stars);
void StarsDestroy(Stars *stars);

static inline PetscInt StarSize(const Stars *stars, PetscInt vertex) {
  return stars->starts[vertex + 1] - stars->starts[vertex];
}

static inline const PetscInt *StarOf(const Stars *stars, PetscInt vertex) {
  return stars->halves + stars->starts[vertex];
}

/* 0, 1, 2 and so on: where SetFind and NetworkReconnect start. The caller gives *indices to PetscFree. */
PetscErrorCode CreateIdentity(PetscInt count, PetscInt **indices);

#endif
