/* What lasts from one solve to the next as the space is refined: the space, and the cells' matrices in it.
 * Everything here is collective. */
#ifndef LACUNA_ASSEMBLE_ASSEMBLY_H
#define LACUNA_ASSEMBLE_ASSEMBLY_H

#include "assemble/cells.h"

/* Start from {0}. */
typedef struct {
  Discretization d;
  Cells cells;
} Assembly;

/* Chooses the first space, on a partition of the mesh that suits it. No cell is built yet. */
PetscErrorCode AssemblyCreate(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy, CellForm form,
                              Assembly *assembly);
void AssemblyDestroy(Assembly *assembly);

/* Drops every record. */
PetscErrorCode AssemblySetForm(Assembly *assembly, CellForm form);

/* An assembly of the same problem on another mesh, with no spans yet, to take the place of the first. */
PetscErrorCode AssemblyStartNext(const Assembly *assembly, LacunaMesh mesh, Assembly *next);
void AssemblySwap(Assembly *first, Assembly *second);

/* Partitions the mesh again if the cells that lack a record lie on a few ranks. */
PetscErrorCode AssemblyRebalance(Assembly *assembly);

#endif
