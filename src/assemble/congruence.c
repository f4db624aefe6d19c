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

/* Everything but what SignatureCreate compares to within rounding. */
static PetscErrorCode AppendRest(Arena *arena, const RecordRecipe *recipe, Signature *signature) {
  RecordRecipe rest;
  uint32_t words[sizeof rest / sizeof(uint32_t)];
  memcpy(&rest, recipe, sizeof rest);
  memset(&rest.element.shape, 0, sizeof rest.element.shape);
  memset(&rest.element.frame, 0, sizeof rest.element.frame);
  rest.element.traces = NULL;
  rest.element.source.values = NULL;
  rest.reaction = 0;
  memcpy(words, &rest, sizeof words);
  for (size_t k = 0; k < sizeof words / sizeof *words; k++)
    if (words[k]) PetscCall(Append(arena, signature, 2, (double[]){(double)k, words[k]}));
  return 0;
}

PetscErrorCode SignatureCreate(Arena *arena, const RecordRecipe *recipe, Signature *signature) {
  const ElementRequest *request = &recipe->element;
  const Frame *frame = &request->frame;
  *signature = (Signature){.tolerance = 1e-14 + 1e-15 * Length(frame->centre) * sqrt(FrameDeterminant(frame))};
  PetscCall(AppendRest(arena, recipe, signature));
  PetscCall(Append(arena, signature, 1, (double[]){recipe->reaction > 0 ? log(recipe->reaction) : -1e3}));
  PetscCall(Append(arena, signature, request->source.rows, request->source.values));
  for (int k = 0; k < request->shape.sideCount; k++) {
    const Side *side = &request->shape.sides[k];
    const Curve *curve = ShapeCurve(&request->shape, k);
    const EdgeTraces *traces = &request->traces[k];
    const double kind = 32 * curve->type + 16 * traces->mirror + 8 * curve->closed + 4 * traces->fixed +
                        2 * side->endsLoop + side->reversed;
    PetscCall(Append(arena, signature, 1, &kind));
    PetscCall(AppendCurve(arena, frame, curve, side->reversed, signature));
    for (const Span *span = traces->spans; span < traces->spans + traces->spanCount; span++)
      PetscCall(Append(arena, signature, 2,
                       (double[]){span->start > 0 ? log(span->start / (1 - span->start)) : -1e3, span->degree}));
    if (traces->mirror)
      PetscCall(Append(arena, signature, 1, (double[]){traces->transmission > 0 ? log(traces->transmission) : -1e3}));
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
