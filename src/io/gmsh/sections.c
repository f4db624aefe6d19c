/* The sections of MSH 2.2 and 4.1 that describe a mesh. */
#include "io/gmsh/contents.h"

/* Gmsh's codes by order, from 1 to 10. Serendipity elements have nodes on their sides only. */
static const MshType types[] = {
    {15, 1, 1, 1},                                                                      /* point */
    {1, 2, 1, 2},   {8, 2, 2, 3},   {26, 2, 3, 4},   {27, 2, 4, 5},   {28, 2, 5, 6},    /* lines */
    {62, 2, 6, 7},  {63, 2, 7, 8},  {64, 2, 8, 9},   {65, 2, 9, 10},  {66, 2, 10, 11},  //
    {2, 3, 1, 3},   {9, 3, 2, 6},   {21, 3, 3, 10},  {23, 3, 4, 15},  {25, 3, 5, 21},   /* triangles */
    {42, 3, 6, 28}, {43, 3, 7, 36}, {44, 3, 8, 45},  {45, 3, 9, 55},  {46, 3, 10, 66},  //
    {20, 3, 3, 9},  {22, 3, 4, 12}, {24, 3, 5, 15},  {52, 3, 6, 18},  {53, 3, 7, 21},   /* serendipity */
    {54, 3, 8, 24}, {55, 3, 9, 27}, {56, 3, 10, 30},                                    //
    {3, 4, 1, 4},   {10, 4, 2, 9},  {36, 4, 3, 16},  {37, 4, 4, 25},  {38, 4, 5, 36},   /* quadrilaterals */
    {47, 4, 6, 49}, {48, 4, 7, 64}, {49, 4, 8, 81},  {50, 4, 9, 100}, {51, 4, 10, 121}, //
    {16, 4, 2, 8},  {39, 4, 3, 12}, {40, 4, 4, 16},  {41, 4, 5, 20},  {57, 4, 6, 24},   /* serendipity */
    {58, 4, 7, 28}, {59, 4, 8, 32}, {60, 4, 9, 36},  {61, 4, 10, 40}};

static bool IsVolumeType(PetscInt64 code) {
  static const int ranges[][2] = {{4, 7}, {11, 14}, {17, 19}, {29, 33}, {71, 75}, {79, 83}, {90, 132}, {137, 137}};
  for (size_t k = 0; k < sizeof ranges / sizeof ranges[0]; k++)
    if (code >= ranges[k][0] && code <= ranges[k][1]) return true;
  return false;
}

static PetscErrorCode ReadType(MshStream *stream, const MshType **type) {
  PetscInt64 code;
  PetscCall(MshInteger(stream, MSH_INT, "an element type", &code));
  for (*type = types; *type < types + sizeof types / sizeof types[0]; ++*type)
    if ((*type)->code == code) return 0;
  REQUIRE_MSH(!IsVolumeType(code), stream,
              "expected a 2D mesh of triangles and quadrilaterals, but found 3D elements (type %lld); mesh a flat "
              "section in the xy plane with: gmsh -2 FILE.geo",
              (long long)code);
  REFUSE_AT(&stream->words.text, MshLine(stream),
            "expected a point, line, triangle or quadrilateral, but found the element type %lld", (long long)code);
}

/* A group's tag is negative where the group uses an entity in reverse. */
static PetscErrorCode ReadGroupTag(MshStream *stream, PetscInt64 *tag) {
  PetscCall(MshInteger(stream, MSH_INT, "a physical tag", tag));
  *tag = llabs(*tag);
  return 0;
}

PetscErrorCode MshReadNames(MshContents *msh) {
  MshStream *stream = &msh->stream;
  PetscInt64 count;
  PetscCall(MshTextCount(stream, "the number of physical names", &count));
  for (PetscInt64 k = 0; k < count; k++) {
    MshGroup group = {0};
    PetscCall(MshTextInteger(stream, "the dimension of a physical group", &group.key.dimension));
    PetscCall(WordsInteger(&stream->words, "a physical tag", &group.key.tag));
    const Word word = WordsTakeRest(&stream->words);
    if (!word.length) continue;
    /* In a binary file the name has not been decoded yet. */
    SCOPED_BY(TextDestroy) Text name = {.path = stream->words.text.path, .size = word.length};
    PetscCall(PetscCalloc1(word.length + 1, &name.bytes));
    memcpy(name.bytes, word.start, word.length);
    PetscCall(TextDecode(&name));
    group.name = name.bytes;
    PetscCall(BUFFER_PUSH(&msh->groups, group));
    name.bytes = NULL;
  }
  return 0;
}

/* The partitions that the entities of each dimension name. */
typedef struct {
  PetscInt64 first[4];
  bool several[4];
} Partitions;

