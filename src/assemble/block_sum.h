/* A symmetric matrix as a sum of small dense blocks. Most are the cells' own matrices, which it only borrows. */
#ifndef LACUNA_ASSEMBLE_BLOCK_SUM_H
#define LACUNA_ASSEMBLE_BLOCK_SUM_H

#include "base/dense.h"
#include "base/exchange.h"
#include "base/grow.h"
#include "space/numbering.h"

/* So many numbers before a block's first can be read, though they mean nothing. */
enum { BLOCK_MARGIN = 3 };

typedef struct {
  const double *lower; /* the lower triangle, packed by columns */
  double scale;
  size_t first; /* the position of its first column, among those of all blocks */
  int size;
} SymmetricBlock;

/* Entry (i, j) is scale times BlockColumn(block, j)[i], for i >= j. */
static inline const double *BlockColumn(const SymmetricBlock *block, size_t j) {
  return block->lower + j * (2 * (size_t)block->size - j - 1) / 2;
}

/* For a product with a packed triangle, which reads its columns from the last. */
INLINE void FetchTriangle(const double lower[], int size) {
  if (size <= MOST_FETCHED_SIZE) FetchAhead(lower, lower + size * (size + 1) / 2);
}

/* A rank has a *place* for each unknown that it meets: first its own, then the *ghosts* of other ranks. Start from {0}.
 */
typedef struct {
  LIST_OF(SymmetricBlock) blocks;
  LIST_OF(PetscInt) places; /* for each position; -1 where the function has no unknown */
  int largest;              /* the size of a block */
  PetscInt low, ownedCount, placeCount;
  PetscInt *ghosts;       /* their unknowns, ascending */
  Route route;            /* takes the ghosts to their owners */
  PetscInt *sharedPlaces; /* for each that arrives here */
  Arena memory;
} BlockSum;

/* Collective. A sum with the places of a numbering, and no blocks yet. */
PetscErrorCode BlockSumCreate(const Numbering *numbering, BlockSum *sum);
void BlockSumDestroy(BlockSum *sum);

/* Each gives -1 for -1. */
PetscInt BlockSumPlace(const BlockSum *sum, PetscInt unknown);
static inline PetscInt BlockSumUnknown(const BlockSum *sum, PetscInt place) {
  return place < 0 ? -1 : place < sum->ownedCount ? sum->low + place : sum->ghosts[place - sum->ownedCount];
}

/* Adds a block, whose places may repeat. The first borrows `lower`; the second makes room for the caller to fill. */
PetscErrorCode BlockSumBorrow(BlockSum *sum, int size, const PetscInt places[], double scale, const double lower[]);
PetscErrorCode BlockSumAppend(BlockSum *sum, int size, const PetscInt places[], double **lower);
/* Gives a block of zero to each of this rank's unknowns that is in none, as is a sector with all its cells elsewhere.
 */
PetscErrorCode BlockSumCoverOwned(BlockSum *sum);

/* Collective. `values` has one for each place. The first copies the owners' to the ghosts, and the second adds the
 * ghosts' to the owners'. */
PetscErrorCode BlockSumSpread(const BlockSum *sum, double values[]);
PetscErrorCode BlockSumCollect(const BlockSum *sum, double values[]);

#endif
