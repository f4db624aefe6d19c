/* The copies of a point or a cell that periodic directions imply. */
#ifndef LACUNA_RESULT_PERIODS_H
#define LACUNA_RESULT_PERIODS_H

#include "mesh/box_tree.h"
#include "mesh/mesh.h"

enum { MOST_SHIFTS = 49 };

/* The whole periods, zero if there are none, that take `point` into the box of the mesh. */
Point PeriodsIntoBox(LacunaMesh mesh, Point point);

/* Lists the shifts by whole periods after which `moving` meets `fixed`, and returns their count. */
int PeriodsBetween(LacunaMesh mesh, Box moving, Box fixed, Point shifts[MOST_SHIFTS]);

#endif
