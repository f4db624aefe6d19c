/* Each block is packed by itself, as if it were periodic, so that it has no rim. Discs then clash only across the sides
 * of blocks. They are pushed apart in windows of the size of a block, whose grid shifts from one round to the next. */
#include "base/exchange.h"
#include "base/grow.h"
#include "mesher/discs/draw.h"
#include "mesher/discs/packing.h"

/* The discs have jammed if so many rounds have not lowered the number of restless ones by a tenth. */
enum { PATIENT_ROUNDS = 40 };

typedef struct {
  Disc disc;
  int window;
  bool restless;
} LooseDisc;

typedef struct {
  MPI_Comm comm;
  const PackingRequest *request;
  int blocks[2];
  double meanRadius, largestRadius;
  PetscInt count;
  LooseDisc *discs;
  bool jammed;
} BlockPacking;

static void BlockPackingDestroy(BlockPacking *packing) {
  ScopedFree(&packing->discs);
}

static int FirstOfBlock(const BlockPacking *packing, int block) {
  return (int)((int64_t)packing->request->count * block / packing->blocks[0] / packing->blocks[1]);
}

/* Where several blocks lie between two walls, they leave out the strips that centres keep clear of. */
static PackingRequest BlockRequest(const BlockPacking *packing, int block) {
  PackingRequest request = *packing->request;
  const Point sides = request.box.high - request.box.low;
  const double radius = sqrt(request.fraction * creal(sides) * cimag(sides) / (PETSC_PI * request.count));
  const int at[2] = {block % packing->blocks[0], block / packing->blocks[0]};
  for (int axis = 0; axis < 2; axis++) {
    if (packing->blocks[axis] == 1) continue;
    const double inset = request.periodic[axis] ? 0 : (1 + request.gap / 2) * radius / 2;
    const double filled = Coordinate(sides, axis) - 2 * inset, side = filled / packing->blocks[axis];
    const double low = Coordinate(request.box.low, axis) + inset + at[axis] * side;
    request.box = (Box){WithCoordinate(request.box.low, axis, low), WithCoordinate(request.box.high, axis, low + side)};
    request.fraction *= Coordinate(sides, axis) / filled;
    request.periodic[axis] = true;
  }
  request.count = FirstOfBlock(packing, block + 1) - FirstOfBlock(packing, block);
  request.seed = DrawStream(request.seed, (uint64_t)block + 1);
  return request;
}

static PetscErrorCode PackBlocks(BlockPacking *packing) {
  SCOPED Disc *discs = NULL;
  size_t capacity = 0;
  DiscRange own;
  PetscCall(DiscsOfRank(packing->comm, packing->blocks[0] * packing->blocks[1], &own));
  PetscCall(PetscCalloc1(FirstOfBlock(packing, own.last) - FirstOfBlock(packing, own.first) + 1, &packing->discs));
  for (int block = own.first; block < own.last && !packing->jammed; block++) {
    const PackingRequest request = BlockRequest(packing, block);
    double sum = 0;
    bool packed;
    PetscCall(GROW(discs, capacity, request.count));
    PetscCall(PackDiscs(&request, discs, &packed));
    packing->jammed = !packed;
    for (int k = 0; k < request.count && packed; k++) {
      const Disc disc = {
          .centre = discs[k].centre, .radius = discs[k].radius, .line = FirstOfBlock(packing, block) + k + 1};
      packing->discs[packing->count++] = (LooseDisc){.disc = disc, .restless = true};
      packing->largestRadius = fmax(packing->largestRadius, disc.radius);
      sum += disc.radius;
    }
    packing->meanRadius = fmax(packing->meanRadius, sum / request.count);
  }
  return 0;
}

/* The windows of one round. A shifted grid between walls has one more along that axis. */
typedef struct {
  double low[2], side[2];
  int counts[2];
} WindowGrid;

static WindowGrid GridOfRound(const BlockPacking *packing, int round) {
  static const bool shifts[4][2] = {{true, true}, {false, false}, {true, false}, {false, true}};
  const Box box = packing->request->box;
  WindowGrid grid;
  for (int axis = 0; axis < 2; axis++) {
    const bool shifted = shifts[round % 4][axis] && packing->blocks[axis] > 1;
    grid.side[axis] = Coordinate(box.high - box.low, axis) / packing->blocks[axis];
    grid.low[axis] = Coordinate(box.low, axis) - (shifted ? grid.side[axis] / 2 : 0);
    grid.counts[axis] = packing->blocks[axis] + (shifted && !packing->request->periodic[axis]);
  }
  return grid;
}

/* Brings the disc into the grid by whole periods, or else away from the walls. */
static void EnterGrid(const BlockPacking *packing, const WindowGrid *grid, LooseDisc *loose) {
  const PackingRequest *request = packing->request;
  const double inset = loose->disc.radius + request->gap * packing->meanRadius;
  loose->window = 0;
  for (int axis = 1; axis >= 0; axis--) {
    const double low = Coordinate(request->box.low, axis), high = Coordinate(request->box.high, axis);
    double at = Coordinate(loose->disc.centre, axis);
    if (request->periodic[axis]) at -= (high - low) * floor((at - grid->low[axis]) / (high - low));
    if (!request->periodic[axis]) at = PetscClipInterval(at, low + inset, high - inset);
    loose->disc.centre = WithCoordinate(loose->disc.centre, axis, at);
    const int index = (int)((at - grid->low[axis]) / grid->side[axis]);
    loose->window = loose->window * grid->counts[axis] + PetscClipInterval(index, 0, grid->counts[axis] - 1);
  }
}

