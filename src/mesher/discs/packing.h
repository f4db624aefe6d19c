/* Random discs that keep apart. */
#ifndef LACUNA_MESHER_DISCS_PACKING_H
#define LACUNA_MESHER_DISCS_PACKING_H

#include "mesher/discs/layout.h"

typedef struct {
  int count;
  double fraction; /* of the box that the discs cover */
  double gap;      /* the least between two discs, or a disc and a wall, in mean radii */
  uint64_t seed;
  Box box;
  bool periodic[2];
} PackingRequest;

/* Sets the centres, and radii spread evenly from 0.75 to 1.25 of their mean. It uses only arithmetic and square roots,
 * which round alike everywhere. `packed` is false if the discs jam. */
PetscErrorCode PackDiscs(const PackingRequest *request, Disc discs[], bool *packed);

/* The blocks of about a thousand discs each way. */
void PackingCountBlocks(const PackingRequest *request, int blocks[2]);

/* A part of the box. */
typedef struct {
  double low[2], side[2];
  bool partial[2]; /* it does not span the box along this axis, and its discs are not wrapped */
  double reach;    /* no discs that are further apart than this are too close */
} PackingWindow;

/* Parts the discs in a window, which `request` counts. Of any two that are too close, one is restless, before and
 * after. Only discs near an open side of the window stay so. */
PetscErrorCode PushDiscsApart(const PackingRequest *request, double meanRadius, const PackingWindow *window,
                              Disc discs[], bool restless[], bool *packed);

/* Collective. Another packing of the same kind, whose work the ranks share, and which does not depend on their number.
 * Each gets `count` of the discs, with their lines, and gives *discs to PetscFree. */
PetscErrorCode PackDiscsByBlocks(MPI_Comm comm, const PackingRequest *request, int *count, Disc **discs, bool *packed);

#endif
