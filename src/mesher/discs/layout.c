#include "mesher/discs/layout.h"

#include "base/grow.h"
#include "mesh/places.h"

enum { LEAF_SIZE = 8, CURVE_LEVELS = 32 };

const char *const discLabelNames[LABEL_INTERFACES + 1] = {"left", "right", "bottom", "top", "holes", "interfaces"};

typedef LIST_OF(TreeNode) TreeNodes;

static void BoundLeaf(const PlacedDisc discs[], TreeNode *leaf) {
  for (int k = leaf->first; k < leaf->first + leaf->count; k++) {
    for (int axis = 0; axis < 2; axis++) {
      leaf->low[axis] = PetscMin(leaf->low[axis], Coordinate(discs[k].disc.centre, axis));
      leaf->high[axis] = PetscMax(leaf->high[axis], Coordinate(discs[k].disc.centre, axis));
    }
    leaf->radius = PetscMax(leaf->radius, discs[k].disc.radius);
  }
}

static void BoundParent(const TreeNode *a, const TreeNode *b, TreeNode *parent) {
  for (int axis = 0; axis < 2; axis++) {
    parent->low[axis] = PetscMin(a->low[axis], b->low[axis]);
    parent->high[axis] = PetscMax(a->high[axis], b->high[axis]);
  }
  parent->radius = PetscMax(a->radius, b->radius);
}

/* How many of the discs lie in the first half of the shortest binary part of the curve that holds them all. */
static int CountFront(const PlacedDisc discs[], int count) {
  const uint64_t differing = discs[0].place ^ discs[count - 1].place;
  if (!differing) return count / 2;
  const uint64_t bit = (uint64_t)1 << (63 - __builtin_clzll(differing));
  int before = 0, after = count - 1;
  while (after - before > 1) {
    const int middle = (before + after) / 2;
    *(discs[middle].place & bit ? &after : &before) = middle;
  }
  return after;
}

static PetscErrorCode AddSubtree(const PlacedDisc discs[], int first, int count, TreeNodes *nodes) {
  const size_t node = nodes->count;
  LIST_APPEND(nodes, (TreeNode){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, 0, first, count, 0});
  if (count <= LEAF_SIZE) {
    BoundLeaf(discs, &nodes->items[node]);
    return 0;
  }
  const int front = CountFront(discs + first, count);
  PetscCall(AddSubtree(discs, first, front, nodes));
  const int second = nodes->items[node].second = (int)nodes->count;
  PetscCall(AddSubtree(discs, first + front, count - front, nodes));
  BoundParent(&nodes->items[node + 1], &nodes->items[second], &nodes->items[node]);
  return 0;
}

static PetscErrorCode BuildTree(Layout *layout) {
  TreeNodes nodes = {0};
  ScopedFree(&layout->nodes);
  PetscCall(LIST_RESERVE(&nodes, layout->count / 2 + 1));
  const PetscErrorCode code = AddSubtree(layout->discs, 0, layout->count, &nodes);
  layout->nodes = nodes.items;
  return code;
}

static PetscErrorCode ChooseQuantum(Layout *layout) {
  const TreeNode *root = layout->nodes;
  double largest = root->radius;
  for (int wall = 0; wall < WALL_COUNT; wall++) {
    largest = fmax(largest, fabs(WallPosition(layout->box, wall)));
    if (root->count) largest = fmax(largest, fabs(wall % 2 ? root->high[wall / 2] : root->low[wall / 2]));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, layout->comm));
  layout->quantum = ldexp(1, ilogb(largest) - 48);
  layout->resolution = 16 * layout->quantum;
  return 0;
}

static int ComparePlaced(const void *first, const void *second) {
  const PlacedDisc *a = first, *b = second;
  if (a->place != b->place) return a->place < b->place ? -1 : 1;
  return (a->disc.line > b->disc.line) - (a->disc.line < b->disc.line);
}

/* The ranks get consecutive parts of the curve, of no set length. */
static PetscErrorCode SortAcrossRanks(LacunaMesh mesh, int count, PlacedDisc discs[], int *sortedCount,
                                      PlacedDisc **sorted) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED uint64_t *places = NULL;
  PetscCall(PetscMalloc1(count + 1, &places));
  for (int k = 0; k < count; k++)
    places[k] = discs[k].place = PlaceOnCurve(mesh->box, CURVE_LEVELS, discs[k].disc.centre);
  PetscCall(RouteInOrder(mesh->comm, count, places, &route));
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(route.receivedCount + 1, sorted)));
  PetscCall(RouteSend(&route, sizeof *discs, discs, *sorted));
  *sortedCount = (int)route.receivedCount;
  qsort(*sorted, (size_t)*sortedCount, sizeof **sorted, ComparePlaced);
  return 0;
}

