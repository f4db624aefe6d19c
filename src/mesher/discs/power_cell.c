#include "mesher/discs/power_cell.h"

#include "base/grow.h"

/* The state of the search for one cell's neighbours. Lengths are in quanta. */
typedef struct {
  const Layout *layout;
  PowerCell *cell;
  int disc;
  double scale, radius, centre[2], period[2];
  Shift shift;
  double origin[2]; /* the centre, less the shift */
} NeighbourSearch;

static double InQuanta(const NeighbourSearch *search, double length) {
  return (double)(int64_t)(length * search->scale);
}

/* Along a periodic axis, the disc's own images bound the cell. */
static Border OuterBorder(const NeighbourSearch *search, int wall) {
  const int axis = wall / 2;
  const Point normal = WallNormal(wall);
  if (!search->layout->periodic[axis]) {
    const double ahead = InQuanta(search, WallPosition(search->layout->box, wall)) - search->centre[axis];
    return BorderOfWall(wall, ahead * Coordinate(normal, axis));
  }
  const Site image = {search->disc, {(short)creal(normal), (short)cimag(normal)}};
  const Point offset = normal * search->period[axis];
  return BorderOfSite(image, creal(offset), cimag(offset), search->radius, search->radius);
}

static PetscErrorCode StartCell(const NeighbourSearch *search) {
  static const int walls[WALL_COUNT] = {WALL_BOTTOM, WALL_RIGHT, WALL_TOP, WALL_LEFT};
  PowerCell *cell = search->cell;
  PetscCall(GROW(cell->sides, cell->capacity, WALL_COUNT));
  cell->count = WALL_COUNT;
  for (int k = 0; k < WALL_COUNT; k++) cell->sides[k].border = OuterBorder(search, walls[k]);
  for (int k = 0; k < WALL_COUNT; k++)
    cell->sides[k].start = BorderMeet(&cell->sides[(k + 3) % WALL_COUNT].border, &cell->sides[k].border);
  return 0;
}

static int Following(const PowerCell *cell, int side) {
  return side + 1 < cell->count ? side + 1 : 0;
}

static int Preceding(const PowerCell *cell, int side) {
  return (side ? side : cell->count) - 1;
}

static bool ExcludesStart(const PowerCell *cell, const Border *border, int side) {
  const Point start = cell->sides[side].start;
  const double excess = border->a * creal(start) + border->b * cimag(start) - border->roundedC;
  const double size = (fabs(border->a) + fabs(border->b)) * (fabs(creal(start)) + fabs(cimag(start)));
  if (fabs(excess) > BORDER_SLACK * size) return excess > 0;
  return BorderExcludesMeet(border, &cell->sides[Preceding(cell, side)].border, &cell->sides[side].border);
}

static PetscErrorCode Clip(PowerCell *cell, const Border *border) {
  int first = 0;
  while (first < cell->count && !ExcludesStart(cell, border, first)) first++;
  if (first == cell->count) return 0;

  /* The excluded vertices are the starts of sides first..last. */
  int last = first, kept = cell->count - 1;
  for (; kept && ExcludesStart(cell, border, Following(cell, last)); kept--) last = Following(cell, last);
  for (; kept && ExcludesStart(cell, border, Preceding(cell, first)); kept--) first = Preceding(cell, first);
  PetscCheck(kept, PETSC_COMM_SELF, PETSC_ERR_PLIB, "a power cell is empty");

  PetscCall(GROW(cell->spare, cell->spareCapacity, kept + 2));
  PowerSide *sides = cell->spare;
  for (int k = 0, side = last; k <= kept; k++, side = Following(cell, side)) sides[k] = cell->sides[side];
  sides[0].start = BorderMeet(border, &sides[0].border);
  sides[kept + 1] = (PowerSide){*border, BorderMeet(&sides[kept].border, border)};
  *cell = (PowerCell){kept + 2, sides, cell->sides, cell->spareCapacity, cell->capacity};
  return 0;
}

/* Whether a disc of this radius, centred in the box, could have less power at some vertex v than the cell's own. For
 * a centre z that means z (z - 2 v) < radius^2 - ownRadius^2, and the z nearest to v is the worst. */
static bool MayClip(const NeighbourSearch *search, const double low[2], const double high[2], double radius) {
  const double threshold = (1 + BORDER_SLACK) * radius * radius - (1 - BORDER_SLACK) * search->radius * search->radius;
  for (int side = 0; side < search->cell->count; side++) {
    const double vx = creal(search->cell->sides[side].start), vy = cimag(search->cell->sides[side].start);
    const double x = PetscClipInterval(vx, low[0], high[0]), y = PetscClipInterval(vy, low[1], high[1]);
    const double slack = 4 * BORDER_SLACK * (fabs(x) + fabs(y)) * (fabs(vx) + fabs(vy));
    if (x * (x - 2 * vx) + y * (y - 2 * vy) <= threshold + slack) return true;
  }
  return false;
}

