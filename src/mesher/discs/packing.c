/* Random sequential addition, large discs first. A disc that finds no room is put down anyway, and discs that are too
 * close then push each other apart. */
#include "mesher/discs/packing.h"

#include "mesher/discs/draw.h"

/* Each round adds one class of radii, block by block. Blocks keep the work in the cache, and keep the density even over
 * long distances, which pushing would be slow to mend. */
enum { ROUNDS = 16, BLOCK_DISCS = 1024, ATTEMPTS = 40 };
/* Pushing has jammed if, for all its effort, the overlap has not fallen by a tenth. */
enum { PATIENT_SWEEPS = 100, PATIENT_PUSHES = 100000 };

static const double overshoot = 0.02; /* in mean radii: pushes aim this far past the gap, so that they end */
static const double overRelaxation = 1.6;

typedef struct {
  const PackingRequest *request;
  Disc *discs;
  double low[2], side[2], gap, margin;
  PackingWindow window; /* which the bins cover */
  int bins[2];
  int *heads, *next; /* a list of discs for each bin */
  bool *restless;
  uint64_t state;
} Packing;

typedef struct {
  int other;
  Point apart; /* from the other's centre */
  double overlap;
} DiscContact;

static void PackingDestroy(Packing *packing) {
  ScopedFree(&packing->heads);
  ScopedFree(&packing->next);
}

static int RoundCount(const Packing *packing) {
  return PetscMin(ROUNDS, packing->request->count);
}

static int RoundStart(const Packing *packing, int round) {
  return (int)((int64_t)packing->request->count * round / RoundCount(packing));
}

/* Returns the largest. */
static double DrawRadii(Packing *packing) {
  const int count = packing->request->count;
  double sum = 0, squares = 0, largest = 0;
  for (int round = 0; round < RoundCount(packing); round++) {
    for (int k = RoundStart(packing, round); k < RoundStart(packing, round + 1); k++) {
      const double radius = 1.25 - 0.5 * (round + DrawUniform(&packing->state)) / RoundCount(packing);
      packing->discs[k].radius = radius;
      sum += radius;
      squares += radius * radius;
      largest = PetscMax(largest, radius);
    }
  }
  const double scale = sqrt(packing->request->fraction * packing->side[0] * packing->side[1] / (PETSC_PI * squares));
  for (int k = 0; k < count; k++) packing->discs[k].radius *= scale;
  packing->gap = packing->request->gap * scale * sum / count;
  packing->margin = overshoot * scale * sum / count;
  return largest * scale;
}

/* How many parts at least `width` wide fit along a side. */
static int Divisions(double side, double width, int most) {
  return (int)fmax(1, fmin(side / width, most));
}

void PackingCountBlocks(const PackingRequest *request, int blocks[2]) {
  const Point sides = request->box.high - request->box.low;
  const double width = sqrt(creal(sides) * cimag(sides) * BLOCK_DISCS / request->count);
  for (int axis = 0; axis < 2; axis++)
    blocks[axis] = Divisions(Coordinate(sides, axis), width, request->count / BLOCK_DISCS);
}

static PetscErrorCode CreateBins(Packing *packing) {
  const int count = packing->request->count;
  const double *side = packing->window.side, width = fmax(packing->window.reach, sqrt(side[0] * side[1] / count));
  for (int axis = 0; axis < 2; axis++) packing->bins[axis] = Divisions(side[axis], width, count);
  PetscCall(PetscMalloc1(packing->bins[0] * packing->bins[1], &packing->heads));
  PetscCall(PetscMalloc1(count, &packing->next));
  for (int bin = 0; bin < packing->bins[0] * packing->bins[1]; bin++) packing->heads[bin] = -1;
  return 0;
}

static int BinAlong(const Packing *packing, int axis, Point point) {
  const PackingWindow *window = &packing->window;
  const int bin = (int)((Coordinate(point, axis) - window->low[axis]) / window->side[axis] * packing->bins[axis]);
  return PetscClipInterval(bin, 0, packing->bins[axis] - 1);
}

