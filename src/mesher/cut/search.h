/* Choosing where to cut a piece. */
#ifndef LACUNA_MESHER_CUT_SEARCH_H
#define LACUNA_MESHER_CUT_SEARCH_H

#include "mesher/cut/path.h"

typedef enum {
  GOAL_SAVE_WORK,   /* halve the nodes, if that saves work */
  GOAL_HALVE_NODES, /* the same, whatever it costs */
  GOAL_HALVE_SIZE,
  GOAL_PART_GAPS /* put the sides of narrow gaps in different pieces */
} CutGoal;

/* Start from {0}; the memory is used again. */
typedef struct {
  ChordTracer tracer;
  CutChords best; /* empty if no path will do */
  CutChords tips; /* from holes to the outer loop */
} PathSearch;

void PathSearchDestroy(PathSearch *search);

/* The piece's nodes have been predicted. */
PetscErrorCode FindBestPath(FlatPiece *piece, CutGoal goal, unsigned variant, PathSearch *search);

#endif
