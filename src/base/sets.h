/* Union-find. */
#ifndef LACUNA_BASE_SETS_H
#define LACUNA_BASE_SETS_H

#include "base/error.h"

/* Disjoint sets, each named by its least member. Start from parents[k] = k. */
static inline PetscInt SetFind(PetscInt parents[], PetscInt member) {
  while (parents[member] != member) member = parents[member] = parents[parents[member]];
  return member;
}

static inline void SetUnite(PetscInt parents[], PetscInt a, PetscInt b) {
  a = SetFind(parents, a);
  b = SetFind(parents, b);
  parents[PetscMax(a, b)] = PetscMin(a, b);
}

#endif
