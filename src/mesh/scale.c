/* Changing the unit of length of a finished mesh. */
#include "base/number.h"
#include "mesh/draft.h"

/* Lengths come before angles and weights. */
static int LengthCount(const CurveDefinition *curve) {
  if (curve->type == CURVE_ARC) return 0;
  if (curve->type == CURVE_ELLIPSE) return 4;
  return curve->weighted ? (curve->valueCount - 2) / 3 * 2 : curve->valueCount;
}

static PetscErrorCode ScaleFormula(const char *formula, double factor, char **scaled) {
  char number[REAL_TEXT_SIZE];
  const size_t size = strlen(formula) + sizeof number + sizeof "*()";
  PetscCall(PetscMalloc1(size, scaled));
  (void)snprintf(*scaled, size, "%s*(%s)", FormatReal(factor, number), formula);
  return 0;
}

static PetscErrorCode ScaleCurve(Curve *curve, double factor) {
  CurveDefinition definition = CurveGetDefinition(curve);
  SCOPED double *values = NULL;
  SCOPED char *x = NULL, *y = NULL;
  PetscCall(PetscMalloc1(definition.valueCount + 1, &values));
  for (int k = 0; k < definition.valueCount; k++)
    values[k] = definition.values[k] * (k < LengthCount(&definition) ? factor : 1);
  for (int end = 0; end < 2; end++) definition.ends[end] *= factor;
  if (curve->type == CURVE_PARAMETRIC) {
    PetscCall(ScaleFormula(definition.x, factor, &x));
    PetscCall(ScaleFormula(definition.y, factor, &y));
  }
  definition.values = values;
  definition.x = x;
  definition.y = y;
  Curve scaled;
  PetscCall(CurveCreate(&definition, &scaled));
  CurveDestroy(curve);
  *curve = scaled;
  return 0;
}

PetscErrorCode MeshScale(LacunaMesh mesh, double factor) {
  PetscErrorCode code = 0;
  for (PetscInt v = 0; v < mesh->vertexCount; v++) mesh->vertices[v].position *= factor;
  for (PetscInt e = 0; e < mesh->edgeCount && !code; e++) code = ScaleCurve(&mesh->curves[e], factor);
  mesh->box = (Box){factor * mesh->box.low, factor * mesh->box.high};
  mesh->area *= factor * factor;
  PetscCall(ErrorAgree(mesh->comm, ErrorLocate(code, "-scale %g", factor)));
  return mesh->uncut ? MeshScale(mesh->uncut, factor) : 0;
}
