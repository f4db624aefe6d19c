#include "mesher/discs/halo.h"

#include "base/exchange.h"
#include "base/grow.h"

enum { TERRITORIES_PER_RANK = 8 };
/* In mean distances between discs. A joint needs the cells round it, and they need their neighbours. */
static const double marginSpacings = 4;
/* A disc goes this many of its radii further: 2, and a little for rounding and the narrowest gap. */
static const double reachInRadii = 2.01;

typedef LIST_OF(PetscMPIInt) Receivers;
typedef LIST_OF(PlacedDisc) PlacedDiscs;

/* Which discs have less power at `point` than a disc of this radius whose centre is at this distance? */
typedef struct {
  Point point;
  double distance, radius;
} CornerQuery;

typedef LIST_OF(CornerQuery) CornerQueries;

void HaloDestroy(Halo *halo) {
  ScopedFree(&halo->territories);
  BoxTreeDestroy(&halo->near);
  BoxTreeDestroy(&halo->covered);
  *halo = (Halo){0};
}

static Box NodeBox(const TreeNode *node, double margin) {
  return BoxAround(PointAt(node->low[0], node->low[1]), PointAt(node->high[0], node->high[1]), margin);
}

static double NodeWidth(const TreeNode *node) {
  return fmax(node->high[0] - node->low[0], node->high[1] - node->low[1]);
}

/* Splits the widest node, again and again. Unused territories have no discs. */
static void ChooseTerritories(const TreeNode nodes[], TreeNode territories[TERRITORIES_PER_RANK]) {
  int chosen[TERRITORIES_PER_RANK] = {0}, count = 1;
  for (; count < TERRITORIES_PER_RANK; count++) {
    int widest = -1;
    for (int k = 0; k < count; k++)
      if (nodes[chosen[k]].second && (widest < 0 || NodeWidth(&nodes[chosen[k]]) > NodeWidth(&nodes[chosen[widest]])))
        widest = k;
    if (widest < 0) break;
    chosen[count] = nodes[chosen[widest]++].second;
  }
  for (int k = 0; k < TERRITORIES_PER_RANK; k++) territories[k] = k < count ? nodes[chosen[k]] : (TreeNode){0};
}

static PetscErrorCode ShareTerritories(Halo *halo) {
  const Layout *layout = halo->layout;
  TreeNode own[TERRITORIES_PER_RANK];
  int rank;
  PetscCallMPI(MPI_Comm_rank(layout->comm, &rank));
  PetscCall(PetscMalloc1((size_t)halo->ranks * TERRITORIES_PER_RANK, &halo->territories));
  ChooseTerritories(layout->nodes, own);
  PetscCallMPI(MPI_Allgather(own, sizeof own, MPI_BYTE, halo->territories, sizeof own, MPI_BYTE, layout->comm));
  for (int k = 0; k < halo->ranks * TERRITORIES_PER_RANK; k++) {
    const TreeNode *node = &halo->territories[k];
    if (!node->count || k / TERRITORIES_PER_RANK == rank) continue;
    const double area = (node->high[0] - node->low[0]) * (node->high[1] - node->low[1]);
    const double spacing = fmax(sqrt(area / node->count), NodeWidth(node) / node->count);
    PetscCall(BoxTreeAdd(&halo->near, NodeBox(node, marginSpacings * spacing), k));
    PetscCall(BoxTreeAdd(&halo->covered, NodeBox(node, node->radius), k));
  }
  PetscCall(BoxTreeBuild(&halo->near));
  return BoxTreeBuild(&halo->covered);
}

/* Adds the territory's rank, unless it is among the receivers from `first` on. */
static PetscErrorCode AddReceiver(PetscInt territory, size_t first, Receivers *receivers) {
  const PetscMPIInt rank = (PetscMPIInt)(territory / TERRITORIES_PER_RANK);
  for (size_t k = receivers->count; k > first; k--)
    if (receivers->items[k - 1] == rank) return 0;
  LIST_APPEND(receivers, rank);
  return 0;
}

static PetscErrorCode SendCopies(Layout *layout, const Receivers *receivers, const PlacedDiscs *copies) {
  SCOPED PlacedDisc *received = NULL;
  PetscInt count;
  PetscCall(ExchangeItems(layout->comm, sizeof *received, (PetscInt)copies->count, receivers->items, copies->items,
                          &count, &received));
  return LayoutAddCopies(layout, (int)count, received);
}

PetscErrorCode HaloCreate(Layout *layout, Halo *halo) {
  SCOPED Receivers receivers = {0};
  SCOPED PlacedDiscs copies = {0};
  *halo = (Halo){.layout = layout};
  PetscCallMPI(MPI_Comm_size(layout->comm, &halo->ranks));
  if (halo->ranks == 1) return 0;
  PetscCall(ShareTerritories(halo));
  for (const PlacedDisc *placed = layout->discs; placed < layout->discs + layout->count; placed++) {
    const double reach = reachInRadii * placed->disc.radius + layout->resolution;
    for (int image = 0; image < layout->shiftCount; image++) {
      const Point centre = placed->disc.centre + ShiftOffset(layout->box, layout->shifts[image]);
      BoxTreeSearch(&halo->near, BoxAround(centre, centre, reach));
      for (PetscInt k = 0; k < halo->near.foundCount; k++)
        PetscCall(AddReceiver(halo->near.found[k], copies.count, &receivers));
    }
    while (copies.count < receivers.count) LIST_APPEND(&copies, *placed);
  }
  return SendCopies(layout, &receivers, &copies);
}