static int *BinOf(const Packing *packing, Point point) {
  return &packing->heads[BinAlong(packing, 1, point) * packing->bins[0] + BinAlong(packing, 0, point)];
}

static void Enter(Packing *packing, int disc) {
  int *head = BinOf(packing, packing->discs[disc].centre);
  packing->next[disc] = *head;
  *head = disc;
}

static void Leave(Packing *packing, int disc) {
  int *link = BinOf(packing, packing->discs[disc].centre);
  while (*link != disc) link = &packing->next[*link];
  *link = packing->next[disc];
}

/* The bins next to a point's along an axis, and the offset of each if it lies across a periodic side. */
typedef struct {
  int count, bins[3];
  double offsets[3];
} BinRow;

static BinRow BinsAround(const Packing *packing, int axis, Point point) {
  BinRow row = {0};
  const int middle = BinAlong(packing, axis, point), bins = packing->bins[axis];
  const int nearestFirst[3] = {middle, middle - 1, middle + 1};
  for (int k = 0; k < 3; k++) {
    const int bin = nearestFirst[k];
    const int periods = (bin >= bins) - (bin < 0);
    if (periods && (!packing->request->periodic[axis] || packing->window.partial[axis])) continue;
    row.bins[row.count] = bin - periods * bins;
    row.offsets[row.count++] = periods * packing->side[axis];
  }
  return row;
}

/* The disc that intrudes furthest into the gap round this one, or with `any` the first found. */
static DiscContact FindContact(const Packing *packing, int disc, bool any) {
  const Disc *own = &packing->discs[disc];
  const BinRow columns = BinsAround(packing, 0, own->centre), rows = BinsAround(packing, 1, own->centre);
  DiscContact worst = {.other = -1};
  for (int j = 0; j < rows.count; j++) {
    for (int i = 0; i < columns.count; i++) {
      const Point centre = own->centre - PointAt(columns.offsets[i], rows.offsets[j]);
      for (int k = packing->heads[rows.bins[j] * packing->bins[0] + columns.bins[i]]; k >= 0; k = packing->next[k]) {
        const Point apart = centre - packing->discs[k].centre;
        const double least = own->radius + packing->discs[k].radius + packing->gap;
        if (Dot(apart, apart) >= least * least || k == disc) continue;
        const double overlap = least - Length(apart);
        if (overlap > worst.overlap) worst = (DiscContact){k, apart, overlap};
        if (any && worst.other >= 0) return worst;
      }
    }
  }
  return worst;
}

/* The distance that a centre keeps from the sides of an axis. */
static double Inset(const Packing *packing, int axis, int disc) {
  return packing->request->periodic[axis] ? 0 : packing->discs[disc].radius + packing->gap;
}

static void Place(Packing *packing, int disc, const int block[2], const int blocks[2]) {
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    double at[2];
    for (int axis = 0; axis < 2; axis++) {
      const double inset = Inset(packing, axis, disc);
      const double share = (block[axis] + DrawUniform(&packing->state)) / blocks[axis];
      at[axis] = packing->low[axis] + inset + share * (packing->side[axis] - 2 * inset);
    }
    packing->discs[disc].centre = PointAt(at[0], at[1]);
    packing->restless[disc] = FindContact(packing, disc, true).other >= 0;
    if (!packing->restless[disc]) break;
  }
  Enter(packing, disc);
}

static void PlaceAll(Packing *packing) {
  int blocks[2];
  PackingCountBlocks(packing->request, blocks);
  for (int round = 0; round < RoundCount(packing); round++) {
    const int first = RoundStart(packing, round), count = RoundStart(packing, round + 1) - first;
    for (int k = 0; k < count; k++) {
      const int block = (int)((int64_t)k * blocks[0] * blocks[1] / count);
      Place(packing, first + k, (const int[2]){block % blocks[0], block / blocks[0]}, blocks);
    }
  }
}

