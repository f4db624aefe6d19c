/* Merging curves that are drawn more than once. */
#include "base/sets.h"
#include "mesher/drawing/steps.h"

/* Curves with the same ends repeat each other if they part by no more than -join and this fraction of their length. */
static const double widestParting = 1e-3;
/* In tolerances: how far any repeats may part. Circles that are further apart may be the two sides of a coat. */
static const double leastParting = 16;

/* A free end may be off by -join and this fraction of the chord. */
static const double widestMiss = 0.1;

static double EndReach(const Domain *domain, const Curve *curve) {
  return fmin(domain->join, widestMiss * Length(curve->anchors[1] - curve->anchors[0]));
}

/* Whether the ends of b, taken in reverse if `turned`, are those of a or could be joined to them. The two sides of a
 * narrow slit have no free ends, and stay apart. *miss is the larger distance. */
static bool EndsAgree(const Domain *domain, const Stars *stars, const NetworkEdge *a, const NetworkEdge *b, bool turned,
                      double *miss) {
  *miss = 0;
  for (int end = 0; end < 2; end++) {
    const PetscInt own = a->ends[end], other = b->ends[end ^ turned];
    if (own == other) continue;
    if (own < 0 || other < 0) return false;
    const double distance = Length(domain->network.vertices[own] - domain->network.vertices[other]);
    const bool held = StarSize(stars, own) > 1 && StarSize(stars, other) > 1;
    if (held && distance > leastParting * domain->network.tolerance) return false;
    *miss = fmax(*miss, distance);
  }
  return *miss <= EndReach(domain, &a->curve);
}

/* If b repeats a, their ends are united in `sets`, at the one that is not free. */
static bool TakeRepeat(const Domain *domain, const Stars *stars, const NetworkEdge *a, const NetworkEdge *b,
                       PetscInt sets[]) {
  double miss;
  const bool turned = !EndsAgree(domain, stars, a, b, false, &miss);
  if (turned && !EndsAgree(domain, stars, a, b, true, &miss)) return false;
  const double parting = a->curve.closed ? 0 : fmin(domain->join, widestParting * CurveLength(&a->curve));
  if (!SameTrace(&a->curve, &b->curve, miss + fmax(parting, leastParting * domain->network.tolerance))) return false;
  for (int end = 0; end < 2 && !a->curve.closed; end++) {
    const PetscInt own = SetFind(sets, a->ends[end]), other = SetFind(sets, b->ends[end ^ turned]);
    const bool ownStays = StarSize(stars, own) > 1 || StarSize(stars, other) == 1;
    sets[ownStays ? other : own] = ownStays ? own : other;
  }
  return true;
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
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED PetscInt *labelUses = NULL, *sets = NULL;
  PetscCall(CreateIdentity(network->vertexCount, &sets));
  PetscCall(StarsCreate(network, &stars));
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
    BoxTreeSearch(&tree,
                  AroundMiddle(&edge->curve, fmax(EndReach(domain, &edge->curve), leastParting * network->tolerance)));
    for (PetscInt k = 0; k < tree.foundCount; k++) {
      NetworkEdge *other = &network->edges[tree.found[k]];
      if (other <= edge || other->dropped || !TakeRepeat(domain, &stars, edge, other, sets)) continue;
      Absorb(edge, other, labelUses);
      OccurrencesAdd(&domain->report.repeats, CurveLength(&edge->curve), CurvePoint(&edge->curve, 0.5));
      *found = true;
    }
  }
  if (!*found) return 0;
  NetworkCompact(network);
  for (PetscInt v = 0; v < network->vertexCount; v++) sets[v] = SetFind(sets, v);
  return NetworkReconnect(network, sets);
}
