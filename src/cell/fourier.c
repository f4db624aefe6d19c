#include "cell/fourier.h"

#include <fftw3.h>

typedef struct Transform {
  int size;
  Point *buffer;
  fftw_plan forward, backward;
  struct Transform *next;
} Transform;

static Transform *transforms;

static PetscErrorCode DestroyTransforms(void) {
  while (transforms) {
    Transform *transform = transforms;
    transforms = transform->next;
    fftw_destroy_plan(transform->forward);
    fftw_destroy_plan(transform->backward);
    PetscCall(PetscFree(transform->buffer));
    PetscCall(PetscFree(transform));
  }
  return 0;
}

static PetscErrorCode FindTransform(int size, Transform **found) {
  for (*found = transforms; *found; *found = (*found)->next)
    if ((*found)->size == size) return 0;
  if (!transforms) PetscCall(PetscRegisterFinalize(DestroyTransforms));
  Transform *transform;
  PetscCall(PetscNew(&transform));
  transform->next = transforms;
  transforms = *found = transform;
  PetscCall(PetscMalloc1(size, &transform->buffer));
  transform->forward = fftw_plan_dft_1d(size, transform->buffer, transform->buffer, FFTW_FORWARD, FFTW_ESTIMATE);
  transform->backward = fftw_plan_dft_1d(size, transform->buffer, transform->buffer, FFTW_BACKWARD, FFTW_ESTIMATE);
  PetscCheck(transform->forward && transform->backward, PETSC_COMM_SELF, PETSC_ERR_LIB, "FFTW made no plan of size %d",
             size);
  transform->size = size;
  return 0;
}

/* Leaves the coefficients in the transform's buffer. */
static PetscErrorCode Analyse(int n, const Point values[], Transform **transform) {
  PetscCall(FindTransform(n, transform));
  const double scale = 1.0 / n;
  for (int j = 0; j < n; j++) (*transform)->buffer[j] = scale * values[j];
  fftw_execute((*transform)->forward);
  return 0;
}

static PetscErrorCode Synthesise(const Transform *transform, Point values[]) {
  fftw_execute(transform->backward);
  return PetscArraycpy(values, transform->buffer, transform->size);
}

PetscErrorCode FourierAnalyse(int n, Point values[]) {
  Transform *transform;
  PetscCall(Analyse(n, values, &transform));
  return PetscArraycpy(values, transform->buffer, n);
}

static PetscErrorCode ApplyFrequency(int n, bool inverse, Point values[]) {
  Transform *transform;
  PetscCall(Analyse(n, values, &transform));
  for (int k = 0; k < n; k++) {
    const double frequency = 2 * PETSC_PI * (2 * k < n ? k : k - n) / n;
    const double factor = k == 0 || 2 * k == n ? 0 : inverse ? -1 / frequency : frequency;
    transform->buffer[k] *= PointAt(0, factor);
  }
  return Synthesise(transform, values);
}

PetscErrorCode FourierDifferentiate(int n, Point values[]) {
  return ApplyFrequency(n, false, values);
}

PetscErrorCode FourierIntegrate(int n, Point values[]) {
  return ApplyFrequency(n, true, values);
}

PetscErrorCode FourierInterpolate(int n, const Point values[], int fineCount, Point fine[]) {
  if (fineCount == n) return PetscArraycpy(fine, values, n);
  Transform *coarse, *dense;
  PetscCall(Analyse(n, values, &coarse));
  PetscCall(FindTransform(fineCount, &dense));
  PetscCall(PetscArrayzero(dense->buffer, fineCount));
  const double shift = PETSC_PI * (1.0 / fineCount - 1.0 / n);
  for (int k = -n / 2; k <= n / 2; k++) {
    const double share = 2 * abs(k) == n ? 0.5 : 1;
    dense->buffer[(k + fineCount) % fineCount] += share * coarse->buffer[(k + n) % n] * cexp(PointAt(0, k * shift));
  }
  return Synthesise(dense, fine);
}