static PetscErrorCode ReadPartitions(MshStream *stream, int dimension, Partitions *named) {
  PetscInt64 count, partition;
  PetscCall(MshCount(stream, MSH_SIZE, "the number of an entity's partitions", &count));
  for (PetscInt64 k = 0; k < count; k++) {
    PetscCall(MshInteger(stream, MSH_INT, "a partition", &partition));
    if (!named->first[dimension]) named->first[dimension] = partition;
    if (partition != named->first[dimension]) named->several[dimension] = true;
  }
  return 0;
}

/* `partitions` is NULL for an entity of the whole model. */
static PetscErrorCode ReadEntity(MshContents *msh, int dimension, Partitions *partitions) {
  MshStream *stream = &msh->stream;
  MshMembership membership = {.entity.dimension = dimension};
  PetscInt64 parentDimension = dimension, count;
  PetscCall(MshInteger(stream, MSH_INT, "an entity's tag", &membership.entity.tag));
  if (partitions) {
    PetscCall(MshInteger(stream, MSH_INT, "the parent's dimension", &parentDimension));
    PetscCall(MshSkipIntegers(stream, MSH_INT, "the parent's tag", 1));
    PetscCall(ReadPartitions(stream, dimension, partitions));
  }
  PetscCall(MshSkipReals(stream, "an entity's bounds", dimension ? 6 : 3));
  PetscCall(MshCount(stream, MSH_SIZE, "the number of physical tags", &count));
  REQUIRE_MSH(count <= MAX_GROUPS_OF_ENTITY, stream, "expected an entity in at most %d physical groups",
              MAX_GROUPS_OF_ENTITY);
  for (PetscInt64 k = 0; k < count; k++) {
    PetscCall(ReadGroupTag(stream, &membership.group));
    /* A curve between two partitions carries the tags of the surface that it cuts. */
    if (parentDimension == dimension) PetscCall(BUFFER_PUSH(&msh->memberships, membership));
  }
  if (!dimension) return 0;
  PetscCall(MshCount(stream, MSH_SIZE, "the number of bounding entities", &count));
  return MshSkipIntegers(stream, MSH_INT, "a bounding entity", count);
}

PetscErrorCode MshReadEntities(MshContents *msh, bool partitioned) {
  MshStream *stream = &msh->stream;
  PetscInt64 ghosts, counts[4];
  Partitions named = {0};
  if (partitioned) {
    PetscCall(MshSkipIntegers(stream, MSH_SIZE, "the number of partitions", 1));
    PetscCall(MshCount(stream, MSH_SIZE, "the number of ghost entities", &ghosts));
    PetscCall(MshSkipIntegers(stream, MSH_INT, "a ghost entity", 2 * ghosts));
  }
  for (int k = 0; k < 4; k++) PetscCall(MshCount(stream, MSH_SIZE, "a number of entities", &counts[k]));
  for (int dimension = 0; dimension < 4; dimension++)
    for (PetscInt64 k = 0; k < counts[dimension]; k++)
      PetscCall(ReadEntity(msh, dimension, partitioned ? &named : NULL));
  REQUIRE_MSH(
      !named.several[1] || named.several[2] || counts[3], stream,
      "expected a whole mesh, but this file holds only partition %lld; save it with Mesh.PartitionSplitMeshFiles = 0",
      (long long)named.first[2]);
  return 0;
}

static PetscErrorCode ReadNodeTag(MshContents *msh) {
  MshNodeTag node = {.index = (PetscInt)BUFFER_COUNT(&msh->nodeTags, MshNodeTag)};
  PetscCall(MshInteger(&msh->stream, MSH_SIZE, "a node's tag", &node.tag));
  return BUFFER_PUSH(&msh->nodeTags, node);
}

/* Of the first node that has a tag but no position yet. */
static PetscErrorCode ReadPosition(MshContents *msh) {
  const MshNodeTag *node = (const MshNodeTag *)msh->nodeTags.data + FacesNodeCount(&msh->faces);
  double xyz[3];
  PetscCall(MshReals(&msh->stream, "a node's coordinate", 3, xyz));
  return FacesAddNode(&msh->faces, (Origin){node->tag, MshLine(&msh->stream)}, xyz);
}

static PetscErrorCode ReadEntityKey(MshStream *stream, MshKey *entity) {
  PetscCall(MshInteger(stream, MSH_INT, "an entity's dimension", &entity->dimension));
  REQUIRE_MSH(entity->dimension >= 0 && entity->dimension <= 3, stream, "expected a dimension from 0 to 3, not %lld",
              (long long)entity->dimension);
  return MshInteger(stream, MSH_INT, "an entity's tag", &entity->tag);
}

static PetscErrorCode ReadNodes2(MshContents *msh, bool parametric) {
  MshStream *stream = &msh->stream;
  PetscInt64 count;
  PetscCall(MshTextCount(stream, "the number of nodes", &count));
  for (PetscInt64 k = 0; k < count; k++) {
    MshKey entity = {0};
    PetscCall(ReadNodeTag(msh));
    PetscCall(ReadPosition(msh));
    if (parametric) PetscCall(ReadEntityKey(stream, &entity));
    PetscCall(MshSkipReals(stream, "a node's parameter", (int)entity.dimension % 3));
    PetscCall(MshEndRecord(stream, "a node"));
  }
  return 0;
}

