/* Naming the faces and loops that points pick. In a mesh, cells that only seams part count as one face. */
#include "base/sets.h"
#include "mesher/drawing/steps.h"

#include <strings.h>

static Point PointOf(const OptionValue *option, PetscInt k) {
  return PointAt(option->numbers[k], option->numbers[k + 1]);
}

PetscErrorCode NamesAdopt(Names *names, const char *name, int *index) {
  *index = NamesFind(names, name);
  return *index < 0 ? NamesAdd(names, name, index) : 0;
}

/* The cells of a periodic mesh may hold only an image of the point, which then takes its place. */
static PetscErrorCode LocateImage(Domain *domain, Point *point, PetscInt *face) {
  static const int shifts[] = {0, -1, 1};
  *face = OUTSIDE;
  for (int k = 0; k < 9 && *face == OUTSIDE && (k == 0 || domain->period != 0); k++) {
    const int across = shifts[k % 3], up = shifts[k / 3];
    const Point image = *point + PointAt(across * creal(domain->period), up * cimag(domain->period));
    PetscCall(SubdivisionLocate(&domain->faces, image, face));
    if (*face != OUTSIDE) *point = image;
  }
  return 0;
}

/* Sets of faces, and the region of each face. */
static PetscErrorCode FindPatches(const Domain *domain, PetscInt **patches, int **regions) {
  const Subdivision *faces = &domain->faces;
  PetscCall(CreateIdentity(faces->faceCount, patches));
  PetscCall(PetscCalloc1(faces->faceCount, regions));
  for (PetscInt half = 0; half < 2 * domain->network.edgeCount; half++) {
    (*regions)[HalfEdgeFace(faces, half)] = HalfEdgeRegion(&domain->network, half);
    if (domain->network.edges[half / 2].seam)
      SetUnite(*patches, HalfEdgeFace(faces, half), HalfEdgeFace(faces, half ^ 1));
  }
  return 0;
}

static bool IsNotSeam(PetscInt edge, const void *network) {
  return !((const Network *)network)->edges[edge].seam;
}

static PetscErrorCode PickFace(Domain *domain, const OptionValue *option, Point point, PetscInt *face) {
  const Network *network = &domain->network;
  NearestEdge nearest;
  PetscCall(LocateImage(domain, &point, face));
  PetscCall(
      NetworkFindNearest(network, &domain->faces.pieces, point, network->tolerance, IsNotSeam, network, &nearest));
  REQUIRE(nearest.edge < 0 || network->edges[nearest.edge].periodic, "%s: %s is on a line; move it into a face",
          option->option, SayPoint(point).text);
  if (nearest.edge >= 0)
    *face = HalfEdgeFace(&domain->faces, 2 * nearest.edge + (network->edges[nearest.edge].regions[0] == NO_REGION));
  if (*face != OUTSIDE) return 0;
  const Box box = NetworkBounds(network);
  REFUSE("%s: no face holds %s. The outlines reach from %s to %s", option->option, SayPoint(point).text,
         SayPoint(box.low).text, SayPoint(box.high).text);
}

/* A label that was given by default no longer fits an edge that has become, or ceased to be, part of the boundary. */
static void ForgetStaleLabels(Domain *domain, const int regions[]) {
  Network *network = &domain->network;
  const int holes = NamesFind(&network->labels, "holes"), boundary = NamesFind(&network->labels, "boundary");
  const int interfaces = NamesFind(&network->labels, "interfaces");
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    NetworkEdge *edge = &network->edges[e];
    const bool wasInner = edge->regions[0] != NO_REGION && edge->regions[1] != NO_REGION;
    const bool isInner = regions[HalfEdgeFace(&domain->faces, 2 * e)] != NO_REGION &&
                         regions[HalfEdgeFace(&domain->faces, 2 * e + 1)] != NO_REGION;
    if (wasInner && !isInner && edge->label == interfaces) edge->label = -1;
    if (!wasInner && isInner && (edge->label == holes || edge->label == boundary)) edge->label = -1;
  }
}

