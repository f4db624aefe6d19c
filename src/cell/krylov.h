/* Solves a dense system for many right sides at once, as one vector of a PETSc KSP with the prefix -nystrom_. */
#ifndef LACUNA_CELL_KRYLOV_H
#define LACUNA_CELL_KRYLOV_H

#include "base/dense.h"

/* Keeps a KSP for each range of sizes, since making one costs as much as solving a small cell. */
typedef struct KrylovData *Krylov;

PetscErrorCode KrylovCreate(Krylov *krylov);
void KrylovDestroy(Krylov *krylov);

/* The value of -nystrom_node_factor, or 1. */
double KrylovNodeFactor(Krylov krylov);

/* Zeros, with the padding that KrylovSolve needs behind them. */
PetscErrorCode KrylovRightSides(Arena *arena, int rows, int columns, Dense *rightSides);

/* `solved` tells whether the true residual came out small. */
PetscErrorCode KrylovSolve(Krylov krylov, Arena *arena, Dense matrix, Dense rightSides, Dense *solutions, bool *solved);

#endif
