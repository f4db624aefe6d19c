/* Cutting a perforated piece into *tiles*, one round each hole, all at once. */
#ifndef LACUNA_MESHER_CUT_TILING_H
#define LACUNA_MESHER_CUT_TILING_H

#include "mesher/cut/chords.h"

/* Sets the chords for PathSplitPiece, or none if tiles do not suit the piece. Its nodes have been predicted. */
PetscErrorCode FindTiling(const FlatPiece *piece, unsigned variant, ChordTracer *tracer, CutChords *chords);

#endif
