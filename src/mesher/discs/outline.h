/* Turns the polygon round one disc into cells. */
#ifndef LACUNA_MESHER_DISCS_OUTLINE_H
#define LACUNA_MESHER_DISCS_OUTLINE_H

#include "mesher/discs/piece.h"

/* A straight side, which ends where the next one starts. */
typedef struct {
  EntityKey startKey, key;
  Point start;
  bool reversed;
  int wall; /* or LABEL_NONE */
} OutlineSide;

/* Counter-clockwise. The disc crosses no side but those on walls, and then the outline is convex. Tags near INT_MIN and
 * INT_MAX are kept for the circle and for the parts that a cut makes. */
typedef struct {
  int index, count; /* the id of the disc, and the number of sides */
  const Disc *disc;
  const OutlineSide *sides;
} Outline;

/* Adds the matrix cells, one unless walls cut the disc, and then the inclusion if there is one. A disc of radius 0
 * leaves the polygon plain. */
PetscErrorCode OutlineAddCells(const Outline *outline, MeshPiece *piece);

#endif
