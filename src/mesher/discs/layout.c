#include "mesher/discs/layout.h"

#include "base/grow.h"

enum { LEAF_SIZE = 8 };

const char *const discLabelNames[LABEL_INTERFACES + 1] = {"left", "right", "bottom", "top", "holes", "interfaces"};

/* A square of the Hilbert curve. The curve enters at the corner middle - half (sign[0], sign[1]), and leaves at the
 * next corner along `axis`. */
typedef struct {
  double middle[2], half;
  int axis, sign[2];
} Square;

typedef struct {
  Disc *discs;
  TreeNode *nodes;
  int nodeCount;
  size_t capacity;
} TreeBuild;

/* Moves to the front the discs with sign (coordinate - middle) < 0, and counts them. The loop has no branch to miss. */
static int Partition(Disc discs[], int count, int axis, double middle, int sign) {
  int front = 0;
  for (int k = 0; k < count; k++) {
    const Disc disc = discs[k];
    discs[k] = discs[front];
    discs[front] = disc;
    front += (Coordinate(disc.centre, axis) < middle) == (sign > 0);
  }
  return front;
}

/* The curve's quarter 0, 1, 2 or 3. */
static Square SquareQuarter(const Square *square, int quarter) {
  const int along = square->axis, across = 1 - along;
  Square part = *square;
  part.half /= 2;
  part.middle[along] += (quarter < 2 ? -part.half : part.half) * square->sign[along];
  part.middle[across] += (quarter % 3 ? part.half : -part.half) * square->sign[across];
  if (quarter % 3 == 0) part.axis = across;
  for (int axis = 0; axis < 2 && quarter == 3; axis++) part.sign[axis] *= -1;
  return part;
}

static void BoundLeaf(const Disc discs[], TreeNode *leaf) {
  for (int k = leaf->first; k < leaf->first + leaf->count; k++) {
    for (int axis = 0; axis < 2; axis++) {
      leaf->low[axis] = PetscMin(leaf->low[axis], Coordinate(discs[k].centre, axis));
      leaf->high[axis] = PetscMax(leaf->high[axis], Coordinate(discs[k].centre, axis));
    }
    leaf->radius = PetscMax(leaf->radius, discs[k].radius);
  }
}

static void BoundParent(const TreeNode *a, const TreeNode *b, TreeNode *parent) {
  for (int axis = 0; axis < 2; axis++) {
    parent->low[axis] = PetscMin(a->low[axis], b->low[axis]);
    parent->high[axis] = PetscMax(a->high[axis], b->high[axis]);
  }
  parent->radius = PetscMax(a->radius, b->radius);
}

/* Adds the subtree of a whole square (`half` is -1) or of its first or second half (0 or 1). */
static PetscErrorCode AddSubtree(TreeBuild *build, int first, int count, Square square, int half, int depth) {
  const int axis = half < 0 ? square.axis : 1 - square.axis, sign = square.sign[axis] * (half == 1 ? -1 : 1);
  const bool leaf = count <= LEAF_SIZE || depth == TREE_DEPTH - 2;
  const int front = leaf ? 0 : Partition(build->discs + first, count, axis, square.middle[axis], sign);
  const bool passesOn = !leaf && (front == 0 || front == count);
  const int node = build->nodeCount;
  if (!passesOn) {
    PetscCall(GROW(build->nodes, build->capacity, ++build->nodeCount));
    build->nodes[node] = (TreeNode){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, 0, first, count, 0};
  }
  if (leaf) {
    BoundLeaf(build->discs, &build->nodes[node]);
    return 0;
  }
  int second = 0;
  for (int child = 0; child < 2; child++) {
    const int start = child ? first + front : first, size = child ? count - front : front;
    second = build->nodeCount;
    if (!size) continue;
    if (half < 0) PetscCall(AddSubtree(build, start, size, square, child, depth + 1));
    if (half >= 0) PetscCall(AddSubtree(build, start, size, SquareQuarter(&square, 2 * half + child), -1, depth + 1));
  }
  if (passesOn) return 0;
  build->nodes[node].second = second;
  BoundParent(&build->nodes[node + 1], &build->nodes[second], &build->nodes[node]);
  return 0;
}

static PetscErrorCode BuildTree(Layout *layout) {
  TreeNode all = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, 0, 0, layout->count, 0};
  BoundLeaf(layout->discs, &all);
  const double half = fmax(all.high[0] - all.low[0], all.high[1] - all.low[1]) / 2;
  const Square square = {{all.low[0] + half, all.low[1] + half}, half, 0, {1, 1}};
  TreeBuild build = {.discs = layout->discs};
  PetscCall(GROW(build.nodes, build.capacity, layout->count / 2 + 1));
  const PetscErrorCode code = AddSubtree(&build, 0, layout->count, square, -1, 0);
  layout->nodes = build.nodes;
  return code;
}

static void ChooseQuantum(Layout *layout) {
  const TreeNode *root = layout->nodes;
  double largest = root->radius;
  for (int wall = 0; wall < WALL_COUNT; wall++) {
    largest = fmax(largest, fabs(WallPosition(layout->box, wall)));
    largest = fmax(largest, fabs(wall % 2 ? root->high[wall / 2] : root->low[wall / 2]));
  }
  layout->quantum = ldexp(1, ilogb(largest) - 48);
  layout->resolution = 16 * layout->quantum;
}

PetscErrorCode LayoutCreate(LacunaMesh mesh, int count, Disc discs[], Layout *layout) {
  static const short steps[3] = {0, -1, 1};
  *layout = (Layout){.count = count, .discs = discs, .box = mesh->box};
  memcpy(layout->periodic, mesh->periodic, sizeof layout->periodic);
  for (int j = 0; j < (mesh->periodic[1] ? 3 : 1); j++)
    for (int i = 0; i < (mesh->periodic[0] ? 3 : 1); i++)
      layout->shifts[layout->shiftCount++] = (Shift){steps[i], steps[j]};
  PetscCall(BuildTree(layout));
  ChooseQuantum(layout);
  return 0;
}

void LayoutDestroy(Layout *layout) {
  ScopedFree(&layout->nodes);
}

static double SquaredDistanceToNode(const TreeNode *node, Point point) {
  const double x = PetscClipInterval(creal(point), node->low[0], node->high[0]) - creal(point);
  const double y = PetscClipInterval(cimag(point), node->low[1], node->high[1]) - cimag(point);
  return x * x + y * y;
}

void LayoutVisitNear(const Layout *layout, int disc, const double *reach, LayoutVisitor *visit, void *context) {
  const double radius = layout->discs[disc].radius;
  for (int image = 0; image < layout->shiftCount; image++) {
    const Shift shift = layout->shifts[image];
    const Point centre = layout->discs[disc].centre - ShiftOffset(layout->box, shift);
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
        if (distance > *reach * (radius + layout->discs[other.disc].radius) + layout->resolution) continue;
        if (other.disc != disc || image) visit(disc, other, distance, context);
      }
    }
  }
}

PetscErrorCode DiscRangeOfRank(MPI_Comm comm, int count, DiscRange *stretch) {
  PetscMPIInt rank, ranks;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  *stretch = (DiscRange){(int)((int64_t)count * rank / ranks), (int)((int64_t)count * (rank + 1) / ranks)};
  return 0;
}

PetscMPIInt DiscOwner(int count, PetscMPIInt ranks, int disc) {
  return (PetscMPIInt)((((int64_t)disc + 1) * ranks - 1) / count);
}
