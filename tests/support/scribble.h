/* Drawings from short texts, such as "R 0 0 2 1; @hot C 1 .5 .2". Each item is one path:
 *   L x y x y ...  open polyline     P x y x y ...  closed polygon      R x0 y0 x1 y1  rectangle
 *   C x y r        circle            A x0 y0 x1 y1 degrees   arc        E x y a b degrees   ellipse
 *   B x y x y ...  Bezier curve      @name  the layer from here on */
#ifndef LACUNA_TESTS_SCRIBBLE_H
#define LACUNA_TESTS_SCRIBBLE_H

#include "mesher/drawing/domain.h"

/* Appends to the drawing. */
PetscErrorCode ScribbleRead(const char *text, Drawing *drawing);

/* Collective. `options` is "name=value name=value". */
PetscErrorCode MeshWithOptions(const char *options, LacunaMesh *mesh);
/* Collective. Destroys what *mesh held, which may be NULL. */
PetscErrorCode ScribbleMesh(const char *text, const char *options, LacunaMesh *mesh);

/* Collective. A number of the mesh's summary at a path such as "labels.holes.length"; 0 if there is none. */
double MeshNumber(LacunaMesh mesh, const char *path);

#endif
