/* Small meshes written in one line, and checks that hold for every mesh. */
#ifndef LACUNA_TESTS_SKETCH_H
#define LACUNA_TESTS_SKETCH_H

#include "mesh/mesh.h"

/* z becomes shift + factor z. */
typedef struct {
  Point factor, shift;
} Placement;

/* Builds a mesh from commands, each a letter and its numbers; `periodic` may be NULL. The caller destroys the mesh,
 * whatever the outcome.
 *   v x y ...     vertices              l i j ...      lines from vertex to vertex      a i j degrees   an arc
 *   o x y r       a circle              b i j x y ...  a Bezier curve                   s x y ...       a closed spline
 *   c e ...       a cell of these edges                p x y ...  a polygon: a cell with vertices and edges of its own
 */
PetscErrorCode SketchPlaced(const char *commands, Placement placement, const char *periodic, LacunaMesh *mesh);
PetscErrorCode Sketch(const char *commands, const char *periodic, LacunaMesh *mesh);

/* Collective. Loads with options given as name, value, ..., NULL. The caller destroys the mesh, whatever the outcome.
 */
PetscErrorCode LoadWith(MPI_Comm comm, const char *input, const char *const options[], LacunaMesh *mesh);

/* Collective. Counts each entity and its periodic images once. */
void CountMasters(LacunaMesh mesh, int *vertices, int *edges);

/* Collective. Loops are closed and oriented; copies have one master, and run the same way. */
void AssertLinked(LacunaMesh mesh);

/* Collective. A number in the mesh's summary, such as "labels.left.edges"; NaN if there is none. */
double SummaryNumber(LacunaMesh mesh, const char *path);

#endif