static PetscErrorCode ReadNodeBlock(MshContents *msh) {
  MshStream *stream = &msh->stream;
  MshKey entity;
  PetscInt64 parametric, count;
  PetscCall(ReadEntityKey(stream, &entity));
  PetscCall(MshInteger(stream, MSH_INT, "the parametric flag", &parametric));
  PetscCall(MshCount(stream, MSH_SIZE, "the number of nodes in a block", &count));
  for (PetscInt64 k = 0; k < count; k++) PetscCall(ReadNodeTag(msh));
  for (PetscInt64 k = 0; k < count; k++) {
    PetscCall(ReadPosition(msh));
    if (parametric) PetscCall(MshSkipReals(stream, "a node's parameter", (int)entity.dimension));
    PetscCall(MshEndRecord(stream, "a node"));
  }
  return 0;
}

static PetscErrorCode ReadBlocks(MshContents *msh, const char *total, PetscErrorCode (*readBlock)(MshContents *)) {
  PetscInt64 blocks, count;
  PetscCall(MshCount(&msh->stream, MSH_SIZE, "the number of blocks", &blocks));
  PetscCall(MshCount(&msh->stream, MSH_SIZE, total, &count));
  PetscCall(MshSkipIntegers(&msh->stream, MSH_SIZE, "the range of tags", 2));
  for (PetscInt64 k = 0; k < blocks; k++) PetscCall(readBlock(msh));
  return 0;
}

PetscErrorCode MshReadNodes(MshContents *msh, bool parametric) {
  return msh->stream.version == 2 ? ReadNodes2(msh, parametric) : ReadBlocks(msh, "the number of nodes", ReadNodeBlock);
}

static PetscErrorCode ReadElementNodes(MshContents *msh, MshElement element) {
  MshStream *stream = &msh->stream;
  const bool wanted = MshDimension(element.type) > 0;
  element.origin.line = MshLine(stream);
  element.firstNode = BUFFER_COUNT(&msh->elementNodes, PetscInt64);
  for (int k = 0; k < element.type->nodes; k++) {
    PetscInt64 tag;
    PetscCall(MshInteger(stream, MSH_SIZE, "a node of an element", &tag));
    if (wanted && k < MshKeptNodes(element.type)) PetscCall(BUFFER_PUSH(&msh->elementNodes, tag));
  }
  PetscCall(MshEndRecord(stream, "an element"));
  return wanted ? BUFFER_PUSH(&msh->elements, element) : 0;
}

/* An ASCII element gives its type and number of tags; in a binary file a run of elements shares them. */
static PetscErrorCode ReadElementRun(MshContents *msh, PetscInt64 *count) {
  MshStream *stream = &msh->stream;
  MshElement element = {0};
  PetscInt64 tagCount;
  *count = 1;
  if (!stream->binary) PetscCall(MshInteger(stream, MSH_INT, "an element's tag", &element.origin.number));
  PetscCall(ReadType(stream, &element.type));
  if (stream->binary) PetscCall(MshCount(stream, MSH_INT, "the number of elements in a block", count));
  PetscCall(MshCount(stream, MSH_INT, "the number of an element's tags", &tagCount));
  element.inPartition = tagCount > 3;
  if (element.inPartition && MshDimension(element.type) == 2) msh->facesInPartitions = true;
  for (PetscInt64 k = 0; k < *count; k++) {
    if (stream->binary) PetscCall(MshInteger(stream, MSH_INT, "an element's tag", &element.origin.number));
    if (tagCount) PetscCall(ReadGroupTag(stream, &element.owner));
    PetscCall(MshSkipIntegers(stream, MSH_INT, "an element's entity or partition", tagCount - 1));
    PetscCall(ReadElementNodes(msh, element));
  }
  return 0;
}

static PetscErrorCode ReadElementBlock(MshContents *msh) {
  MshStream *stream = &msh->stream;
  MshElement element = {0};
  MshKey entity;
  PetscInt64 count;
  PetscCall(ReadEntityKey(stream, &entity));
  PetscCall(ReadType(stream, &element.type));
  PetscCall(MshCount(stream, MSH_SIZE, "the number of elements in a block", &count));
  element.owner = entity.tag;
  for (PetscInt64 k = 0; k < count; k++) {
    PetscCall(MshInteger(stream, MSH_SIZE, "an element's tag", &element.origin.number));
    PetscCall(ReadElementNodes(msh, element));
  }
  return 0;
}

PetscErrorCode MshReadElements(MshContents *msh) {
  if (msh->stream.version == 4) return ReadBlocks(msh, "the number of elements", ReadElementBlock);
  PetscInt64 count;
  PetscCall(MshTextCount(&msh->stream, "the number of elements", &count));
  for (PetscInt64 done = 0, run; done < count; done += run) PetscCall(ReadElementRun(msh, &run));
  return 0;
}
