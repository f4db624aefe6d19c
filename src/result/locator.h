/* Which ranks and which cells may hold a point. */
#ifndef LACUNA_RESULT_LOCATOR_H
#define LACUNA_RESULT_LOCATOR_H

#include "mesh/mesh.h"

typedef struct LocatorData *Locator;

/* Collective. */
PetscErrorCode LocatorCreate(LacunaMesh mesh, Locator *locator);
void LocatorDestroy(Locator *locator);

/* A box around the cells of all ranks. */
Box LocatorExtent(Locator locator);

/* Whether `rank` has a cell near the point. Never false for a rank that holds it. */
bool LocatorRankIsNear(Locator locator, int rank, Point point);

/* Counts and lists the local cells whose bounds hold the point. The list lasts until the next call. */
PetscInt LocatorFindCells(Locator locator, Point point, const PetscInt **cells);

#endif
