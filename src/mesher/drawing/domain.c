/* The order of the steps that mend and fill a drawing. */
#include "mesher/drawing/steps.h"

/* A step that changes something may give the others more to do, but each round leaves far less than the last. */
enum { MOST_ROUNDS = 4 };

/* Merging repeats can leave new free ends, and closing gaps new repeats. */
static PetscErrorCode JoinEnds(Domain *domain) {
  bool repeated;
  PetscCall(DomainMergeRepeats(domain, &repeated));
  for (int round = 0; round < MOST_ROUNDS; round++) {
    const PetscInt before = domain->report.gaps.count;
    PetscCall(DomainCloseGaps(domain));
    if (domain->report.gaps.count == before) break;
    PetscCall(DomainMergeRepeats(domain, &repeated));
    if (!repeated) break;
  }
  return 0;
}

static PetscErrorCode SplitAtVertices(Domain *domain, bool overlapsOnly) {
  bool found;
  PetscCall(DomainSplitAtVertices(domain, overlapsOnly, &found));
  return found ? DomainMergeRepeats(domain, &found) : 0;
}

static PetscErrorCode AttachEnds(Domain *domain, bool toEdges) {
  bool found;
  PetscCall(DomainAttachEnds(domain, toEdges, &found));
  return found ? DomainMergeRepeats(domain, &found) : 0;
}

/* Afterwards edges meet only at their ends. */
static PetscErrorCode SplitEverywhere(Domain *domain, bool mayCross) {
  bool found = true, repeated;
  for (int round = 0; round < MOST_ROUNDS && found; round++) {
    PetscCall(SplitAtVertices(domain, false));
    PetscCall(DomainSplitAtContacts(domain, mayCross, &found));
    if (!found) break;
    PetscCall(DomainMergeRepeats(domain, &repeated));
  }
  return 0;
}

/* Open lines go before crossings are looked for, since centre lines cross outlines. */
static PetscErrorCode FillOutlines(Domain *domain) {
  PetscCall(JoinEnds(domain));
  PetscCall(SplitAtVertices(domain, true));
  PetscCall(AttachEnds(domain, false));
  PetscCall(DomainDropOpenLines(domain, false));
  PetscCall(SplitEverywhere(domain, false));
  PetscCall(DomainTraceFaces(domain));
  PetscCall(DomainRefuseCrossedVertices(domain));
  return DomainFillOutlines(domain);
}

static PetscErrorCode FillAll(Domain *domain) {
  PetscCall(JoinEnds(domain));
  PetscCall(SplitAtVertices(domain, false));
  PetscCall(AttachEnds(domain, true));
  PetscCall(SplitEverywhere(domain, true));
  PetscCall(DomainDropOpenLines(domain, true));
  PetscCall(DomainTraceFaces(domain));
  return DomainFillChosen(domain, NULL, NULL);
}

PetscErrorCode DomainFromDrawing(const Drawing *drawing, const OptionValue *given, Domain *domain) {
  const bool fillAll = OptionNumber(given, "fill") == WordsFind(OptionRowNamed("fill")->choices, "all");
  const bool byLayer = OptionNumber(given, "labels") == WordsFind(OptionRowNamed("labels")->choices, "layers");
  PetscCall(DomainImport(domain, drawing, byLayer, OptionNumber(given, "join")));
  return fillAll ? FillAll(domain) : FillOutlines(domain);
}

PetscErrorCode DomainFromShapes(const Drawing *drawing, RegionChooser *choose, void *context, Domain *domain) {
  bool repeated;
  PetscCall(DomainImport(domain, drawing, true, NAN));
  PetscCall(DomainMergeRepeats(domain, &repeated));
  PetscCall(SplitEverywhere(domain, true));
  PetscCall(DomainTraceFaces(domain));
  PetscCall(DomainFillChosen(domain, choose, context));
  for (NetworkEdge *edge = domain->network.edges; edge < domain->network.edges + domain->network.edgeCount; edge++)
    if (edge->regions[0] == edge->regions[1]) edge->label = -1;
  domain->drawing = NULL;
  return 0;
}

void DomainDestroy(Domain *domain) {
  SubdivisionDestroy(&domain->faces);
  NetworkDestroy(&domain->network);
  MarkupDestroy(&domain->markup);
}

PetscErrorCode DomainRegionAt(Domain *domain, Point point, const char **region) {
  PetscInt half;
  double x;
  PetscCall(SubdivisionLookLeft(&domain->faces, point, -1, &half, &x));
  const int found = half < 0 ? NO_REGION : HalfEdgeRegion(&domain->network, half);
  *region = found == NO_REGION ? NULL : domain->network.regions.names[found];
  return 0;
}

PetscErrorCode DomainAddOutline(Domain *domain, Drawing *drawing) {
  const Network *network = &domain->network;
  PetscCall(DomainDropNeedlessEdges(domain, false));
  PetscCall(DomainFindHoles(domain));
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    if (!EdgeIsBoundary(edge)) continue;
    const CurveDefinition definition = CurveGetDefinition(&edge->curve);
    int layer = -1;
    REQUIRE(definition.valueCount <= UCHAR_MAX, "the outline is too winding near %s",
            SayPoint(definition.ends[0]).text);
    if (edge->label >= 0) PetscCall(NamesAdd(&drawing->layers, network->labels.names[edge->label], &layer));
    DrawingBeginPath(drawing, "outline", layer, edge->path < 0 ? 0 : domain->drawing->paths[edge->path].place);
    PetscCall(DrawingAddCurve(drawing, &definition));
  }
  return 0;
}
