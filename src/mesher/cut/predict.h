/* The nodes that a piece will need. The figures are rough counts of what src/cell gives at the default tolerance. */
#ifndef LACUNA_MESHER_CUT_PREDICT_H
#define LACUNA_MESHER_CUT_PREDICT_H

#include "mesher/cut/flat_piece.h"

enum { NODES_PER_SIDE = 14, NODES_PER_CIRCLE = 32 };

/* For SingularPoint: a hole or a re-entrant right angle; and a vertex or wall that a chord should merely not graze. */
static const double strongEfolds = 7, weakEfolds = 1.5;

/* Sets the angles, nodes and singular points of a divided piece. */
PetscErrorCode PredictNodes(FlatPiece *piece);
/* Finds the facing places, and adds their nodes. The time is quadratic in the segments of a loop. */
PetscErrorCode PredictGapNodes(FlatPiece *piece);

#endif
