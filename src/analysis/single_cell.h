/* One cell of a mesh on its own, behind the public interface. */
#ifndef LACUNA_ANALYSIS_SINGLE_CELL_H
#define LACUNA_ANALYSIS_SINGLE_CELL_H

#include "cell/nystrom.h"
#include "mesh/mesh.h"
#include <lacuna/cell.h>

struct LacunaCellData {
  int references;
  LacunaMesh mesh;
  LacunaCell coarse; /* what this is a refinement of, which owns the contour; or NULL */
  Shape shape;
  EdgeTraces *traces;
  Quadrature quadrature;
  Contour contour;
  Boundary boundary;
  Nystrom nystrom; /* from the first solve on */
  Krylov krylov;
  Point *points, *steps, *holePoints;
  Arena memory, scratch;
};

#endif
