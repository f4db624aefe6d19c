/* Meshes of the lists that a power diagram cannot take: ellipses, shapes that overlap, and shapes in an outline. */
#ifndef LACUNA_MESHER_SHAPES_SHAPES_H
#define LACUNA_MESHER_SHAPES_SHAPES_H

#include "mesher/drawing/drawing.h"
#include "mesher/shapes/ellipse.h"

/* Start from {0}. */
typedef struct {
  int count;
  Disc *discs;
  Elongation *elongations; /* NULL if all are discs */
  Names labels, regions;   /* that the discs refer to; those of DiscsBegin come first */
  Drawing outline;         /* empty if the box serves; it is multiplied by -scale already */
} ShapeList;

void ShapeListDestroy(ShapeList *list);

/* Collective; `list` is NULL on all ranks but 0. Leaves the mesh finished. */
PetscErrorCode ShapesMesh(LacunaMesh mesh, const ShapeList *list);

#endif
