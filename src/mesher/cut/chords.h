/* The chords that a straight line makes in a piece, and what each would cost. */
#ifndef LACUNA_MESHER_CUT_CHORDS_H
#define LACUNA_MESHER_CUT_CHORDS_H

#include "mesher/cut/flat_piece.h"

/* The fraction is below 1, and a vertex is always given as the start of a segment. */
typedef struct {
  PetscInt segment;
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

#endif
