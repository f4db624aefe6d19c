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
  Patches found;
  PetscMPIInt *ranks;
} PatchSearch;

static void SearchDestroy(PatchSearch *search) {
  PatchesDestroy(&search->found);
  (void)PetscFree(search->ranks);
}

/* The part's leader belongs to `entity`. */
static void Add(PatchSearch *search, PetscInt entity, PatchPart part) {
  if (search->turns[entity].stage != search->stage) return;
  const PetscInt place = search->found.count++;
  if (!search->ranks) return;
  search->found.parts[place] = part;
  search->ranks[place] = search->turns[entity].rank;
}

static void AddSpan(PatchSearch *search, PetscInt edge, SpanFunctions span) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  const PetscInt entity = EdgeEntity(mesh, edge), *own = numbering->globals + numbering->firsts[entity];
  if (!span.innerCount || own[span.firstInner] < 0) return;
  PatchPart part = {-1, own[span.firstInner], span.innerCount};
  for (int end = 0; end < 2; end++) {
    const PetscInt vertex = span.ends[end] < 0 ? mesh->edges[edge].ends[end] : -1;
    const PetscInt leader = vertex < 0 ? own[span.ends[end]] : numbering->globals[vertex];
    if (leader < 0 || leader == part.leader) continue;
    part.leader = leader;
    Add(search, vertex < 0 ? entity : vertex, part);
  }
  if (part.leader < 0) Add(search, entity, (PatchPart){part.first, part.first, part.count});
}

static void AddAll(PatchSearch *search) {
  const Numbering *numbering = search->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  search->found.count = 0;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    if (!EntityIsMaster(mesh, entity)) continue;
    const PetscInt edge = entity - mesh->vertexCount, *own = numbering->globals + numbering->firsts[entity];
    for (int k = 0, count = NumberingCoarseCount(numbering, entity); k < count; k++)
      if (own[k] >= 0) Add(search, entity, (PatchPart){own[k], own[k], 1});
    if (edge < 0) continue;
    const EdgeTraces traces = SpaceEdge(numbering->space, edge);
    for (int span = 0; span < traces.spanCount; span++) AddSpan(search, edge, TracesOnSpan(&traces, span));
  }
}

static int CompareParts(const void *left, const void *right) {
  const PatchPart *a = left, *b = right;
  if (a->leader != b->leader) return a->leader < b->leader ? -1 : 1;
  return (a->first > b->first) - (a->first < b->first);
}

PetscErrorCode PatchesCreate(const Numbering *numbering, const Turn turns[], int stage, Patches *patches) {
  SCOPED_BY(SearchDestroy) PatchSearch search = {.numbering = numbering, .turns = turns, .stage = stage};
  AddAll(&search);
  PetscCall(PetscMalloc1(search.found.count, &search.found.parts));
  PetscCall(PetscMalloc1(search.found.count, &search.ranks));
  AddAll(&search);
  PetscCall(ExchangeItems(numbering->layout->comm, sizeof(PatchPart), search.found.count, search.ranks,
                          search.found.parts, &patches->count, &patches->parts));
  if (patches->count) qsort(patches->parts, (size_t)patches->count, sizeof *patches->parts, CompareParts);
  return 0;
}
