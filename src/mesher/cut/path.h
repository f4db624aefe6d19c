/* What a path of chords does to a piece. */
#ifndef LACUNA_MESHER_CUT_PATH_H
#define LACUNA_MESHER_CUT_PATH_H

#include "mesher/cut/chords.h"

typedef struct {
  size_t count;
  CutChord *chords;
} ChordPath;

/* A point of a hole that stands for some weight, and the nearest point and place of the outer loop. */
typedef struct {
  PetscInt loop;
  double weight, footPlace;
  Point point, foot;
} HoleSample;

enum { MOST_HOLE_SAMPLES = 32 };

/* What a cut should halve: the nodes, or the length of the outer loop. */
typedef struct {
  double total;
  int holeCount;
  HoleSample holes[MOST_HOLE_SAMPLES];
} PieceWeights;

void WeighPiece(FlatPiece *piece, bool byLength, PieceWeights *weights);
/* The segment at which the weight, counted along the loops, reaches a value. */
PetscInt SegmentAtWeight(const FlatPiece *piece, double weight);

/* About the share of the weight to the right of a path. */
double PathRightShare(const FlatPiece *piece, const PieceWeights *weights, ChordPath path);
/* The nodes of the facing places that it puts in different pieces. */
double PathPartedNodes(const FlatPiece *piece, ChordPath path);

/* Moves an end on a periodic side to the image of another end that is near, so that no tiny edge is made. False if
 * that cannot be done. */
bool PathAlignTwins(const FlatPiece *piece, ChordPath path);
/* Tests against the exact curves that the chords cross neither the boundary nor each other. */
PetscErrorCode PathIsClear(const FlatPiece *piece, ChordPath path, bool *clear);
/* The same for one chord and some of the segments; and for two chords, which may share a joint. */
PetscErrorCode ChordIsClear(const FlatPiece *piece, const CutChord *chord, size_t count, const PetscInt near[],
                            bool *clear);
bool ChordsAreApart(const FlatPiece *piece, const CutChord *first, const CutChord *second);

/* These two take any chords that are clear and apart, with two or more at each joint. */

/* Numbers the loops that the chords would make. loops[2 k + e] is the one on the left of chord k, seen from end e. */
PetscErrorCode PathNumberLoops(const FlatPiece *piece, ChordPath path, PetscInt loops[]);
/* Adds the chords to the refinement, and appends to `parts` the two or more pieces that they make. It may turn chords
 * round. */
PetscErrorCode PathSplitPiece(Refinement *refinement, PetscInt cell, const FlatPiece *piece, ChordPath path,
                              CellPieces *parts);

#endif
