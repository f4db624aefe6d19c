/* Cuts cells of an assembly, and keeps the other cells' matrices. Everything here is collective. */
#ifndef LACUNA_ASSEMBLE_CUTTING_H
#define LACUNA_ASSEMBLE_CUTTING_H

#include "assemble/assembly.h"
#include "mesher/cut/cut.h"

/* The mesh to start from under a tolerance: with a vertex at each step in the Dirichlet data, and with the cells cut
 * that would be dear or ill-conditioned. */
PetscErrorCode MeshForTolerance(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy,
                                LacunaMesh *prepared);

/* One request for each cell. A cell that cannot be cut stays whole from then on. */
PetscErrorCode AssemblyCut(Assembly *assembly, const CutRequest requests[]);

/* Builds the cells that lack a record, and cuts those that turn out too hard. */
PetscErrorCode AssemblyBuildCells(Assembly *assembly);

#endif