static PetscErrorCode ShareEqually(int count, PlacedDisc sorted[], Layout *layout) {
  SCOPED PetscMPIInt *owners = NULL;
  PetscInt ownCount;
  int end, ranks;
  PetscCallMPI(MPI_Comm_size(layout->comm, &ranks));
  PetscCallMPI(MPI_Scan(&count, &end, 1, MPI_INT, MPI_SUM, layout->comm));
  PetscCallMPI(MPI_Allreduce(&count, &layout->globalCount, 1, MPI_INT, MPI_SUM, layout->comm));
  PetscCall(PetscMalloc1(count + 1, &owners));
  for (int k = 0; k < count; k++) {
    sorted[k].id = end - count + k;
    owners[k] = RankOfDisc(layout->globalCount, ranks, sorted[k].id);
  }
  PetscCall(ExchangeItems(layout->comm, sizeof *sorted, count, owners, sorted, &ownCount, &layout->discs));
  layout->count = layout->own.last = (int)ownCount;
  return 0;
}

PetscErrorCode LayoutCreate(LacunaMesh mesh, int count, PlacedDisc discs[], Layout *layout) {
  static const short steps[3] = {0, -1, 1};
  SCOPED PlacedDisc *sorted = NULL;
  *layout = (Layout){.comm = mesh->comm, .box = mesh->box};
  memcpy(layout->periodic, mesh->periodic, sizeof layout->periodic);
  for (int j = 0; j < (mesh->periodic[1] ? 3 : 1); j++)
    for (int i = 0; i < (mesh->periodic[0] ? 3 : 1); i++)
      layout->shifts[layout->shiftCount++] = (Shift){steps[i], steps[j]};
  PetscCall(SortAcrossRanks(mesh, count, discs, &count, &sorted));
  PetscCall(ShareEqually(count, sorted, layout));
  PetscCall(BuildTree(layout));
  return ChooseQuantum(layout);
}

PetscErrorCode LayoutCreateLocal(Box box, int count, const PlacedDisc discs[], Layout *layout) {
  *layout = (Layout){
      .comm = PETSC_COMM_SELF, .globalCount = count, .count = count, .own = {0, count}, .box = box, .shiftCount = 1};
  PetscCall(PetscMalloc1(count, &layout->discs));
  for (int k = 0; k < count; k++) {
    layout->discs[k] = discs[k];
    layout->discs[k].place = PlaceOnCurve(box, CURVE_LEVELS, discs[k].disc.centre);
  }
  qsort(layout->discs, (size_t)count, sizeof *discs, ComparePlaced);
  for (int k = 0; k < count; k++) layout->discs[k].id = k;
  PetscCall(BuildTree(layout));
  return ChooseQuantum(layout);
}

void LayoutDestroy(Layout *layout) {
  ScopedFree(&layout->discs);
  ScopedFree(&layout->nodes);
  *layout = (Layout){0};
}

PetscErrorCode LayoutAddCopies(Layout *layout, int count, PlacedDisc copies[]) {
  if (!count) return 0;
  SCOPED PlacedDisc *held = layout->discs;
  const int heldCount = layout->count, ownCount = layout->own.last - layout->own.first, firstOwn = layout->own.first;
  layout->discs = NULL;
  layout->count = 0;
  PetscCall(PetscMalloc1(heldCount + count, &layout->discs));
  qsort(copies, (size_t)count, sizeof *copies, ComparePlaced);
  for (int old = 0, added = 0; old < heldCount || added < count;) {
    const bool isOld = added == count || (old < heldCount && held[old].id <= copies[added].id);
    if (isOld && old == firstOwn) layout->own = (DiscRange){layout->count, layout->count + ownCount};
    const PlacedDisc *next = isOld ? &held[old++] : &copies[added++];
    if (!layout->count || next->id != layout->discs[layout->count - 1].id) layout->discs[layout->count++] = *next;
  }
  return BuildTree(layout);
}

void LayoutVisitNear(const Layout *layout, int disc, const double *reach, LayoutVisitor *visit, void *context) {
  const double radius = layout->discs[disc].disc.radius;
  for (int image = 0; image < layout->shiftCount; image++) {
    const Shift shift = layout->shifts[image];
    const Point centre = layout->discs[disc].disc.centre - ShiftOffset(layout->box, shift);
    int pending[TREE_DEPTH], pendingCount = 0;
    pending[pendingCount++] = 0;
    while (pendingCount) {
      const int index = pending[--pendingCount];
      const TreeNode *node = &layout->nodes[index];
      const double range = *reach * (radius + node->radius) + layout->resolution;
      if (SquaredDistanceToNode(node, centre) > range * range) continue;
      if (node->second) {
        pending[pendingCount++] = node->second;
        pending[pendingCount++] = index + 1;
        continue;
      }
      for (Site other = {node->first, shift}; other.disc < node->first + node->count; other.disc++) {
        const double distance = Length(SiteOffset(layout, disc, other));
        if (*reach <= 0) return;
        if (distance > *reach * (radius + layout->discs[other.disc].disc.radius) + layout->resolution) continue;
        if (other.disc != disc || image) visit(disc, other, distance, context);
      }
    }
  }
}

PetscErrorCode DiscsOfRank(MPI_Comm comm, int count, DiscRange *range) {
  PetscMPIInt rank, ranks;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  *range = (DiscRange){(int)((int64_t)count * rank / ranks), (int)((int64_t)count * (rank + 1) / ranks)};
  return 0;
}

PetscMPIInt RankOfDisc(int count, PetscMPIInt ranks, int id) {
  return (PetscMPIInt)((((int64_t)id + 1) * ranks - 1) / count);
}
