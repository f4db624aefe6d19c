/* From elements and their physical groups to faces with regions and labels. */
#include "io/gmsh/contents.h"

#include "io/node_edge.h"
#include "mesh/topology.h"

enum { IDENTITY_SIZE = 5, MAX_OVERLAP_WARNINGS = 5 };

/* Says that an element is in a group. Version 2 repeats an element for each of its groups, perhaps reversed, so an
 * element is known by its sorted corners and its least other node. */
typedef struct {
  PetscInt64 identity[IDENTITY_SIZE];
  size_t element;
  MshKey group; /* its tag is 0 for none */
} GroupClaim;

static int Order(PetscInt64 a, PetscInt64 b) {
  return (a > b) - (a < b);
}

/* For anything that starts with a PetscInt64. */
static int CompareTags(const void *a, const void *b) {
  return Order(*(const PetscInt64 *)a, *(const PetscInt64 *)b);
}

/* For anything that starts with an MshKey. */
static int CompareKeys(const void *first, const void *second) {
  const MshKey *a = first, *b = second;
  return a->dimension != b->dimension ? Order(a->dimension, b->dimension) : Order(a->tag, b->tag);
}

static int CompareIdentities(const GroupClaim *a, const GroupClaim *b) {
  for (int k = 0; k < IDENTITY_SIZE; k++)
    if (a->identity[k] != b->identity[k]) return Order(a->identity[k], b->identity[k]);
  return Order(a->group.dimension, b->group.dimension);
}

static int CompareClaims(const void *first, const void *second) {
  const GroupClaim *a = first, *b = second;
  const int order = CompareIdentities(a, b);
  return order ? order : Order((PetscInt64)a->element, (PetscInt64)b->element);
}

static void Sort(Buffer *buffer, size_t itemSize, int (*compare)(const void *, const void *)) {
  if (buffer->size) qsort(buffer->data, buffer->size / itemSize, itemSize, compare);
}

static void *Search(const Buffer *buffer, size_t itemSize, const void *key,
                    int (*compare)(const void *, const void *)) {
  return buffer->size ? bsearch(key, buffer->data, buffer->size / itemSize, itemSize, compare) : NULL;
}

static const PetscInt64 *TagsOf(const MshContents *msh, const MshElement *element) {
  return (const PetscInt64 *)msh->elementNodes.data + element->firstNode;
}

static PetscErrorCode ClaimElement(const MshContents *msh, size_t index, Buffer *claims) {
  const MshElement *element = (const MshElement *)msh->elements.data + index;
  const MshType *type = element->type;
  const PetscInt64 *tags = TagsOf(msh, element);
  const MshKey owner = {MshDimension(type), element->owner};
  GroupClaim claim = {.element = index, .group = owner};
  for (int k = 0; k < type->corners; k++) {
    int place = k;
    for (; place > 0 && claim.identity[place - 1] > tags[k]; place--) claim.identity[place] = claim.identity[place - 1];
    claim.identity[place] = tags[k];
  }
  for (int k = type->corners; k < MshKeptNodes(type); k++)
    if (k == type->corners || tags[k] < claim.identity[4]) claim.identity[4] = tags[k];
  /* A line between two partitions is in neither, and carries the group of the surface that it cuts. */
  if (msh->facesInPartitions && !element->inPartition && owner.dimension == 1) claim.group.tag = 0;
  if (msh->stream.version == 2) return BUFFER_PUSH(claims, claim);

  const MshMembership *all = msh->memberships.data, *at = Search(&msh->memberships, sizeof *all, &owner, CompareKeys);
  claim.group.tag = 0;
  if (!at) return BUFFER_PUSH(claims, claim);
  while (at > all && !CompareKeys(at - 1, &owner)) at--;
  for (int k = 0; at < all + BUFFER_COUNT(&msh->memberships, MshMembership) && !CompareKeys(at, &owner); at++) {
    REQUIRE_AT(++k <= MAX_GROUPS_OF_ENTITY, &msh->stream.words.text, element->origin.line,
               "expected an element in at most %d physical groups", MAX_GROUPS_OF_ENTITY);
    claim.group.tag = at->group;
    PetscCall(BUFFER_PUSH(claims, claim));
  }
  return 0;
}

