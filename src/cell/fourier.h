/* Operations on equispaced samples of a periodic function, through FFTW. Plans are kept until PetscFinalize. */
#ifndef LACUNA_CELL_FOURIER_H
#define LACUNA_CELL_FOURIER_H

#include "base/error.h"
#include "geometry/point.h"

/* In place: values[k] becomes the coefficient of exp(2 pi i k j / n) at sample j. */
PetscErrorCode FourierAnalyse(int n, Point values[]);

/* In place, with the sample's index as the variable. The antiderivative leaves out the mean. */
PetscErrorCode FourierDifferentiate(int n, Point values[]);
PetscErrorCode FourierIntegrate(int n, Point values[]);

/* From samples at (j + 1/2) / n of the period to samples at (j + 1/2) / fineCount. */
PetscErrorCode FourierInterpolate(int n, const Point values[], int fineCount, Point fine[]);

#endif
