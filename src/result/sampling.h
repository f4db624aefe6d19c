/* A result on triangles, for programs that know no curved cells. */
#ifndef LACUNA_RESULT_SAMPLING_H
#define LACUNA_RESULT_SAMPLING_H

#include "result/result.h"
#include "result/triangulate.h"

/* Cells share no points, because the gradient jumps between them. Local cell c has the points firstPoints[c] up to
 * firstPoints[c + 1], and likewise its triangles. */
typedef struct {
  PointList points;
  LIST_OF(SidePoint) places; /* of each point; the edge is -1 inside a cell */
  TriangleList triangles;
  size_t *firstPoints, *firstTriangles;
} Sampling;

/* The `resolution` option, or what suits the size of the mesh; 0 for no triangles. */
int SamplingResolution(LacunaResult result);

/* Collective. About `resolution` triangles span each cell. Start from {0}. */
PetscErrorCode SamplingCreate(LacunaMesh mesh, int resolution, Sampling *sampling);
/* Collective. The same, except that where `auto` gives the least resolution, linear triangles are kept whole. */
PetscErrorCode SamplingCreateFor(LacunaResult result, int resolution, Sampling *sampling);
void SamplingDestroy(Sampling *sampling);

/* One value and one gradient for each point. */
PetscErrorCode SamplingEvaluate(const Sampling *sampling, LacunaResult result, int mode, double values[],
                                Point gradients[]);

#endif
