/* The affine map that takes a cell into the unit disc and its diffusion tensor to a multiple of the identity. */
#ifndef LACUNA_CELL_FRAME_H
#define LACUNA_CELL_FRAME_H

#include "geometry/shape.h"

/* xi = matrix (x - centre), with the 2 by 2 matrix stored by rows. Its determinant is positive. */
typedef struct {
  Point centre;
  double matrix[4];
} Frame;

static inline Point FrameVector(const Frame *frame, Point v) {
  const double *m = frame->matrix;
  return PointAt(m[0] * creal(v) + m[1] * cimag(v), m[2] * creal(v) + m[3] * cimag(v));
}

static inline Point FramePoint(const Frame *frame, Point x) {
  return FrameVector(frame, x - frame->centre);
}

/* The gradient in x of a function whose gradient in xi is g. */
static inline Point FrameGradient(const Frame *frame, Point g) {
  const double *m = frame->matrix;
  return PointAt(m[0] * creal(g) + m[2] * cimag(g), m[1] * creal(g) + m[3] * cimag(g));
}

static inline double FrameDeterminant(const Frame *frame) {
  return frame->matrix[0] * frame->matrix[3] - frame->matrix[1] * frame->matrix[2];
}

/* The gradient in xi of a function whose gradient in x is g. */
static inline Point FrameInverseGradient(const Frame *frame, Point g) {
  const double *m = frame->matrix;
  return PointAt(m[3] * creal(g) - m[2] * cimag(g), m[0] * cimag(g) - m[1] * creal(g)) / FrameDeterminant(frame);
}

/* The x that xi stands for. */
static inline Point FrameInverse(const Frame *frame, Point xi) {
  const double *m = frame->matrix;
  const Point v = PointAt(m[3] * creal(xi) - m[1] * cimag(xi), m[0] * cimag(xi) - m[2] * creal(xi));
  return frame->centre + v / FrameDeterminant(frame);
}

/* Whether circles stay circles. */
static inline bool FrameIsConformal(const Frame *frame) {
  const double *m = frame->matrix, distortion = 1e-6;
  return fabs(m[0] - m[3]) + fabs(m[1] + m[2]) < distortion * (fabs(m[0]) + fabs(m[1]));
}

/* In its frame a cell's diffusion is this number. */
static inline double MeanDiffusion(const double diffusion[3]) {
  return sqrt(diffusion[0] * diffusion[2] - diffusion[1] * diffusion[1]);
}

/* `diffusion` is xx, xy, yy. The frame turns and scales with the cell, so similar cells look the same in theirs. */
Frame FrameOfShape(const Shape *shape, const double diffusion[3]);

#endif
