/* The traces of a finite element space: what each edge of a mesh carries. All copies of an edge carry the same. */
#ifndef LACUNA_SPACE_SPACE_H
#define LACUNA_SPACE_SPACE_H

#include "cell/traces.h"
#include "mesh/mesh.h"

/* Beyond these degrees a span is split instead. */
enum { MAX_SPAN_DEGREE = 24, MAX_PERIODIC_DEGREE = 128 };

#define NO_MIRROR (-1.0)

/* Start from {.mesh = mesh}. */
typedef struct {
  LacunaMesh mesh;
  PetscInt *firstSpans; /* edge e has spans[firstSpans[e]] up to spans[firstSpans[e + 1]] */
  Span *spans;
  size_t spanCapacity;
  const bool *fixed;           /* optional, borrowed, for each edge; see EdgeTraces */
  const double *transmissions; /* the same, or NO_MIRROR */
  Dense *bases;                /* optional, for each edge */
  Arena basisMemory;
} Space;

void SpaceDestroy(Space *space);

EdgeTraces SpaceEdge(const Space *space, PetscInt edge);
/* One for each side of the cell. */
PetscErrorCode SpaceCell(Arena *arena, const Space *space, PetscInt cell, EdgeTraces **traces);

/* Spans are added edge by edge, in order, and each edge gets at least one. */
PetscErrorCode SpaceAddSpan(Space *space, PetscInt edge, Span span);

/* Gives `space` the spans of `other`, which is left empty. */
void SpaceTakeSpans(Space *space, Space *other);

/* One span of this degree on each edge. */
PetscErrorCode SpaceUniform(Space *space, int degree);

/* Collective. Turns a uniform space into V_p: a curved edge gets the traces of the polynomials in x and y. */
PetscErrorCode SpaceFitCurves(Space *space, int degree);

/* Collective. Gives `moved`, whose mesh is a new partition, the spans of `space`. */
PetscErrorCode SpaceMove(const Space *space, Space *moved);

/* Collective. MeshShare for a row of reals on each edge: data[starts[e]] up to data[starts[e + 1]]. */
PetscErrorCode EdgeRowsShare(LacunaMesh mesh, const PetscInt starts[], MPI_Op op, double data[]);

#endif