/* How much more power a disc at this squared distance has than the query's own, as an interval that allows for
 * rounding. */
typedef struct {
  double least, most;
} PowerExcess;

static PowerExcess Excess(const Layout *layout, const CornerQuery *query, double squaredDistance, double radius) {
  const double own = query->distance * query->distance;
  const double excess = (squaredDistance - radius * radius) - (own - query->radius * query->radius);
  const double size = sqrt(squaredDistance) + query->distance + radius + query->radius;
  const double slack = 4 * size * (4 * BORDER_SLACK * size + layout->resolution);
  return (PowerExcess){excess - slack, excess + slack};
}

static double LeastExcess(const Layout *layout, const CornerQuery *query, const TreeNode *node) {
  return Excess(layout, query, SquaredDistanceToNode(node, query->point), node->radius).least;
}

/* A disc with less power at a corner comes nearer to it than the cell's centre is. */
static PetscErrorCode ListQueries(Halo *halo, const Diagram *diagram, int disc, Receivers *receivers,
                                  CornerQueries *queries) {
  const Layout *layout = halo->layout;
  const Disc *own = &layout->discs[disc].disc;
  const Corner *first = &diagram->corners[diagram->firstCorners[disc]], *last = &diagram->corners[first->previous];
  double furthest = own->radius;
  for (const Corner *corner = first; corner <= last; corner++) furthest = fmax(furthest, Length(corner->offset));
  for (int image = 0; image < layout->shiftCount; image++) {
    const Point centre = own->centre - ShiftOffset(layout->box, layout->shifts[image]);
    BoxTreeSearch(&halo->covered, BoxAround(centre, centre, reachInRadii * furthest + layout->resolution));
    for (const Corner *corner = first; corner <= last && halo->covered.foundCount; corner++) {
      const CornerQuery query = {centre + corner->offset, Length(corner->offset), own->radius};
      for (PetscInt k = 0; k < halo->covered.foundCount; k++)
        if (LeastExcess(layout, &query, &halo->territories[halo->covered.found[k]]) <= 0)
          PetscCall(AddReceiver(halo->covered.found[k], queries->count, receivers));
      while (queries->count < receivers->count) LIST_APPEND(queries, query);
    }
  }
  return 0;
}

typedef LIST_OF(int) DiscIndices;

/* Of the own discs that surely have less power, the one with the least; the asker cannot hold it yet. If there is none,
 * all that may have as little. */
static PetscErrorCode FindIntruders(const Layout *layout, const CornerQuery *query, DiscIndices *found) {
  int pending[TREE_DEPTH], pendingCount = 0;
  double bound = 0;
  found->count = 0;
  pending[pendingCount++] = 0;
  while (pendingCount) {
    const TreeNode *node = &layout->nodes[pending[--pendingCount]];
    const int first = PetscMax(node->first, layout->own.first),
              last = PetscMin(node->first + node->count, layout->own.last);
    if (first >= last || LeastExcess(layout, query, node) > bound) continue;
    if (node->second) {
      const int children[2] = {(int)(node - layout->nodes) + 1, node->second};
      const bool secondIsNearer = SquaredDistanceToNode(&layout->nodes[node->second], query->point) <
                                  SquaredDistanceToNode(node + 1, query->point);
      pending[pendingCount++] = children[!secondIsNearer];
      pending[pendingCount++] = children[secondIsNearer];
      continue;
    }
    for (int k = first; k < last; k++) {
      const Point apart = layout->discs[k].disc.centre - query->point;
      const PowerExcess excess = Excess(layout, query, Dot(apart, apart), layout->discs[k].disc.radius);
      if (excess.most < bound) bound = excess.most, found->count = 0;
      if (excess.least <= bound) LIST_APPEND(found, k);
    }
  }
  return 0;
}

static PetscErrorCode AnswerQueries(Layout *layout, const Peers *askers, const CornerQuery queries[]) {
  SCOPED Receivers receivers = {0};
  SCOPED PlacedDiscs copies = {0};
  SCOPED DiscIndices found = {0};
  SCOPED int *sentTo = NULL; /* for each disc, 1 + the last asker that got it */
  PetscCall(PetscCalloc1(layout->count + 1, &sentTo));
  for (int asker = 0; asker < askers->count; asker++) {
    for (size_t query = askers->starts[asker]; query < askers->starts[asker + 1]; query++) {
      PetscCall(FindIntruders(layout, &queries[query], &found));
      for (size_t k = 0; k < found.count; k++) {
        if (sentTo[found.items[k]] == asker + 1) continue;
        sentTo[found.items[k]] = asker + 1;
        LIST_APPEND(&receivers, askers->ranks[asker]);
        LIST_APPEND(&copies, layout->discs[found.items[k]]);
      }
    }
  }
  return SendCopies(layout, &receivers, &copies);
}

PetscErrorCode HaloExtend(Halo *halo, const Diagram *diagram) {
  SCOPED Receivers receivers = {0};
  SCOPED CornerQueries queries = {0};
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED CornerQuery *received = NULL;
  if (halo->ranks == 1) return 0;
  for (int disc = 0; diagram && disc < halo->layout->count; disc++)
    if (diagram->firstCorners[disc] >= 0) PetscCall(ListQueries(halo, diagram, disc, &receivers, &queries));
  PetscCall(RouteCreate(halo->layout->comm, (PetscInt)queries.count, receivers.items, &route));
  PetscCall(PetscMalloc1(route.receivedCount + 1, &received));
  PetscCall(RouteSend(&route, sizeof *received, queries.items, received));
  return AnswerQueries(halo->layout, &route.from, received);
}