static bool NodeMayClip(const NeighbourSearch *search, const TreeNode *node) {
  double low[2], high[2];
  for (int axis = 0; axis < 2; axis++) {
    low[axis] = node->low[axis] * search->scale - search->origin[axis] - 2;
    high[axis] = node->high[axis] * search->scale - search->origin[axis] + 2;
  }
  return MayClip(search, low, high, node->radius * search->scale);
}

static double SquaredDistance(const NeighbourSearch *search, const TreeNode *node) {
  double sum = 0;
  for (int axis = 0; axis < 2; axis++) {
    const double at = search->origin[axis] * search->layout->quantum;
    const double apart = PetscClipInterval(at, node->low[axis], node->high[axis]) - at;
    sum += apart * apart;
  }
  return sum;
}

static PetscErrorCode ClipByLeaf(const NeighbourSearch *search, const TreeNode *leaf) {
  for (Site site = {leaf->first, search->shift}; site.disc < leaf->first + leaf->count; site.disc++) {
    if (site.disc == search->disc && !(site.shift.x && site.shift.y)) continue;
    const Disc *other = &search->layout->discs[site.disc].disc;
    const double at[2] = {InQuanta(search, creal(other->centre)) - search->origin[0],
                          InQuanta(search, cimag(other->centre)) - search->origin[1]};
    const double radius = InQuanta(search, other->radius);
    if (!MayClip(search, at, at, radius)) continue;
    const Border border = BorderOfSite(site, at[0], at[1], radius, search->radius);
    PetscCall(Clip(search->cell, &border));
  }
  return 0;
}

/* Nearer nodes come first, so that the cell shrinks early and most others are passed over. */
static PetscErrorCode ClipByTree(const NeighbourSearch *search) {
  const TreeNode *nodes = search->layout->nodes;
  const bool atHome = ShiftIsZero(search->shift);
  int pending[TREE_DEPTH], pendingCount = 0;
  pending[pendingCount++] = 0;
  while (pendingCount) {
    const int index = pending[--pendingCount];
    const TreeNode *node = &nodes[index];
    const bool holdsDisc = atHome && search->disc >= node->first && search->disc < node->first + node->count;
    if (!holdsDisc && !NodeMayClip(search, node)) continue;
    if (!node->second) {
      PetscCall(ClipByLeaf(search, node));
      continue;
    }
    const bool firstIsNearer = holdsDisc
                                   ? search->disc < nodes[node->second].first
                                   : SquaredDistance(search, node + 1) < SquaredDistance(search, &nodes[node->second]);
    pending[pendingCount++] = firstIsNearer ? node->second : index + 1;
    pending[pendingCount++] = firstIsNearer ? index + 1 : node->second;
  }
  return 0;
}

static bool SitePrecedes(Site a, Site b) {
  if (a.disc != b.disc) return a.disc < b.disc;
  return a.shift.x != b.shift.x ? a.shift.x < b.shift.x : a.shift.y < b.shift.y;
}

/* Clipping leaves any side first, and ranks clip in different orders. */
static PetscErrorCode StartAtLeastSite(PowerCell *cell) {
  int least = 0;
  for (int side = 1; side < cell->count; side++)
    if (SitePrecedes(cell->sides[side].border.site, cell->sides[least].border.site)) least = side;
  PetscCall(GROW(cell->spare, cell->spareCapacity, cell->count));
  for (int k = 0, side = least; k < cell->count; k++, side = Following(cell, side)) cell->spare[k] = cell->sides[side];
  *cell = (PowerCell){cell->count, cell->spare, cell->sides, cell->spareCapacity, cell->capacity};
  return 0;
}

PetscErrorCode PowerCellCompute(const Layout *layout, int disc, PowerCell *cell) {
  NeighbourSearch search = {.layout = layout, .cell = cell, .disc = disc, .scale = 1 / layout->quantum};
  search.radius = InQuanta(&search, layout->discs[disc].disc.radius);
  for (int axis = 0; axis < 2; axis++) {
    search.centre[axis] = InQuanta(&search, Coordinate(layout->discs[disc].disc.centre, axis));
    search.period[axis] = InQuanta(&search, Coordinate(layout->box.high - layout->box.low, axis));
  }
  PetscCall(StartCell(&search));
  for (int image = 0; image < layout->shiftCount; image++) {
    search.shift = layout->shifts[image];
    search.origin[0] = search.centre[0] - search.shift.x * search.period[0];
    search.origin[1] = search.centre[1] - search.shift.y * search.period[1];
    PetscCall(ClipByTree(&search));
  }
  return StartAtLeastSite(cell);
}

void PowerCellDestroy(PowerCell *cell) {
  ScopedFree(&cell->sides);
  ScopedFree(&cell->spare);
}