/* Leaves one entry for each group, sorted, with its size and its name or else its number. */
static PetscErrorCode CompleteGroups(MshContents *msh, size_t count, const GroupClaim claims[]) {
  for (size_t k = 0; k < count; k++) {
    const MshGroup group = {.key = claims[k].group};
    if (group.key.tag && (!k || CompareKeys(&group.key, &claims[k - 1].group)))
      PetscCall(BUFFER_PUSH(&msh->groups, group));
  }
  Sort(&msh->groups, sizeof(MshGroup), CompareKeys);
  MshGroup *groups = msh->groups.data;
  size_t kept = 0;
  for (size_t k = 0; k < BUFFER_COUNT(&msh->groups, MshGroup); k++) {
    if (!kept || CompareKeys(&groups[kept - 1], &groups[k]))
      groups[kept++] = groups[k];
    else if (!groups[kept - 1].name)
      groups[kept - 1].name = groups[k].name;
    else
      (void)PetscFree(groups[k].name);
  }
  msh->groups.size = kept * sizeof *groups;
  for (size_t k = 0; k < kept; k++) {
    char number[32];
    (void)snprintf(number, sizeof number, "%lld", (long long)groups[k].key.tag);
    if (!groups[k].name) PetscCall(PetscStrallocpy(number, &groups[k].name));
  }
  for (size_t k = 0; k < count; k++) {
    MshGroup *group = Search(&msh->groups, sizeof *groups, &claims[k].group, CompareKeys);
    if (group) group->size++;
  }
  return 0;
}

static const MshGroup *GroupOf(const MshContents *msh, const GroupClaim *claim) {
  return claim->group.tag ? Search(&msh->groups, sizeof(MshGroup), &claim->group, CompareKeys) : NULL;
}

typedef struct {
  int count;
  const MshGroup *pairs[MAX_OVERLAP_WARNINGS][2];
} Overlaps;

static void WarnOfOverlap(const MshContents *msh, const MshGroup *winner, const MshGroup *loser, Overlaps *seen) {
  for (int k = 0; k < seen->count; k++)
    if (seen->pairs[k][0] == winner && seen->pairs[k][1] == loser) return;
  if (seen->count == MAX_OVERLAP_WARNINGS) return;
  seen->pairs[seen->count][0] = winner;
  seen->pairs[seen->count++][1] = loser;
  Notify(PETSC_COMM_SELF, LACUNA_WARNING,
         "%s: the physical %s \"%s\" and \"%s\" overlap; what is in both counts as \"%s\" only",
         msh->stream.words.text.path, winner->key.dimension == 1 ? "curves" : "surfaces", winner->name, loser->name,
         winner->name);
}

/* Of one element's groups, the smallest says most about it. Ties go to the lower tag. */
static const MshGroup *ChooseGroup(const MshContents *msh, size_t count, const GroupClaim claims[], Overlaps *seen) {
  const MshGroup *best = NULL;
  for (size_t k = 0; k < count; k++) {
    const MshGroup *group = GroupOf(msh, &claims[k]);
    if (group && (!best || group->size < best->size || (group->size == best->size && group < best))) best = group;
  }
  for (size_t k = 0; best && count > 1 && k < count; k++) {
    const MshGroup *group = GroupOf(msh, &claims[k]);
    if (group && strcmp(group->name, best->name) != 0) WarnOfOverlap(msh, best, group, seen);
  }
  return best;
}

/* False if no two elements are the same, as in most files. Each identity's hash goes into a table with open addressing.
 */
static PetscErrorCode MayRepeat(size_t count, const GroupClaim claims[], bool *repeats) {
  SCOPED uint64_t *table = NULL;
  size_t size = 2;
  while (size < 2 * count) size *= 2;
  PetscCall(PetscCalloc1(size, &table));
  *repeats = false;
  for (size_t k = 0; k < count && !*repeats; k++) {
    if (k && claims[k].element == claims[k - 1].element) continue;
    uint64_t hash = 0;
    for (int j = 0; j < IDENTITY_SIZE; j++) hash = Scramble(hash + (uint64_t)claims[k].identity[j]);
    size_t slot = hash & (size - 1);
    while (table[slot] && table[slot] != (hash | 1)) slot = (slot + 1) & (size - 1);
    *repeats = table[slot] != 0;
    table[slot] = hash | 1;
  }
  return 0;
}

/* names[k] is "" for an element in no group, and stays NULL for a repeat of an earlier element. */
static PetscErrorCode NameElements(MshContents *msh, const char *names[]) {
  SCOPED_BY(BufferDestroy) Buffer buffer = {0};
  PetscCall(BufferReserve(&buffer, BUFFER_COUNT(&msh->elements, MshElement) * sizeof(GroupClaim)));
  Sort(&msh->memberships, sizeof(MshMembership), CompareKeys);
  for (size_t k = 0; k < BUFFER_COUNT(&msh->elements, MshElement); k++) PetscCall(ClaimElement(msh, k, &buffer));
  const GroupClaim *claims = buffer.data;
  const size_t count = BUFFER_COUNT(&buffer, GroupClaim);
  PetscCall(CompleteGroups(msh, count, claims));
  bool repeats;
  PetscCall(MayRepeat(count, claims, &repeats));
  if (repeats) Sort(&buffer, sizeof(GroupClaim), CompareClaims);
  Overlaps seen = {0};
  for (size_t first = 0, last = 0; first < count; first = last) {
    while (last < count && !CompareIdentities(&claims[first], &claims[last])) last++;
    const MshGroup *group = ChooseGroup(msh, last - first, claims + first, &seen);
    names[claims[first].element] = group ? group->name : "";
  }
  return 0;
}

