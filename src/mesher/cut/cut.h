/* Cutting cells that would be dear or ill-conditioned, along straight chords. See docs/cutting.md. */
#ifndef LACUNA_MESHER_CUT_CUT_H
#define LACUNA_MESHER_CUT_CUT_H

#include "mesh/refine.h"

/* Asks for a cell to be cut at least once, and then until each piece that comes within `radius` of `point` is at most
 * `shrink` times as wide as the cell. All zeros ask for nothing, {.shrink = 1} for one cut that halves the cell's
 * nodes, and {.shrink = 0.5, .radius = INFINITY} for about four pieces. */
typedef struct {
  double shrink, radius;
  Point point;
} CutRequest;

typedef struct {
  const double (*diffusions)[3]; /* xx, xy, yy for each region; NULL if all are isotropic */
  const CutRequest *requests;    /* for each local cell; NULL for none */
  unsigned variant;              /* each number gives other cuts; 0 gives the best */
} CutOptions;

/* Collective. If nothing is cut, *cut is a new reference to `mesh` and the ancestry is empty. Otherwise the pieces are
 * on their cell's rank, for MeshPartition to spread. A cell with no valid cut stays whole. `ancestry` may be NULL. */
PetscErrorCode MeshCut(LacunaMesh mesh, const CutOptions *options, LacunaMesh *cut, Ancestry *ancestry);

#endif
