/* A distributed mesh. Each rank holds its own cells, with a copy of every edge and vertex that they touch; a rank may
 * hold none. Indices are local unless they are called ids, which number a kind of entity from 0 over all ranks. Once
 * set up, a mesh never changes. */
#ifndef LACUNA_MESH_MESH_H
#define LACUNA_MESH_MESH_H

#include "geometry/shape.h"
#include <lacuna/mesh.h>
#include <petscsf.h>

/* The same on every rank. */
typedef struct {
  int count;
  char **names;
  struct NameTables *tables; /* kept by NamesAdd; without them a search goes through all names */
} Names;

/* Of all copies of an entity, on any rank and across periodic sides, exactly one is the master. */
typedef struct {
  Point position;
  PetscInt id;
  bool master;
  PetscInt joinedId; /* the least id among its periodic images; its own id if it has none */
} Vertex;

/* All copies of an edge, periodic twins included, run in the same direction. Twins have different ids. */
typedef struct {
  PetscInt id;
  PetscInt ends[2]; /* -1 on a closed curve */
  int label;        /* -1 for none; every boundary edge has one */
  bool boundary;    /* in one cell only, and not periodic */
  bool periodic;    /* in one cell only, and joined to a twin */
  bool master;
  PetscInt joinedId; /* the lesser of its id and its twin's */
  bool reversed;     /* it is on the boundary, and the domain lies on its right */
} Edge;

typedef struct {
  PetscInt id;
  PetscInt firstSide;
  int sideCount;
  int region;
} Cell;

/* `sizeCount` is 0, and `fraction` and `gap` are NaN, if they were not given: the generators choose them. */
typedef struct {
  bool periodic[2];
  bool inclusions;
  bool hasBox;
  Box box;
  double radiusScale, radius, jitter, fraction, gap;
  int sizeCount;
  PetscInt size[2];
  unsigned long seed;
} MeshOptions;

struct LacunaMeshData {
  MPI_Comm comm;
  int references;
  MeshOptions options;
  struct OptionValue *given; /* all options that LacunaMeshSet took, for options/value.h; a copy of the mesh has none */

  PetscInt vertexCount, edgeCount, cellCount;
  PetscInt globalVertexCount, globalEdgeCount, globalCellCount;
  Vertex *vertices;
  Edge *edges;
  Curve *curves; /* one for each edge */
  Cell *cells;
  Side *sides;
  Names labels, regions;

  /* The bounding box, or the box of a disc list. In a periodic direction its side is the period, and cells may reach
   * beyond it. */
  Box box;
  bool periodic[2];
  double area;

  /* Roots are all local entities, and leaves the copies that are not masters; both index the same local arrays. */
  PetscSF vertexCopies, edgeCopies;

  bool finished;
  struct DraftData *draft;       /* between the first LacunaMeshAdd* and LacunaMeshSetUp */
  struct DrawingRecord *drawing; /* NULL unless it was loaded from a drawing; see mesh/markup.h */
  LacunaMesh uncut; /* the faces that were cut into this mesh as it was loaded, with the same names; or NULL */
  char *summary;
};

static inline Shape MeshShape(LacunaMesh mesh, PetscInt cell) {
  return (Shape){mesh->cells[cell].sideCount, mesh->sides + mesh->cells[cell].firstSide, mesh->curves};
}

/* The vertex at which a loop enters (end 0) or leaves (end 1) a side; -1 on a closed curve. */
static inline PetscInt MeshSideVertex(LacunaMesh mesh, Side side, int end) {
  return mesh->edges[side.edge].ends[end ^ side.reversed];
}

/* One more owner, who calls LacunaMeshDestroy. */
LacunaMesh MeshReference(LacunaMesh mesh);

/* Collective. `data` has `width` values of `type` for each local entity. Combines the values of all copies with `op`
 * and gives each copy the outcome; MPI_REPLACE gives each the master's. `copies` is vertexCopies or edgeCopies.
 * With a width above 1, arithmetic needs MPI_INT or MPI_DOUBLE. */
PetscErrorCode MeshShare(PetscSF copies, MPI_Datatype type, int width, MPI_Op op, void *data);

/* Collective. The same mesh, with the same ids, partitioned so that the costs of the local cells (NULL for a guess from
 * their shapes) balance. On one rank it is a new reference to `mesh`. */
PetscErrorCode MeshPartition(LacunaMesh mesh, const double costs[], LacunaMesh *partitioned);

/* The index of `name`, matched without regard to case and with _ for a space, or -1. */
int NamesFind(const Names *names, const char *name);

#endif
