#include "cell/linear_triangle.h"

enum { CORNERS = 3 };

bool IsLinearTriangle(const ElementRequest *request) {
  if (request->shape.sideCount != CORNERS || request->bubbleDegree != 1 || request->source.rows > 1 ||
      request->coefficients || request->extra || request->quadrature.kressNodes)
    return false;
  for (int side = 0; side < CORNERS; side++)
    if (ShapeCurve(&request->shape, side)->type != CURVE_LINE || TracesCount(&request->traces[side])) return false;
  return true;
}

/* With the side e_i opposite corner i and the area A: K_ij = e_i . e_j / 4 A, and M_ij = (1 + delta_ij) A / 12. */
PetscErrorCode LinearTriangleBuild(Arena *arena, const ElementRequest *request, Element *element) {
  Point e[CORNERS];
  for (int side = 0; side < CORNERS; side++) {
    const Point *ends = ShapeCurve(&request->shape, side)->anchors;
    const int start = request->shape.sides[side].reversed;
    e[(side + 2) % CORNERS] = FrameVector(&request->frame, ends[!start] - ends[start]);
  }
  const double area = Cross(e[0], e[1]) / 2, source = request->source.rows ? request->source.values[0] : 0;
  *element = (Element){.traceCount = CORNERS, .passed = true, .definite = area > 0};
  PetscCall(DenseTake(arena, CORNERS, CORNERS, &element->fluxes));
  PetscCall(DenseTake(arena, CORNERS, CORNERS, &element->mass));
  PetscCall(DenseTake(arena, 0, 0, &element->laplacians));
  PetscCall(ArenaTake(arena, CORNERS, &element->load));
  PetscCall(ArenaTake(arena, CORNERS, &element->integrals));
  PetscCall(ArenaTake(arena, CORNERS, &element->constant));
  for (int j = 0; j < CORNERS; j++) {
    element->constant[j] = 1;
    element->integrals[j] = area / CORNERS;
    element->load[j] = source * area / CORNERS;
    for (int i = 0; i < CORNERS; i++) {
      AT(element->fluxes, i, j) = Dot(e[i], e[j]) / (4 * area);
      AT(element->mass, i, j) = (1 + (i == j)) * area / 12;
    }
  }
  return 0;
}
