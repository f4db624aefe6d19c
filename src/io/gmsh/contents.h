/* What an MSH file holds, as the file numbers it. */
#ifndef LACUNA_IO_GMSH_CONTENTS_H
#define LACUNA_IO_GMSH_CONTENTS_H

#include "io/faces.h"
#include "io/gmsh/stream.h"

enum { MAX_GROUPS_OF_ENTITY = 64 };

/* A line has 2 corners, a triangle 3 and a quadrilateral 4. */
typedef struct {
  int code, corners, order, nodes;
} MshType;

typedef struct {
  PetscInt64 dimension, tag;
} MshKey;

/* A physical group. */
typedef struct {
  MshKey key;
  char *name; /* owned; NULL until it is known */
  size_t size;
} MshGroup;

/* Says that a curve or surface of the model is in a physical group. */
typedef struct {
  MshKey entity;
  PetscInt64 group;
} MshMembership;

typedef struct {
  Origin origin;
  const MshType *type;
  PetscInt64 owner; /* its entity in version 4; its group, or 0, in version 2 */
  size_t firstNode; /* in elementNodes; nodes inside a face are not kept */
  bool inPartition; /* version 2 */
} MshElement;

typedef struct {
  PetscInt64 tag;
  PetscInt index;
} MshNodeTag;

typedef struct {
  MshStream stream;
  Faces faces;
  Buffer nodeTags, groups, memberships, elements;
  Buffer elementNodes;    /* tags, as PetscInt64 */
  bool facesInPartitions; /* version 2 */
} MshContents;

static inline int MshDimension(const MshType *type) {
  return type->corners > 2 ? 2 : type->corners - 1;
}

static inline int MshKeptNodes(const MshType *type) {
  return type->corners > 2 ? type->corners * type->order : type->nodes;
}

/* Each reads the inside of a section. */
PetscErrorCode MshReadNames(MshContents *msh);
PetscErrorCode MshReadEntities(MshContents *msh, bool partitioned);
PetscErrorCode MshReadNodes(MshContents *msh, bool parametric);
PetscErrorCode MshReadElements(MshContents *msh);

/* Turns the elements into faces and labels. */
PetscErrorCode MshMakeFaces(MshContents *msh);

#endif
