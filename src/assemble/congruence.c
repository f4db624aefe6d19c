#include "assemble/congruence.h"

static PetscErrorCode Append(Arena *arena, Signature *signature, int count, const double values[]) {
  for (int k = 0; k < count; k++) {
    PetscCall(ArenaGrow(arena, signature->count, &signature->capacity, &signature->values));
    signature->values[signature->count++] = values[k];
    /* The odd offset keeps round numbers away from the steps of the hash. */
    signature->hash = (signature->hash ^ (uint32_t)(int64_t)(values[k] * 65536 + 1e9 + 0.3819)) * 0x9E3779B1U;
    signature->hash ^= signature->hash >> 15;
  }
  return 0;
}

static PetscErrorCode AppendCurve(Arena *arena, const Frame *frame, const Curve *curve, bool reversed,
                                  Signature *signature) {
  if (curve->type == CURVE_LINE) {
    const Point start = FramePoint(frame, curve->anchors[reversed]);
    return Append(arena, signature, 2, (double[]){creal(start), cimag(start)});
  }
  const bool conic = curve->type == CURVE_ARC || curve->type == CURVE_CIRCLE || curve->type == CURVE_ELLIPSE;
  const int count = conic ? 3 : 2 * CurveDegree(curve, 1e-14) + 2;
  for (int k = 0; k < count; k++) {
    const double t = (double)k / (count - !curve->closed);
    Point offset, tangent;
    CurveSample(curve, 0, 1, &t, &offset, &tangent);
    const Point z = FramePoint(frame, curve->anchors[0]) + FrameVector(frame, offset);
    PetscCall(Append(arena, signature, 2, (double[]){creal(z), cimag(z)}));
  }
  return 0;
}

PetscErrorCode SignatureCreate(Arena *arena, const ElementRequest *request, double reaction, Signature *signature) {
  const Frame *frame = &request->frame;
  *signature = (Signature){.tolerance = 1e-14 + 1e-15 * Length(frame->centre) * sqrt(FrameDeterminant(frame))};
  const double options[] = {reaction > 0 ? log(reaction) : -1e3,
                            2 * request->quadrature.level + request->quadrature.graded, request->bubbleDegree,
                            request->source.rows};
  PetscCall(Append(arena, signature, 4, options));
  for (int k = 0; k < request->shape.sideCount; k++) {
    const Side *side = &request->shape.sides[k];
    const Curve *curve = ShapeCurve(&request->shape, k);
    const EdgeTraces *traces = &request->traces[k];
    const double kind = 16 * curve->type + 8 * curve->closed + 4 * traces->fixed + 2 * side->endsLoop + side->reversed;
    PetscCall(Append(arena, signature, 1, &kind));
    PetscCall(AppendCurve(arena, frame, curve, side->reversed, signature));
    for (const Span *span = traces->spans; span < traces->spans + traces->spanCount; span++)
      PetscCall(Append(arena, signature, 2,
                       (double[]){span->start > 0 ? log(span->start / (1 - span->start)) : -1e3, span->degree}));
    if (!traces->fixed)
      PetscCall(Append(arena, signature, traces->basis.rows * traces->basis.columns, traces->basis.values));
  }
  return 0;
}

bool SignaturesMatch(const Signature *first, const Signature *second) {
  if (first->count != second->count) return false;
  const double tolerance = PetscMax(first->tolerance, second->tolerance);
  for (int k = 0; k < first->count; k++)
    if (fabs(first->values[k] - second->values[k]) > tolerance) return false;
  return true;
}
