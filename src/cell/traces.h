/* The functions that an edge carries. */
#ifndef LACUNA_CELL_TRACES_H
#define LACUNA_CELL_TRACES_H

#include "cell/span.h"
#include "cell/waves.h"

/* An edge's own functions vanish at its vertices. First come its joints: a hat where two spans meet, or the constant of
 * a periodic span. Then come the higher waves of each span in turn. Tables put the two vertex functions before them. */
typedef struct {
  bool closed;
  bool fixed;  /* holds constant Dirichlet data, so that its degrees only say how finely to resolve the flux */
  bool mirror; /* a circle with its mean as its only function, whose waves follow from the cell round it */
  int spanCount;
  const Span *spans;
  double transmission; /* of a mirror; see mirror.h */
  /* Optional, for a single span: the functions as columns of its waves, vertex functions or constant first. */
  Dense basis;
} EdgeTraces;

/* Under -tol, each span is also tested with the waves of this many more degrees. */
enum { EXTRA_DEGREES = 4 };

static inline bool TracesArePeriodic(const EdgeTraces *traces) {
  return traces->closed && traces->spanCount == 1;
}

/* How many of a span's functions are not zero at its ends. */
static inline int TracesEndCount(const EdgeTraces *traces) {
  return TracesArePeriodic(traces) ? 1 : 2;
}

static inline int TracesJointCount(const EdgeTraces *traces) {
  return traces->spanCount - !traces->closed;
}

static inline int TracesExtraCount(const EdgeTraces *traces) {
  return TracesArePeriodic(traces) ? 2 * EXTRA_DEGREES : EXTRA_DEGREES;
}

/* The wave number of a span's first extra wave, times the span's length. */
static inline double TracesExtraWaveNumber(const EdgeTraces *traces, int span) {
  return (traces->spans[span].degree + 1) * (TracesArePeriodic(traces) ? 2 * PETSC_PI : 2);
}

/* The number of the edge's own functions. */
int TracesCount(const EdgeTraces *traces);

/* The functions that live on one span: its ends, then `innerCount` consecutive own functions. */
typedef struct {
  int ends[2]; /* own functions, or -1 and -2 for the vertex functions of ends 0 and 1 */
  int firstInner, innerCount;
} SpanFunctions;

SpanFunctions TracesOnSpan(const EdgeTraces *traces, int span);

/* Columns: the span's end functions, its inner functions, then, with `extra`, its extra waves. See WavesTabulate. */
PetscErrorCode TracesTabulate(Arena *arena, const EdgeTraces *traces, int span, bool extra, int count, const double x[],
                              const double steps[], Dense *values, Dense *slopes);

/* The span's coefficients, in the order of that table, from those of the edge's vertices and own functions. */
void TracesGather(const EdgeTraces *traces, int span, const double vertices[2], const double own[], double gathered[]);

#endif