static PetscErrorCode SortNodes(MshContents *msh) {
  const MshNodeTag *nodes = msh->nodeTags.data;
  bool ascend = true;
  for (size_t k = 1; k < BUFFER_COUNT(&msh->nodeTags, MshNodeTag); k++) ascend &= nodes[k].tag > nodes[k - 1].tag;
  if (ascend) return 0;
  Sort(&msh->nodeTags, sizeof(MshNodeTag), CompareTags);
  for (size_t k = 1; k < BUFFER_COUNT(&msh->nodeTags, MshNodeTag); k++)
    REQUIRE(nodes[k].tag != nodes[k - 1].tag, "%s: expected each node once in $Nodes, but node %lld is there twice",
            msh->stream.words.text.path, (long long)nodes[k].tag);
  return 0;
}

/* Tags usually count from 1 without a gap. */
static const MshNodeTag *FindNode(const MshContents *msh, PetscInt64 tag) {
  const MshNodeTag *nodes = msh->nodeTags.data;
  if (tag > 0 && (size_t)tag <= BUFFER_COUNT(&msh->nodeTags, MshNodeTag) && nodes[tag - 1].tag == tag)
    return &nodes[tag - 1];
  return Search(&msh->nodeTags, sizeof *nodes, &tag, CompareTags);
}

static PetscErrorCode FindNodes(const MshContents *msh, const MshElement *element, PetscInt nodes[]) {
  const PetscInt64 *tags = TagsOf(msh, element);
  for (int k = 0; k < MshKeptNodes(element->type); k++) {
    const MshNodeTag *node = FindNode(msh, tags[k]);
    REQUIRE_AT(node, &msh->stream.words.text, element->origin.line,
               "element %lld uses node %lld; expected a node that is in $Nodes", (long long)element->origin.number,
               (long long)tags[k]);
    nodes[k] = node->index;
  }
  return 0;
}

static PetscErrorCode AddFaces(MshContents *msh, const char *const names[]) {
  const MshElement *elements = msh->elements.data;
  for (size_t k = 0; k < BUFFER_COUNT(&msh->elements, MshElement); k++) {
    const MshType *type = elements[k].type;
    PetscInt nodes[4 * MAX_EDGE_ORDER];
    if (!names[k] || MshDimension(type) != 2) continue;
    PetscCall(FindNodes(msh, &elements[k], nodes));
    PetscCall(
        FacesAdd(&msh->faces, elements[k].origin, type->corners, type->order, nodes, *names[k] ? names[k] : NULL));
  }
  REQUIRE(msh->faces.faces.size,
          "%s: expected triangles or quadrilaterals, but found none; mesh with gmsh -2, and if the model has any "
          "physical group, give it a Physical Surface too, since Gmsh saves only what is in a group",
          msh->stream.words.text.path);
  return 0;
}

static PetscErrorCode AddLabels(MshContents *msh, const char *const names[]) {
  const MshElement *elements = msh->elements.data;
  bool warned = false;
  for (size_t k = 0; k < BUFFER_COUNT(&msh->elements, MshElement); k++) {
    PetscInt nodes[MAX_EDGE_ORDER + 1];
    bool found;
    if (!names[k] || !*names[k] || MshDimension(elements[k].type) != 1) continue;
    PetscCall(FindNodes(msh, &elements[k], nodes));
    PetscCall(FacesLabel(&msh->faces, elements[k].type->order, nodes, names[k], &found));
    if (found || warned) continue;
    warned = true;
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: lines that are no side of a cell are ignored, first element %lld of \"%s\"; embed the curve in its "
           "surface",
           msh->stream.words.text.path, (long long)elements[k].origin.number, names[k]);
  }
  return 0;
}

static void WarnOfLostGroups(const MshContents *msh) {
  const MshGroup *groups = msh->groups.data;
  bool named = false;
  for (size_t k = 0; k < BUFFER_COUNT(&msh->groups, MshGroup); k++) {
    if (groups[k].size) return;
    if (groups[k].key.dimension > 0) named = true;
  }
  if (named)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s names physical groups, but puts no element in any, so it has no regions or labels of its own; %s",
           msh->stream.words.text.path,
           msh->stream.version == 2
               ? "Gmsh drops them when it saves all elements in version 2.2, so save as 4.1"
               : "converters such as meshio leave out the $Entities that version 4.1 needs for that, so convert to "
                 "version 2.2 (meshio: -o gmsh22) or use the file that Gmsh wrote");
}

PetscErrorCode MshMakeFaces(MshContents *msh) {
  SCOPED const char **names = NULL;
  PetscCall(PetscCalloc1(BUFFER_COUNT(&msh->elements, MshElement) + 1, &names));
  PetscCall(SortNodes(msh));
  PetscCall(NameElements(msh, names));
  PetscCall(AddFaces(msh, names));
  WarnOfLostGroups(msh);
  return AddLabels(msh, names);
}
