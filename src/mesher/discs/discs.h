/* Meshes made from a list of discs. */
#ifndef LACUNA_MESHER_DISCS_DISCS_H
#define LACUNA_MESHER_DISCS_DISCS_H

#include "mesh/draft.h"

enum { DISC_LIMIT = 100000000 };
enum { REGION_HOLE = -1, REGION_MATRIX, REGION_INCLUSIONS };

typedef struct {
  Point centre;
  double radius;
  int line;   /* of the file, for messages */
  int region; /* REGION_HOLE, or an index into the mesh's regions */
  int label;  /* an index into the mesh's labels; 0 for the default, since that is a wall's */
} Disc;

/* Its own, or else "holes" or "interfaces". */
int DiscLabel(const Disc *disc);

/* Gives the mesh the box, periodicity, labels and first two regions that every disc mesh has. */
PetscErrorCode DiscsBegin(LacunaMesh mesh);

/* What -discs makes of a disc with no region of its own. */
static inline int DiscsDefaultRegion(LacunaMesh mesh) {
  return mesh->options.inclusions ? REGION_INCLUSIONS : REGION_HOLE;
}

/* Collective. Each rank passes a part of the discs, of any size; no two discs have the same line, and a rank's lines
 * follow those of lower ranks. Refuses discs that touch each other or a wall, and leaves the mesh finished. */
PetscErrorCode DiscsMesh(LacunaMesh mesh, int count, const Disc discs[]);

#endif
