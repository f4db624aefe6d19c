/* Taking a mesh as a network. */
#include "mesher/drawing/steps.h"

/* As a fraction of the diagonal. A mesh is taken as it is, so only rounding counts. */
static const double meshTolerance = 1e-13;

static PetscErrorCode CopyNames(const Names *names, Names *copy) {
  for (int k = 0, index; k < names->count; k++) PetscCall(NamesAdd(copy, names->names[k], &index));
  return 0;
}

PetscErrorCode DomainFromMesh(LacunaMesh mesh, Domain *domain) {
  Network *network = &domain->network;
  PetscCall(CopyNames(&mesh->labels, &network->labels));
  PetscCall(CopyNames(&mesh->regions, &network->regions));
  for (PetscInt v = 0, index; v < mesh->vertexCount; v++)
    PetscCall(NetworkAddVertex(network, mesh->vertices[v].position, &index));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const Edge *own = &mesh->edges[e];
    const NetworkEdge edge = {.ends = {own->ends[0], own->ends[1]},
                              .regions = {NO_REGION, NO_REGION},
                              .label = own->label,
                              .path = -1,
                              .periodic = own->periodic};
    PetscCall(NetworkAddEdge(network, edge, CurveGetDefinition(&mesh->curves[e])));
  }
  for (const Cell *cell = mesh->cells; cell < mesh->cells + mesh->cellCount; cell++)
    for (const Side *side = mesh->sides + cell->firstSide; side < mesh->sides + cell->firstSide + cell->sideCount;
         side++)
      network->edges[side->edge].regions[side->reversed] = cell->region;
  for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++)
    edge->seam = edge->label < 0 && edge->regions[0] == edge->regions[1];
  const Point sides = mesh->box.high - mesh->box.low;
  NetworkMeasure(network, meshTolerance);
  domain->join = DEFAULT_JOIN * network->diagonal;
  domain->period = PointAt(mesh->periodic[0] * creal(sides), mesh->periodic[1] * cimag(sides));
  return SubdivisionTrace(network, &domain->faces);
}
