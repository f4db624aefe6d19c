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

#endif
