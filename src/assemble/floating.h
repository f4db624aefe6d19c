/* The connected pieces of a mesh on which nothing fixes the solution's constant. */
#ifndef LACUNA_ASSEMBLE_FLOATING_H
#define LACUNA_ASSEMBLE_FLOATING_H

#include "assemble/contacts.h"

/* Start from {0}. */
typedef struct {
  int count;     /* over all ranks */
  int *ofEntity; /* the piece that holds each vertex, edge and cell, or -1 if that does not float */
  bool *pinned;  /* for each vertex and edge: whether it holds its piece in place; see NumberingChoices */
} FloatingPieces;

/* Collective. */
PetscErrorCode FloatingPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                  FloatingPieces *floating);
void FloatingPiecesDestroy(FloatingPieces *floating);

/* Collective. Every piece, floating or not. Nothing is pinned in them. */
PetscErrorCode AllPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                             FloatingPieces *pieces);

/* Collective. The pieces that would float, pinned as they are, without the weak contacts. Nothing is pinned in them,
 * and only cells are sure to have the right piece. */
PetscErrorCode FloatingIslandsFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                   const Contacts *contacts, const FloatingPieces *floating, FloatingPieces *islands);

#endif
