/* Seeded meshes of curved cells with holes, each of which can be drawn in any pose. */
#ifndef LACUNA_TESTS_SOLVE_RANDOM_MESH_H
#define LACUNA_TESTS_SOLVE_RANDOM_MESH_H

#include "support/trial.h"

/* z is drawn at shift + factor z, or at shift + factor conj z if mirrored. */
typedef struct {
  Point factor, shift;
  bool mirrored, renumbered, reversed;
} View;

Point ViewPoint(const View *view, Point z);
Point ViewInverse(const View *view, Point drawn);

/* Collective. A row of one to three cells, each about the unit square moved by its index in x, with every second hole
 * filled by a cell of the region "filling". The labels are "south", "north", "ends" and "holes". The point 0.2 + 0.5 i
 * is in the first cell. */
LacunaMesh RandomMesh(uint64_t seed, int columns, const View *view);

#endif
