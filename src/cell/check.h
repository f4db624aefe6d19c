/* A cell's check of its own quadrature. */
#ifndef LACUNA_CELL_CHECK_H
#define LACUNA_CELL_CHECK_H

#include "cell/extension.h"

/* No rule is asked for a smaller defect. */
#define ROUNDING_DEFECT 1e-13

typedef struct {
  double defect; /* a relative error in energy, to compare with the quadrature's tolerance */
  bool definite; /* the system was solved, and only constants have no energy */
  bool passed;
} CellVerdict;

/* `reacts` asks for the products with bubbles to be accurate too. */
PetscErrorCode ExtensionCheck(Arena *arena, const Extension *extension, const Quadrature *quadrature, bool reacts,
                              CellVerdict *verdict);

/* Whether a mass matrix, of functions whose energies are near 1, is definite but for small errors. */
PetscErrorCode MassIsSound(Arena *arena, Dense mass, bool *sound);

#endif
