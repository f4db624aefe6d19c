#include "linear/patches.h"

void PatchesDestroy(Patches *patches) {
  (void)PetscFree(patches->leaders);
  (void)PetscFree(patches->turns);
}

typedef struct {
  const Numbering *numbering;
  const BlockSum *sum;
  const Turn *turns; /* for each vertex and edge */
  Patches *patches;
} PatchSearch;

/* Puts consecutive unknowns into the patch of the unknown `leader`. Periodic copies of them come more than once. */
static void Add(const PatchSearch *search, Turn turn, PetscInt leader, IndexBlock members) {
  const PetscInt place = BlockSumPlace(search->sum, leader), first = BlockSumPlace(search->sum, members.first);
  search->patches->turns[place] = turn;
  for (PetscInt member = first; member < first + members.count; member++) {
    PetscInt *leaders = search->patches->leaders[member];
    leaders[leaders[0] >= 0 && leaders[0] != place] = place;
  }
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

static void AddSpan(const PatchSearch *search, PetscInt edge, SpanFunctions span) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  const int faces = FaceCount(numbering->sectors, edge);
  const PetscInt entity = EdgeEntity(mesh, edge), entry = numbering->firsts[entity] + faces * span.firstInner;
  if (!span.innerCount || numbering->globals[entry] < 0) return;
  const IndexBlock waves = {numbering->globals[entry], (PetscInt)faces * span.innerCount};
  bool led = false;
  for (int end = 0; end < 2; end++) {
    const PetscInt owner = span.ends[end] < 0 ? mesh->edges[edge].ends[end] : entity;
    const IndexBlock leader = LeadingBlock(numbering, owner, span.ends[end]);
    if (leader.count) Add(search, search->turns[owner], leader.first, waves);
    led |= leader.count > 0;
  }
  if (!led) Add(search, search->turns[entity], waves.first, waves);
}

static void AddAll(const PatchSearch *search) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    const PetscInt edge = entity - mesh->vertexCount;
    const EdgeTraces traces = edge < 0 ? (EdgeTraces){0} : SpaceEdge(numbering->space, edge);
    for (int joint = 0; joint < (edge < 0 ? 1 : TracesJointCount(&traces)); joint++) {
      const IndexBlock leader = LeadingBlock(numbering, entity, joint);
      if (leader.count) Add(search, search->turns[entity], leader.first, leader);
    }
    for (int span = 0; span < traces.spanCount; span++) AddSpan(search, edge, TracesOnSpan(&traces, span));
  }
  /* A cell that is not condensed has its bubbles as one more patch. */
  for (PetscInt entity = CellEntity(mesh, 0); entity < numbering->entityCount; entity++) {
    const IndexBlock bubbles = numbering->blocks[entity];
    if (bubbles.count) Add(search, (Turn){0}, bubbles.first, bubbles);
  }
}

PetscErrorCode PatchesCreate(const Numbering *numbering, const BlockSum *sum, Patches *patches) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED Turn *turns = NULL;
  PetscCall(PetscMalloc1(CellEntity(mesh, 0) + 1, &turns));
  PetscCall(StagesPlan(mesh, turns, &patches->stageCount));
  PetscCall(PetscMalloc1(sum->placeCount + 1, &patches->leaders));
  PetscCall(PetscMalloc1(sum->placeCount + 1, &patches->turns));
  for (PetscInt place = 0; place < sum->placeCount; place++)
    patches->leaders[place][0] = patches->leaders[place][1] = -1;
  AddAll(&(PatchSearch){numbering, sum, turns, patches});
  return 0;
}
