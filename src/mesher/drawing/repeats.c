/* Merging curves that are drawn more than once. */
#include "mesher/drawing/steps.h"

/* Curves with the same ends repeat each other if they part by no more than -join and this fraction of their length. */
static const double widestParting = 1e-3;
/* In tolerances: how far any repeats may part. Circles that are further apart may be the two sides of a coat. */
static const double leastParting = 16;

static bool Repeats(const Domain *domain, const NetworkEdge *a, const NetworkEdge *b) {
  if (PetscMin(a->ends[0], a->ends[1]) != PetscMin(b->ends[0], b->ends[1]) ||
      PetscMax(a->ends[0], a->ends[1]) != PetscMax(b->ends[0], b->ends[1]))
    return false;
  const double parting = a->curve.closed ? 0 : fmin(domain->join, widestParting * CurveLength(&a->curve));
  return SameTrace(&a->curve, &b->curve, fmax(parting, leastParting * domain->network.tolerance));
}

/* The label of the layer with fewer edges wins: a line drawn over an outline is there to mark a part of it. */
static void Absorb(NetworkEdge *kept, NetworkEdge *repeat, const PetscInt labelUses[]) {
  if (repeat->label >= 0 && (kept->label < 0 || labelUses[repeat->label] < labelUses[kept->label]))
    kept->label = repeat->label;
  kept->copies += repeat->copies;
  kept->loose = kept->loose || repeat->loose;
  repeat->dropped = true;
}

/* Repeats have the same centre, or the same middle of their chord. */
static Box AroundMiddle(const Curve *curve, double margin) {
  const Point middle = (curve->anchors[0] + curve->anchors[1]) / 2;
  return BoxAround(middle, middle, margin);
}

PetscErrorCode DomainMergeRepeats(Domain *domain, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  SCOPED PetscInt *labelUses = NULL;
  PetscCall(PetscCalloc1(network->labels.count + 1, &labelUses));
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    if (network->edges[e].label >= 0) labelUses[network->edges[e].label]++;
    PetscCall(BoxTreeAdd(&tree, AroundMiddle(&network->edges[e].curve, 0), e));
  }
  PetscCall(BoxTreeBuild(&tree));
  *found = false;
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    NetworkEdge *edge = &network->edges[e];
    if (edge->dropped) continue;
    BoxTreeSearch(&tree, AroundMiddle(&edge->curve, leastParting * network->tolerance));
    for (PetscInt k = 0; k < tree.foundCount; k++) {
      NetworkEdge *other = &network->edges[tree.found[k]];
      if (other <= edge || other->dropped || !Repeats(domain, edge, other)) continue;
      Absorb(edge, other, labelUses);
      OccurrencesAdd(&domain->report.repeats, CurveLength(&edge->curve), CurvePoint(&edge->curve, 0.5));
      *found = true;
    }
  }
  NetworkCompact(network);
  return 0;
}
