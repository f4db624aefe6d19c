/* A closed edge round a hole or a simple inclusion couples to one cell only. Its functions are eliminated from the
 * global system there, which halves the matrix of a fibre composite and hides thin ligaments from the smoother. Nothing
 * here is collective. */
#ifndef LACUNA_ASSEMBLE_ENCLOSURE_H
#define LACUNA_ASSEMBLE_ENCLOSURE_H

#include "assemble/floating.h"

/* An inclusion with a contact has functions of its own, which are eliminated first. B is its matrix and H the
 * contact's.
 */
typedef struct EnclosedContact {
  int first;      /* of the outer face's functions, among the enclosure's */
  PetscInt entry; /* the first of the inner face, in the local vector */
  Dense factor;   /* of B + H */
  Dense response; /* (B + H)^-1 H: the inner face's values for the outer one's */
  Dense step;     /* room for a correction to the inner face */
  struct EnclosedContact *next;
} EnclosedContact;

typedef struct {
  int count;
  int *functions;    /* among the cell's */
  PetscInt *entries; /* in the local vector */
  Dense factor;      /* of their matrix, over the cell's diffusion */
  double *step;      /* room for a correction to them */
  EnclosedContact *contacts;
} Enclosure;

/* Start from {0}. */
typedef struct {
  bool *ofEdge;       /* whether its functions are eliminated */
  Enclosure **ofCell; /* NULL where a cell has none */
  Arena memory;
} Enclosures;

/* Before numbering, finds the edges, if the cells are condensed. Afterwards, factors the matrix of each cell's. */
PetscErrorCode EnclosuresFind(const Discretization *d, const Cells *cells, const FloatingPieces *floating,
                              Enclosures *enclosures);
PetscErrorCode EnclosuresFactor(const Cells *cells, const EdgeTerms *terms, const Contacts *contacts,
                                const Numbering *numbering, Enclosures *enclosures);
void EnclosuresDestroy(Enclosures *enclosures);

/* A cell's matrix, in its lower triangle, with its enclosed functions eliminated; their rows are then of no use.
 * `enclosure` may be NULL. */
PetscErrorCode EnclosureEliminate(const Enclosure *enclosure, const Record *record, Arena *arena, Dense *lower);

/* Corrects the enclosed functions of u so that their part of this residual goes. */
void EnclosuresRelax(const Enclosures *enclosures, const Cells *cells, const double residual[], double u[]);

#endif
