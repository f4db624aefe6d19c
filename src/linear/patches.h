/* The patches of the smoother. Each free vertex or joint leads one, with the waves of the spans that end there. A span
 * with no free end leads its own. So patches overlap, which is what keeps the iterations from growing with the degree.
 */
#ifndef LACUNA_LINEAR_PATCHES_H
#define LACUNA_LINEAR_PATCHES_H

#include "assemble/block_sum.h"
#include "linear/stages.h"

/* The patches that a place is in, each named by the place of its leader; or -1. */
typedef PetscInt PatchLeaders[2];

/* Start from {0}. */
typedef struct {
  PatchLeaders *leaders; /* for each place */
  Turn *turns;           /* for each place that leads */
  int stageCount;
} Patches;

/* Collective. A patch of stage 0 has all its blocks on one rank. */
PetscErrorCode PatchesCreate(const Numbering *numbering, const BlockSum *sum, Patches *patches);
void PatchesDestroy(Patches *patches);

#endif
