/* The copies of other ranks' discs that a rank needs. It first gets those within a few spacings of its own. A cell
 * found from those is right unless some other disc has less power at one of its corners than the cell's own, and the
 * ranks that could hold such a disc are asked. Everything here is collective. */
#ifndef LACUNA_MESHER_DISCS_HALO_H
#define LACUNA_MESHER_DISCS_HALO_H

#include "mesher/discs/diagram.h"

/* Start from {0}. */
typedef struct {
  Layout *layout;
  int ranks;
  TreeNode *territories; /* a few for each rank, which bound its own discs */
  BoxTree near;          /* other ranks' territories, with their margins */
  BoxTree covered;       /* the same, widened by their largest radius */
} Halo;

/* The layout has no copies yet. Each disc reaches every rank that owns a centre within twice its radius, so that of two
 * discs that touch, the owner of the smaller holds both. */
PetscErrorCode HaloCreate(Layout *layout, Halo *halo);
void HaloDestroy(Halo *halo);

/* Adds discs to the layout if a cell of the diagram, which may be NULL, lacks any. The diagram is then of no more use.
 */
PetscErrorCode HaloExtend(Halo *halo, const Diagram *diagram);

#endif
