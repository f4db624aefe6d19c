/* The connected pieces of a mesh on which nothing fixes the solution's constant. */
#ifndef LACUNA_ASSEMBLE_FLOATING_H
#define LACUNA_ASSEMBLE_FLOATING_H

#include "assemble/cells.h"
#include "assemble/edge_terms.h"

/* Start from {0}. */
typedef struct {
  int count;    /* over all ranks */
  int *ofCell;  /* the piece that holds each cell, or -1 if that does not float */
  bool *pinned; /* for each vertex and edge: whether its first function holds its piece in place */
} FloatingPieces;

/* Collective. */
PetscErrorCode FloatingPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                  FloatingPieces *floating);
void FloatingPiecesDestroy(FloatingPieces *floating);

#endif