static int CompareLoose(const void *first, const void *second) {
  const LooseDisc *a = first, *b = second;
  return a->window != b->window ? a->window - b->window : a->disc.line - b->disc.line;
}

static PetscErrorCode SendToWindows(BlockPacking *packing, const WindowGrid *grid) {
  SCOPED LooseDisc *sent = packing->discs;
  SCOPED PetscMPIInt *owners = NULL;
  int ranks;
  packing->discs = NULL;
  PetscCallMPI(MPI_Comm_size(packing->comm, &ranks));
  PetscCall(PetscMalloc1(packing->count + 1, &owners));
  for (PetscInt k = 0; k < packing->count; k++) {
    EnterGrid(packing, grid, &sent[k]);
    owners[k] = RankOfDisc(grid->counts[0] * grid->counts[1], ranks, sent[k].window);
  }
  PetscCall(ExchangeItems(packing->comm, sizeof *sent, packing->count, owners, sent, &packing->count, &packing->discs));
  qsort(packing->discs, (size_t)packing->count, sizeof *sent, CompareLoose);
  return 0;
}

static PetscErrorCode PushInWindow(BlockPacking *packing, const WindowGrid *grid, int count, LooseDisc loose[]) {
  SCOPED Disc *discs = NULL;
  SCOPED bool *restless = NULL;
  PackingRequest request = *packing->request;
  PackingWindow window = {.reach = 2 * packing->largestRadius + request.gap * packing->meanRadius};
  const int at[2] = {loose->window % grid->counts[0], loose->window / grid->counts[0]};
  bool packed;
  for (int axis = 0; axis < 2; axis++) {
    window.low[axis] = grid->low[axis] + at[axis] * grid->side[axis];
    window.side[axis] = grid->side[axis];
    window.partial[axis] = packing->blocks[axis] > 1;
  }
  request.count = count;
  PetscCall(PetscMalloc1(count, &discs));
  PetscCall(PetscMalloc1(count, &restless));
  for (int k = 0; k < count; k++) discs[k] = loose[k].disc, restless[k] = loose[k].restless;
  PetscCall(PushDiscsApart(&request, packing->meanRadius, &window, discs, restless, &packed));
  for (int k = 0; k < count; k++) loose[k].disc = discs[k], loose[k].restless = restless[k];
  packing->jammed |= !packed;
  return 0;
}

static PetscErrorCode PushInWindows(BlockPacking *packing, const WindowGrid *grid) {
  for (PetscInt first = 0, last = 0; first < packing->count; first = last) {
    while (last < packing->count && packing->discs[last].window == packing->discs[first].window) last++;
    PetscCall(PushInWindow(packing, grid, (int)(last - first), packing->discs + first));
  }
  return 0;
}

static PetscErrorCode PushAcrossBlocks(BlockPacking *packing, bool *packed) {
  enum { RESTLESS, JAMMED };
  double record = INFINITY;
  for (int round = 0, recordRound = 0; round - recordRound < PATIENT_ROUNDS; round++) {
    int sums[2] = {0, packing->jammed};
    for (PetscInt k = 0; k < packing->count; k++) sums[RESTLESS] += packing->discs[k].restless;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_INT, MPI_SUM, packing->comm));
    *packed = !sums[JAMMED] && !sums[RESTLESS];
    if (*packed || sums[JAMMED]) break;
    if (sums[RESTLESS] < 0.9 * record) record = sums[RESTLESS], recordRound = round;
    const WindowGrid grid = GridOfRound(packing, round);
    PetscCall(SendToWindows(packing, &grid));
    PetscCall(PushInWindows(packing, &grid));
  }
  return 0;
}

PetscErrorCode PackDiscsByBlocks(MPI_Comm comm, const PackingRequest *request, int *count, Disc **discs, bool *packed) {
  SCOPED_BY(BlockPackingDestroy) BlockPacking packing = {.comm = comm, .request = request};
  PackingCountBlocks(request, packing.blocks);
  PetscCall(ErrorAgree(comm, PackBlocks(&packing)));
  double largest[2] = {packing.meanRadius, packing.largestRadius};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, comm));
  packing.meanRadius = largest[0], packing.largestRadius = largest[1];
  PetscCall(PushAcrossBlocks(&packing, packed));
  const WindowGrid unshifted = GridOfRound(&packing, 1);
  *count = (int)packing.count;
  PetscCall(PetscMalloc1(packing.count + 1, discs));
  for (int k = 0; k < *count; k++) {
    EnterGrid(&packing, &unshifted, &packing.discs[k]);
    (*discs)[k] = packing.discs[k].disc;
  }
  return 0;
}
