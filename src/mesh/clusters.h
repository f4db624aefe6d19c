/* Small groups of neighbouring cells. A partitioner takes microseconds for each vertex of its graph, so it is given
 * these instead of the cells. */
#ifndef LACUNA_MESH_CLUSTERS_H
#define LACUNA_MESH_CLUSTERS_H

#include "mesh/mesh.h"

typedef struct {
  PetscInt count;
  PetscInt *ofCell;
  PetscInt *places; /* along the Hilbert curve */
  double *costs;
} Clusters;

/* A cell takes in those that fill its holes while they cost at most `nestLimit` together, and then its neighbours up to
 * `limit`. */
PetscErrorCode ClustersCreate(LacunaMesh mesh, const double costs[], double nestLimit, double limit,
                              Clusters *clusters);
void ClustersDestroy(Clusters *clusters);

/* Collective. The MatMPIAdj of the clusters that share an edge, across ranks and periodic sides too. */
PetscErrorCode ClustersConnect(LacunaMesh mesh, const Clusters *clusters, Mat *graph);

#endif
