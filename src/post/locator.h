/* Which ranks and which cells may hold a point. */
#ifndef LACUNA_POST_LOCATOR_H
#define LACUNA_POST_LOCATOR_H

#include "mesh/mesh.h"
#include "post/list.h"

typedef struct LocatorData *Locator;
typedef LIST_OF(PetscInt) IndexList;

/* Collective. */
PetscErrorCode LocatorCreate(LacunaMesh mesh, Locator *locator);
void LocatorDestroy(Locator *locator);

/* A box around the cells of all ranks. */
Box LocatorExtent(Locator locator);

/* Whether `rank` has a cell near the point. Never false for a rank that holds it. */
bool LocatorRankIsNear(Locator locator, int rank, Point point);

/* Replaces `cells` by the local cells whose bounds hold the point. */
PetscErrorCode LocatorFindCells(Locator locator, Point point, IndexList *cells);

#endif
