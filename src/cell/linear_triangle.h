/* On a straight triangle at degree 1 the harmonic functions are the linear ones, whose matrices have a closed form. */
#ifndef LACUNA_CELL_LINEAR_TRIANGLE_H
#define LACUNA_CELL_LINEAR_TRIANGLE_H

#include "cell/element.h"

/* Whether the request is for that element, with uniform data and no rule of the user's choice. */
bool IsLinearTriangle(const ElementRequest *request);

/* As ElementBuild, for such a request. */
PetscErrorCode LinearTriangleBuild(Arena *arena, const ElementRequest *request, Element *element);

#endif
