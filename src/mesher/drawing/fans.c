/* Nothing flows through a single point. But a vertex has one value, so where parts of the domain touch at a vertex
 * alone, each fan of faces gets a vertex of its own. */
#include "mesher/drawing/steps.h"

/* As a fraction of the diagonal: enough for validation to see a gap, and too little to show in a result. */
static const double fanShift = 1e-11;

/* The fan starts at halves[first] and goes counter-clockwise up to the next empty face. */
static PetscErrorCode MoveFan(Network *network, PetscInt count, const PetscInt halves[], PetscInt first) {
  const Point centre = network->vertices[HalfEdgeStart(network, halves[first])];
  PetscInt last = first, vertex;
  while (HalfEdgeRegion(network, halves[last % count]) != NO_REGION) last++;
  const Point start = HalfEdgeDirection(network, halves[first]);
  const double angle = carg(-HalfEdgeDirection(network, halves[last % count]) * conj(start)) + PETSC_PI;
  const double shift = fanShift * network->diagonal + 64 * RoundingAt(centre);
  PetscCall(NetworkAddVertex(network, centre + shift * start * cexp(I * angle / 2), &vertex));
  for (PetscInt k = first; k <= last; k++) network->edges[halves[k % count] / 2].ends[halves[k % count] % 2] = vertex;
  return 0;
}

PetscErrorCode DomainPartFans(Domain *domain) {
  Network *network = &domain->network;
  const Stars *stars = &domain->faces.stars;
  const PetscInt before = network->vertexCount;
  for (PetscInt v = 0; v < before; v++) {
    const PetscInt count = StarSize(stars, v), *halves = StarOf(stars, v);
    bool periodic = false;
    for (PetscInt k = 0; k < count; k++) periodic = periodic || network->edges[halves[k] / 2].periodic;
    for (PetscInt k = 0, fans = 0; k < count && !periodic; k++)
      if (HalfEdgeRegion(network, halves[k] ^ 1) == NO_REGION && fans++) PetscCall(MoveFan(network, count, halves, k));
  }
  if (network->vertexCount == before) return 0;
  SCOPED PetscInt *same = NULL;
  PetscCall(CreateIdentity(network->vertexCount, &same));
  return NetworkReconnect(network, same);
}
