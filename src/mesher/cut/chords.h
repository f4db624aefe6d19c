/* The chords that a straight line makes in a piece, and what each would cost. */
#ifndef LACUNA_MESHER_CUT_CHORDS_H
#define LACUNA_MESHER_CUT_CHORDS_H

#include "mesh/box_tree.h"
#include "mesher/cut/flat_piece.h"

/* No chord meets a wall or another chord at less than this angle, in radians. */
static const double smallestAngle = 0.05;

/* The fraction is below 1, and a vertex is always given as the start of a segment. An end at a *joint*, where chords
 * meet inside the piece, has the segment -1, and only a number and a position. */
typedef struct {
  PetscInt segment, joint;
  double fraction, t; /* t is the base's own parameter */
  Point position, tangent;
  bool atVertex, enters;
  double along; /* the guide line, before any move to a vertex */
} ChordEnd;

typedef struct {
  ChordEnd ends[2];
  double degree;  /* that the solution will need along it; infinite if it cannot be used */
  double penalty; /* in nodes, for the edges that it splits and the sharp angles that it makes */
} CutChord;

/* A *path* is a row of chords that leads from the outer loop, through holes, back to the outer loop. */
typedef LIST_OF(CutChord) CutChords;

/* Start from {0}; the memory is used again. */
typedef struct {
  bool straight; /* ends move to a vertex only if they all but hit it */
  CutChords chords;
  LIST_OF(ChordEnd) crossings;
  LIST_OF(Point) walls; /* points of curves that the line passes */
} ChordTracer;

void ChordTracerDestroy(ChordTracer *tracer);

ChordEnd ChordEndAt(const FlatPiece *piece, PetscInt index, double fraction);

static inline bool IsAtJoint(const ChordEnd *end) {
  return end->segment < 0;
}

static inline BasePoint ChordEndOnBase(const FlatPiece *piece, const ChordEnd *end) {
  return (BasePoint){piece->stretches.items[piece->segments.items[end->segment].stretch].base, end->t};
}

static inline PetscInt ChordEndLoop(const FlatPiece *piece, const ChordEnd *end) {
  return piece->segments.items[end->segment].loop;
}

/* Both set tracer->chords, in order: all those of a line, or those of a ray up to the outer loop. Where rounding leaves
 * the order of the crossings in doubt, there are none. */
PetscErrorCode TraceLine(const FlatPiece *piece, const GuideLine *line, ChordTracer *tracer);
PetscErrorCode TraceRay(const FlatPiece *piece, ChordEnd start, Point direction, ChordTracer *tracer);

/* The boxes of a piece's segments and of its singular points, for the many short lines of a tiling. Start from {0}. */
typedef struct {
  BoxTree segments, singular;
} PieceIndex;

PetscErrorCode PieceIndexCreate(const FlatPiece *piece, PieceIndex *index);
void PieceIndexDestroy(PieceIndex *index);

/* Sets tracer->chords to those on the line between two joints. If that crosses no boundary, it is one chord whether it
 * is inside the piece or not. */
PetscErrorCode TraceBetween(const FlatPiece *piece, PieceIndex *index, const ChordEnd joints[2], ChordTracer *tracer);

#endif