PetscErrorCode DomainSelectRegions(Domain *domain, const OptionValue *given) {
  SCOPED PetscInt *patches = NULL;
  SCOPED int *regions = NULL;
  SCOPED const OptionValue **pickers = NULL;
  if (!OptionGiven(given, "region")) return 0;
  PetscCall(FindPatches(domain, &patches, &regions));
  PetscCall(PetscCalloc1(domain->faces.faceCount, &pickers));
  for (const OptionValue *option = OptionGiven(given, "region"); option; option = OptionGiven(option->next, "region")) {
    int region = NO_REGION;
    if (strcasecmp(option->suffix, "hole") != 0)
      PetscCall(NamesAdopt(&domain->network.regions, option->suffix, &region));
    for (PetscInt k = 0, face; k < option->count; k += 2) {
      PetscCall(PickFace(domain, option, PointOf(option, k), &face));
      face = SetFind(patches, face);
      REQUIRE(!pickers[face] || pickers[face] == option, "%s and %s pick the same face, at %s%s", pickers[face]->option,
              option->option, SayPoint(PointOf(option, k)).text,
              domain->report.openLines.count
                  ? ". Open lines were left out; with -fill all, lines that end on others part faces"
                  : "");
      pickers[face] = option;
      regions[face] = region;
    }
  }
  for (PetscInt f = 0; f < domain->faces.faceCount; f++) regions[f] = regions[SetFind(patches, f)];
  ForgetStaleLabels(domain, regions);
  DomainSetRegions(domain, regions);
  return 0;
}

typedef struct {
  const Domain *domain;
  PetscInt *patches;
  PetscInt patch;
  bool outermost; /* only the loop that goes round the patch counts */
} LoopSearch;

static bool IsInPatch(const LoopSearch *search, PetscInt half) {
  const Subdivision *faces = &search->domain->faces;
  const Cycle *cycle = &faces->cycles[faces->cycleOf[half]];
  return SetFind(search->patches, cycle->face) == search->patch &&
         !(search->outermost && cycle->rim == faces->cycleOf[half]);
}

static bool BoundsPatch(PetscInt edge, const void *context) {
  const LoopSearch *search = context;
  const NetworkEdge *own = &search->domain->network.edges[edge];
  return !own->seam && !own->periodic && (IsInPatch(search, 2 * edge) || IsInPatch(search, 2 * edge + 1));
}

/* A point in a hole picks the loop round it. Any other picks the nearest loop of its face. */
static PetscErrorCode LabelLoop(Domain *domain, PetscInt patches[], const int regions[], Point point, int label) {
  Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  PetscInt face;
  NearestEdge nearest;
  PetscCall(LocateImage(domain, &point, &face));
  const LoopSearch search = {domain, patches, SetFind(patches, face), face != OUTSIDE && regions[face] == NO_REGION};
  PetscCall(NetworkFindNearest(network, &domain->faces.pieces, point, INFINITY, BoundsPatch, &search, &nearest));
  if (nearest.edge < 0) return 0;
  const PetscInt first = 2 * nearest.edge + !IsInPatch(&search, 2 * nearest.edge);
  PetscInt half = first;
  do {
    if (!network->edges[half / 2].periodic) network->edges[half / 2].label = label;
    for (half = faces->next[half]; network->edges[half / 2].seam;) half = faces->next[half ^ 1];
  } while (half != first);
  return 0;
}

PetscErrorCode DomainSelectLoops(Domain *domain, const OptionValue *given) {
  SCOPED PetscInt *patches = NULL;
  SCOPED int *regions = NULL;
  if (!OptionGiven(given, "loop")) return 0;
  PetscCall(FindPatches(domain, &patches, &regions));
  for (const OptionValue *option = OptionGiven(given, "loop"); option; option = OptionGiven(option->next, "loop")) {
    int label;
    PetscCall(NamesAdopt(&domain->network.labels, option->suffix, &label));
    for (PetscInt k = 0; k < option->count; k += 2)
      PetscCall(LabelLoop(domain, patches, regions, PointOf(option, k), label));
  }
  return 0;
}
