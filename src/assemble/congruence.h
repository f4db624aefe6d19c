/* Finds cells that look the same in their frames, and so can share their matrices. */
#ifndef LACUNA_ASSEMBLE_CONGRUENCE_H
#define LACUNA_ASSEMBLE_CONGRUENCE_H

#include "assemble/record.h"
#include <stdint.h>

/* A recipe as numbers. */
typedef struct {
  int count, capacity;
  double *values;
  double tolerance; /* the rounding in the cell's coordinates, relative to its size */
  uint32_t hash;    /* nearly always the same for signatures that match */
} Signature;

/* The geometry, the source and the reaction may differ by rounding. Every other byte of the recipe must be equal, so a
 * field that is added to it can never be overlooked. Clear a recipe with memset, or its padding may prevent sharing. */
PetscErrorCode SignatureCreate(Arena *arena, const RecordRecipe *recipe, Signature *signature);
bool SignaturesMatch(const Signature *first, const Signature *second);

#endif
