#include "linear/patches.h"

#include "base/exchange.h"

void PatchesDestroy(Patches *patches) {
  (void)PetscFree(patches->parts);
}

/* The parts of one stage that this rank finds. Without room for them, they are only counted. */
typedef struct {
  const Numbering *numbering;
  const Turn *turns;
  int stage;
  PetscMPIInt rank;
  Patches found;
  PetscMPIInt *ranks;
} PatchSearch;

static void SearchDestroy(PatchSearch *search) {
  PatchesDestroy(&search->found);
  (void)PetscFree(search->ranks);
}

static void AddAt(PatchSearch *search, Turn turn, PatchPart part) {
  if (turn.stage != search->stage) return;
  const PetscInt place = search->found.count++;
  if (!search->ranks) return;
  search->found.parts[place] = part;
  search->ranks[place] = turn.rank;
}

/* The part's leader belongs to `entity`. */
static void Add(PatchSearch *search, PetscInt entity, PatchPart part) {
  AddAt(search, search->turns[entity], part);
}

/* The unknowns of a vertex's sectors, or of a joint's faces. A conductor's is left to the coarse space: its patch could
 * be of any size. */
static IndexBlock LeadingBlock(const Numbering *numbering, PetscInt entity, int joint) {
  LacunaMesh mesh = numbering->space->mesh;
  if (entity < mesh->vertexCount) return numbering->blocks[entity];
  const int faces = FaceCount(numbering->sectors, entity - mesh->vertexCount);
  const PetscInt *own = numbering->globals + numbering->firsts[entity] + (ptrdiff_t)faces * joint;
  IndexBlock block = {0, 0};
  for (int face = faces - 1; face >= 0 && NumberingConductor(numbering, entity) < 0; face--)
    if (own[face] >= 0) block.first = own[face], block.count++;
  return block;
}

static void AddSpan(PatchSearch *search, PetscInt edge, SpanFunctions span) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  const int faces = FaceCount(numbering->sectors, edge);
  const PetscInt entity = EdgeEntity(mesh, edge), entry = numbering->firsts[entity] + faces * span.firstInner;
  if (!span.innerCount || numbering->globals[entry] < 0) return;
  PatchPart part = {-1, numbering->globals[entry], (PetscInt)faces * span.innerCount};
  for (int end = 0; end < 2; end++) {
    const PetscInt owner = span.ends[end] < 0 ? mesh->edges[edge].ends[end] : entity;
    const IndexBlock leader = LeadingBlock(numbering, owner, span.ends[end]);
    if (!leader.count || leader.first == part.leader) continue;
    part.leader = leader.first;
    Add(search, owner, part);
  }
  if (part.leader < 0) Add(search, entity, (PatchPart){part.first, part.first, part.count});
}

static void AddAll(PatchSearch *search) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  search->found.count = 0;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    if (!EntityIsMaster(mesh, entity)) continue;
    const PetscInt edge = entity - mesh->vertexCount;
    const EdgeTraces traces = edge < 0 ? (EdgeTraces){0} : SpaceEdge(numbering->space, edge);
    for (int joint = 0; joint < (edge < 0 ? 1 : TracesJointCount(&traces)); joint++) {
      const IndexBlock leader = LeadingBlock(numbering, entity, joint);
      if (leader.count) Add(search, entity, (PatchPart){leader.first, leader.first, leader.count});
    }
    for (int span = 0; span < traces.spanCount; span++) AddSpan(search, edge, TracesOnSpan(&traces, span));
  }
  /* A cell that is not condensed has its bubbles as one more patch. */
  for (PetscInt entity = CellEntity(mesh, 0); entity < numbering->entityCount; entity++) {
    const IndexBlock bubbles = numbering->blocks[entity];
    if (bubbles.count) AddAt(search, (Turn){0, search->rank}, (PatchPart){bubbles.first, bubbles.first, bubbles.count});
  }
}

static int CompareParts(const void *left, const void *right) {
  const PatchPart *a = left, *b = right;
  if (a->leader != b->leader) return a->leader < b->leader ? -1 : 1;
  return (a->first > b->first) - (a->first < b->first);
}

PetscErrorCode PatchesCreate(const Numbering *numbering, const Turn turns[], int stage, Patches *patches) {
  SCOPED_BY(SearchDestroy) PatchSearch search = {.numbering = numbering, .turns = turns, .stage = stage};
  PetscCallMPI(MPI_Comm_rank(numbering->layout->comm, &search.rank));
  AddAll(&search);
  PetscCall(PetscMalloc1(search.found.count, &search.found.parts));
  PetscCall(PetscMalloc1(search.found.count, &search.ranks));
  AddAll(&search);
  PetscCall(ExchangeItems(numbering->layout->comm, sizeof(PatchPart), search.found.count, search.ranks,
                          search.found.parts, &patches->count, &patches->parts));
  if (patches->count) qsort(patches->parts, (size_t)patches->count, sizeof *patches->parts, CompareParts);
  return 0;
}
