/* Meshes given as nodes and faces, as in Gmsh, OFF and OBJ files, whose edges must be found. Nodes, edges and faces are
 * indexed from 0 in the order added. */
#ifndef LACUNA_IO_FACES_H
#define LACUNA_IO_FACES_H

#include "io/buffer.h"
#include "io/text.h"
#include "mesh/draft.h"

typedef struct {
  PetscInt64 number; /* what the file calls it */
  long line;         /* 0 in a binary file */
} Origin;

/* Start from {.text = ...}. */
typedef struct {
  const Text *text;
  Buffer nodes, nodeOrigins, edgesAtNodes, edges, edgeLinks, edgeNodes, faces, sides;
  bool highOrder; /* some side has inner nodes */
} Faces;

void FacesDestroy(Faces *faces);

PetscErrorCode FacesAddNode(Faces *faces, Origin origin, const double xyz[3]);
PetscInt FacesNodeCount(const Faces *faces);

/* `nodes` are the corners in turn, then the order - 1 inner nodes of each side in turn. A corner that repeats the one
 * before it is dropped, and so is a bridge that a polygon walks both ways to reach a hole. `region` may be NULL; like a
 * label, it is not copied. */
PetscErrorCode FacesAdd(Faces *faces, Origin origin, PetscInt cornerCount, int order, const PetscInt nodes[],
                        const char *region);

/* Labels the side of a face that has these nodes, in the order of FacesAdd, if there is one. */
PetscErrorCode FacesLabel(Faces *faces, int order, const PetscInt nodes[], const char *label, bool *found);

/* Refuses faces that are not in one plane of constant z. Leaves out the nodes that are no corner. */
PetscErrorCode FacesToDraft(Faces *faces, Draft draft);

#endif
