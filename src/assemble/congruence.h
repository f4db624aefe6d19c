/* Finds cells that look the same in their frames, and so can share their matrices. */
#ifndef LACUNA_ASSEMBLE_CONGRUENCE_H
#define LACUNA_ASSEMBLE_CONGRUENCE_H

#include "cell/element.h"
#include <stdint.h>

/* Everything that an element depends on, as numbers. */
typedef struct {
  int count, capacity;
  double *values;
  double tolerance; /* the rounding in the cell's coordinates, relative to its size */
  uint32_t hash;    /* nearly always the same for signatures that match */
} Signature;

PetscErrorCode SignatureCreate(Arena *arena, const ElementRequest *request, double reaction, Signature *signature);
bool SignaturesMatch(const Signature *first, const Signature *second);

#endif
