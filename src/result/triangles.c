/* A result on triangles, for the caller to draw. */
#include "base/phase.h"
#include "result/sampling.h"

enum { SAMPLE_WIDTH = 5 };

static PetscErrorCode CopyOut(const Sampling *sampling, LacunaResult result, double **samples, PetscInt64 **corners) {
  const size_t count = sampling->points.count;
  SCOPED double *values = NULL;
  SCOPED Point *gradients = NULL;
  PetscCall(PetscMalloc1(count + 1, &values));
  PetscCall(PetscMalloc1(count + 1, &gradients));
  PetscCall(SamplingEvaluate(sampling, result, result->options.mode, values, gradients));
  PetscCall(PetscMalloc1(SAMPLE_WIDTH * count + 1, samples));
  PetscCall(PetscMalloc1(3 * sampling->triangles.count + 1, corners));
  for (size_t k = 0; k < count; k++) {
    const Point x = sampling->points.items[k];
    const double sample[SAMPLE_WIDTH] = {creal(x), cimag(x), values[k], creal(gradients[k]), cimag(gradients[k])};
    memcpy(*samples + SAMPLE_WIDTH * k, sample, sizeof sample);
  }
  for (size_t k = 0; k < sampling->triangles.count; k++)
    memcpy(*corners + 3 * k, sampling->triangles.items[k].corners, 3 * sizeof **corners);
  return 0;
}

PetscErrorCode LacunaResultTriangulate(LacunaResult result, PetscInt64 *pointCount, double **samples,
                                       PetscInt64 *triangleCount, PetscInt64 **corners) {
  PUBLIC_ENTRY;
  REQUIRE(result && pointCount && samples && triangleCount && corners,
          "triangulating needs a result, and a place for each output");
  *samples = NULL;
  *corners = NULL;
  IN_PHASE(PHASE_OUTPUT);
  SCOPED_BY(SamplingDestroy) Sampling sampling = {0};
  PetscCall(SamplingCreateFor(result, PetscMax(SamplingResolution(result), 1), &sampling));
  *pointCount = (PetscInt64)sampling.points.count;
  *triangleCount = (PetscInt64)sampling.triangles.count;
  const PetscErrorCode code = ErrorAgree(result->mesh->comm, CopyOut(&sampling, result, samples, corners));
  if (code) {
    (void)PetscFree(*samples);
    (void)PetscFree(*corners);
  }
  return code;
}
