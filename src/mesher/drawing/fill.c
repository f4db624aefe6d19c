/* Deciding which faces are in the domain. */
#include "mesher/drawing/steps.h"

void DomainSetRegions(Domain *domain, const int faceRegions[]) {
  for (PetscInt half = 0; half < 2 * domain->network.edgeCount; half++)
    domain->network.edges[half / 2].regions[half % 2] = faceRegions[HalfEdgeFace(&domain->faces, half)];
}

/* How the edges of one connected part make up outlines. */
typedef struct {
  bool branches;   /* an odd number of edges meet somewhere */
  bool unbalanced; /* that is so even when the edges that outlines share count once for each */
} PartParity;

static PetscInt RimOf(const Subdivision *faces, PetscInt half) {
  return faces->cycles[faces->cycleOf[half]].rim;
}

/* `parities` has an entry for each cycle, and is filled in for the rims. */
static PetscErrorCode FindParities(Domain *domain, PartParity parities[]) {
  const Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  /* Whole outlines that share an edge with the outside make a notch. Loose lines there are more likely repeats. */
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    if (faces->cycleOf[half] == RimOf(faces, half) && network->edges[half / 2].loose &&
        network->edges[half / 2].copies % 2 == 0)
      parities[RimOf(faces, half)].unbalanced = true;
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    const PetscInt count = StarSize(&faces->stars, v), *halves = StarOf(&faces->stars, v);
    int copies = 0;
    for (PetscInt k = 0; k < count; k++) copies += network->edges[halves[k] / 2].copies;
    if (count % 2) parities[RimOf(faces, *halves)].branches = true;
    if (copies % 2) parities[RimOf(faces, *halves)].unbalanced = true;
  }
  Occurrences doubtful = {0};
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (StarSize(&faces->stars, v) % 2 == 0 || !parities[RimOf(faces, *StarOf(&faces->stars, v))].unbalanced) continue;
    OccurrencesAdd(&doubtful, 0, network->vertices[v]);
    PetscCall(MarkupAddPlace(&domain->markup, network->vertices[v], MARK_BRANCH));
  }
  if (doubtful.count)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "outlines branch at %" PetscInt_FMT " places, the first at %s. There a face is filled if an odd number of "
           "lines part it from the outside; -fill all, -region_NAME and -region_hole choose otherwise",
           doubtful.count, SayPoint(doubtful.place).text);
  return 0;
}

/* An edge that two outlines share leads from the one into the other. */
static bool IsShared(const Domain *domain, const PartParity parities[], PetscInt half) {
  const PartParity parity = parities[RimOf(&domain->faces, half)];
  return parity.branches && !parity.unbalanced && domain->network.edges[half / 2].copies % 2 == 0;
}

/* A breadth-first search from the outside, so that each face is reached across the fewest lines. */
PetscErrorCode DomainFillOutlines(Domain *domain) {
  enum { UNREACHED = NO_REGION - 1 };
  const Subdivision *faces = &domain->faces;
  SCOPED PartParity *parities = NULL;
  SCOPED PetscInt *queue = NULL, *firstCycles = NULL, *nextCycles = NULL;
  SCOPED int *regions = NULL;
  int filled;
  PetscCall(NamesAdd(&domain->network.regions, "domain", &filled));
  PetscCall(PetscCalloc1(faces->cycleCount, &parities));
  PetscCall(FindParities(domain, parities));
  PetscCall(PetscCalloc1(faces->faceCount, &queue));
  PetscCall(PetscCalloc1(faces->faceCount, &regions));
  PetscCall(PetscCalloc1(faces->faceCount, &firstCycles));
  PetscCall(PetscCalloc1(faces->cycleCount, &nextCycles));
  for (PetscInt f = 0; f < faces->faceCount; f++)
    regions[f] = f == OUTSIDE ? NO_REGION : UNREACHED, firstCycles[f] = -1;
  for (PetscInt c = 0; c < faces->cycleCount; c++) {
    nextCycles[c] = firstCycles[faces->cycles[c].face];
    firstCycles[faces->cycles[c].face] = c;
  }
  for (PetscInt head = 0, tail = 1; head < tail; head++) {
    const int own = regions[queue[head]], opposite = own == filled ? NO_REGION : filled;
    for (PetscInt c = firstCycles[queue[head]]; c >= 0; c = nextCycles[c]) {
      FOR_EACH_HALF_EDGE (half, faces, c) {
        const PetscInt across = HalfEdgeFace(faces, half ^ 1);
        if (regions[across] != UNREACHED) continue;
        regions[across] = IsShared(domain, parities, half) ? own : opposite;
        queue[tail++] = across;
      }
    }
  }
  DomainSetRegions(domain, regions);
  return 0;
}

PetscErrorCode DomainFillChosen(Domain *domain, RegionChooser *choose, void *context) {
  Subdivision *faces = &domain->faces;
  SCOPED int *regions = NULL;
  PetscCall(PetscCalloc1(faces->faceCount, &regions));
  regions[OUTSIDE] = NO_REGION;
  for (PetscInt c = 0; c < faces->cycleCount; c++) {
    if (faces->cycles[c].rim == c) continue;
    Point point = 0;
    if (choose) PetscCall(SubdivisionInnerPoint(faces, c, &point));
    const char *name = choose ? choose(point, context) : "domain";
    regions[faces->cycles[c].face] = NO_REGION;
    if (name) PetscCall(NamesAdd(&domain->network.regions, name, &regions[faces->cycles[c].face]));
  }
  DomainSetRegions(domain, regions);
  return 0;
}
