/* The shapes of a list with all their periodic images that reach the box. On one rank. */
#ifndef LACUNA_MESHER_SHAPES_SCENE_H
#define LACUNA_MESHER_SHAPES_SCENE_H

#include "base/grow.h"
#include "mesh/box_tree.h"
#include "mesher/shapes/ellipse.h"

/* Start from {0}, and add the shapes as listed. */
typedef struct {
  LIST_OF(ListedEllipse) shapes;
  BoxTree tree;
} ShapeScene;

/* Before SceneArrange. A periodic side may lie anywhere, but one that grazes a shape would leave a cusp on one side and
 * not on its twin. Gives the small move of the box that avoids this, which is mostly 0. */
Point SceneClearPeriodicSides(const ShapeScene *scene, Box box, const bool periodic[2]);

/* Drops a shape that repeats another a period away, puts the images in the place of the rest, and builds the tree. */
PetscErrorCode SceneArrange(ShapeScene *scene, Box box, const bool periodic[2]);
void SceneDestroy(ShapeScene *scene);

/* Refuses shapes that touch or overlap; with `merge`, only those of different regions that overlap. */
PetscErrorCode SceneCheckApart(ShapeScene *scene, bool merge, double radiusScale);

/* A shape that holds the point, or NULL. */
const ListedEllipse *SceneShapeAt(ShapeScene *scene, Point point);

#endif
