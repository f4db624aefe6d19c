/* The nodes that a piece will need. The figures are rough counts of what src/cell gives at the default tolerance. */
#ifndef LACUNA_MESHER_CUT_PREDICT_H
#define LACUNA_MESHER_CUT_PREDICT_H

#include "mesher/cut/flat_piece.h"

enum { NODES_PER_SIDE = 14, NODES_PER_CIRCLE = 32 };

static const double nodesPerDegree = 2.5;

/* For SingularPoint: a hole or a re-entrant right angle; and a vertex or wall that a chord should merely not graze. */
static const double strongEfolds = 7, weakEfolds = 1.5;

/* Sets the angles, nodes and singular points of a divided piece. */
PetscErrorCode PredictNodes(FlatPiece *piece);

/* These take a time that is quadratic in the segments. The first adds the nodes for the degrees that singular points
 * ask of the sides, and the second finds the facing places and adds theirs. */
void PredictDegreeNodes(FlatPiece *piece);
PetscErrorCode PredictGapNodes(FlatPiece *piece);
/* Whether a hole is convex, is not too slender to stay whole, and has corners too slight to matter. */
bool HoleIsSmoothAndStout(const FlatPiece *piece, PetscInt loop);
/* The length of a strip over its width, or 0 if that is small. */
double PieceThinness(const FlatPiece *piece);

/* The degree of one span that costs as much as graded spans in place of a higher degree. */
double GradedDegree(double degree);

#endif
