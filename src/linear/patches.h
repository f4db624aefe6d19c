/* The patches of the smoother. Each free vertex or joint leads one, with the waves of the spans that end there. A span
 * with no free end leads its own. So patches overlap, which is what keeps the iterations from growing with the degree.
 */
#ifndef LACUNA_LINEAR_PATCHES_H
#define LACUNA_LINEAR_PATCHES_H

#include "linear/stages.h"

/* Consecutive rows of one entity, in the patch that the row `leader` names. */
typedef struct {
  PetscInt leader, first, count;
} PatchPart;

/* The parts are in the order of their leaders, then of their rows. Start from {0}. */
typedef struct {
  PetscInt count;
  PatchPart *parts;
} Patches;

/* Collective. The patches that this rank sweeps at one stage, in global rows. At stage 0 it owns them all. */
PetscErrorCode PatchesCreate(const Numbering *numbering, const Turn turns[], int stage, Patches *patches);
void PatchesDestroy(Patches *patches);

#endif
