/* An order in which the ranks can sweep their patches at the same time. Patches are coupled if their leaders share a
 * cell. Stage 0 has those inside a rank, stage 1 most of those between two ranks, and the later stages what is left
 * where such borders meet. Five or so then keep all patches of different ranks apart; only if the stages run out are
 * some coupled in the last, which costs iterations. */
#ifndef LACUNA_LINEAR_STAGES_H
#define LACUNA_LINEAR_STAGES_H

#include "space/numbering.h"

enum { STAGE_COUNT = 12 };

/* When, and by which rank, the patches that an entity leads are swept. */
typedef struct {
  int stage;
  PetscMPIInt rank;
} Turn;

/* Collective. Fills in a turn for each vertex and edge. The ranks use `stageCount` stages between them. */
PetscErrorCode StagesPlan(LacunaMesh mesh, Turn turns[], int *stageCount);

#endif
