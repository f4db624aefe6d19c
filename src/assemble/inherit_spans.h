/* The spans of a mesh that has been cut, from those that it had. */
#ifndef LACUNA_ASSEMBLE_INHERIT_SPANS_H
#define LACUNA_ASSEMBLE_INHERIT_SPANS_H

#include "assemble/cells.h"
#include "mesh/refine.h"

/* Collective. Spans that are to be chosen afresh get the degree 0. */
PetscErrorCode InheritSpace(const Space *old, const Ancestry *ancestry, Space *space);

/* Once those are chosen, raises the degrees of the chords in cells that had bubbles. */
void MatchChordsToBubbles(const Cells *old, const Ancestry *ancestry, Space *space);

#endif