static void Move(Packing *packing, int disc, Point step) {
  Point centre = packing->discs[disc].centre + step;
  for (int axis = 0; axis < 2; axis++) {
    const double low = packing->low[axis], side = packing->side[axis], inset = Inset(packing, axis, disc);
    double at = Coordinate(centre, axis);
    if (packing->request->periodic[axis] && packing->window.partial[axis]) continue;
    if (packing->request->periodic[axis]) at -= side * floor((at - low) / side);
    centre = WithCoordinate(centre, axis, PetscClipInterval(at, low + inset, low + side - inset));
  }
  Leave(packing, disc);
  packing->discs[disc].centre = centre;
  Enter(packing, disc);
  packing->restless[disc] = true;
}

/* Whether the window holds every disc that can be too close to this one. */
static bool IsSurrounded(const Packing *packing, int disc) {
  const PackingWindow *window = &packing->window;
  for (int axis = 0; axis < 2; axis++) {
    const double along = Coordinate(packing->discs[disc].centre, axis) - window->low[axis];
    if (window->partial[axis] && (along < window->reach || along > window->side[axis] - window->reach)) return false;
  }
  return true;
}

/* A disc that moves turns restless, so one of every pair that is too close always is. Returns the overlap met. */
static double Sweep(Packing *packing, int64_t *pushes) {
  double overlap = 0;
  for (int disc = 0; disc < packing->request->count; disc++) {
    if (!packing->restless[disc] || !IsSurrounded(packing, disc)) continue;
    const DiscContact contact = FindContact(packing, disc, false);
    packing->restless[disc] = false;
    if (contact.other < 0) continue;
    const double distance = Length(contact.apart);
    const Point direction = distance > 0 ? contact.apart / distance : 1;
    const Point step = direction * ((overRelaxation * contact.overlap + packing->margin) / 2);
    Move(packing, disc, step);
    Move(packing, contact.other, -step);
    overlap += contact.overlap;
    ++*pushes;
  }
  return overlap;
}

static bool PushApart(Packing *packing) {
  double record = INFINITY;
  int64_t sweeps = 0, pushes = 0;
  while (sweeps++ < PATIENT_SWEEPS || pushes < PATIENT_PUSHES) {
    const double overlap = Sweep(packing, &pushes);
    if (overlap == 0) return true;
    if (overlap > 0.9 * record) continue;
    record = overlap;
    sweeps = pushes = 0;
  }
  return false;
}

static Packing PackingStart(const PackingRequest *request, Disc discs[], bool restless[]) {
  Packing packing = {.request = request, .discs = discs};
  packing.restless = restless;
  for (int axis = 0; axis < 2; axis++) {
    packing.window.low[axis] = packing.low[axis] = Coordinate(request->box.low, axis);
    packing.window.side[axis] = packing.side[axis] = Coordinate(request->box.high - request->box.low, axis);
  }
  return packing;
}

PetscErrorCode PackDiscs(const PackingRequest *request, Disc discs[], bool *packed) {
  SCOPED bool *restless = NULL;
  PetscCall(PetscCalloc1(request->count, &restless));
  SCOPED_BY(PackingDestroy) Packing packing = PackingStart(request, discs, restless);
  packing.state = DrawStream(request->seed, 0);
  const double largest = DrawRadii(&packing);
  *packed = false;
  for (int axis = 0; axis < 2; axis++)
    if (2 * largest + (request->periodic[axis] ? 1 : 2) * packing.gap > packing.side[axis]) return 0;
  packing.window.reach = 2 * largest + packing.gap;
  PetscCall(CreateBins(&packing));
  PlaceAll(&packing);
  *packed = PushApart(&packing);
  return 0;
}

PetscErrorCode PushDiscsApart(const PackingRequest *request, double meanRadius, const PackingWindow *window,
                              Disc discs[], bool restless[], bool *packed) {
  SCOPED_BY(PackingDestroy) Packing packing = PackingStart(request, discs, restless);
  packing.window = *window;
  packing.gap = request->gap * meanRadius;
  packing.margin = overshoot * meanRadius;
  PetscCall(CreateBins(&packing));
  for (int disc = 0; disc < request->count; disc++) Enter(&packing, disc);
  *packed = PushApart(&packing);
  return 0;
}
