/* A closed edge round a hole or a simple inclusion couples to one cell only. Its functions are eliminated from the
 * global system there, which halves the matrix of a fibre composite and hides thin ligaments from the smoother. Nothing
 * here is collective. */
#ifndef LACUNA_ASSEMBLE_ENCLOSURE_H
#define LACUNA_ASSEMBLE_ENCLOSURE_H

#include "assemble/discretization.h"

typedef struct Enclosure {
  int count;
  int *functions;    /* among the cell's */
  PetscInt *entries; /* in the local vector */
  Dense factor;      /* of their matrix, over the cell's diffusion */
  double *step;      /* room for a correction to them */
} Enclosure;

/* Fills in `enclosed` of the discretization, before numbering. */
PetscErrorCode EnclosuresFind(Discretization *discretization);

/* Factors the matrix of each cell's enclosed functions, after numbering. */
PetscErrorCode EnclosuresFactor(Discretization *discretization);

/* The cell's matrix, in its lower triangle and for unit diffusion, with its enclosed functions eliminated. */
PetscErrorCode EnclosureEliminate(const Discretization *discretization, PetscInt cell, Arena *arena, Dense *lower);

/* Corrects the enclosed functions of u so that their part of this residual goes. */
void EnclosuresRelax(const Discretization *discretization, const double residual[], double u[]);

#endif
