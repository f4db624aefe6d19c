/* What a list of discs must satisfy to be meshed. */
#ifndef LACUNA_MESHER_DISCS_ADMIT_H
#define LACUNA_MESHER_DISCS_ADMIT_H

#include "mesher/discs/layout.h"

/* In radii. A narrower gap counts as touching. */
#define DISC_NARROWEST_GAP 1e-9
/* In radii. Periodic copies may differ by this much, since files round them separately. */
#define DISC_COPY_TOLERANCE 0.02

/* A disc wholly beyond a periodic side is allowed, but more often it means that the box is wrong. */
void DiscsWarnOfDistant(LacunaMesh mesh, int count, const Disc discs[]);

/* Scales the radii, and brings the centres into the box along periodic axes. Refuses the first disc that misses the
 * box, covers it, or just touches a wall or a corner. */
PetscErrorCode DiscsAdmit(LacunaMesh mesh, int count, const Disc discs[], PlacedDisc admitted[]);

/* Collective. Lists this rank's own discs, but for those that only repeat another a whole period away. */
PetscErrorCode DiscsListOriginals(LacunaMesh mesh, const Layout *layout, int *count, PlacedDisc originals[],
                                  bool *anyCopies);

/* Collective. Refuses the pair that overlaps most, if any overlap or touch. */
PetscErrorCode DiscsCheckApart(LacunaMesh mesh, const Layout *layout);

#endif
