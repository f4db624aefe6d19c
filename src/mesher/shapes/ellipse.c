#include "mesher/shapes/ellipse.h"

/* Each keeps two thirds of the interval, and the maximum's error is the square of what is left. */
enum { CONTACT_NARROWINGS = 70 };

ListedEllipse EllipseOfDisc(Disc disc, Elongation elongation) {
  return (ListedEllipse){disc, elongation, cexp(I * fmod(elongation.degrees, 360) * (PETSC_PI / 180))};
}

/* The square of the ellipse's reach from its centre along a unit vector. */
static double SquaredReach(const ListedEllipse *ellipse, Point direction) {
  const Point local = ellipse->disc.radius * direction * conj(ellipse->axis);
  const Point stretched = PointAt(creal(local), ellipse->elongation.ratio * cimag(local));
  return Dot(stretched, stretched);
}

Box EllipseBounds(const ListedEllipse *ellipse) {
  const Point reach = PointAt(sqrt(SquaredReach(ellipse, 1)), sqrt(SquaredReach(ellipse, I)));
  return (Box){ellipse->disc.centre - reach, ellipse->disc.centre + reach};
}

bool EllipseHolds(const ListedEllipse *ellipse, Point point) {
  const Point local = (point - ellipse->disc.centre) * conj(ellipse->axis);
  return hypot(creal(local), cimag(local) / ellipse->elongation.ratio) < ellipse->disc.radius;
}

/* Perram and Wertheim's contact function is s (1 - s) d^T ((1 - s) A + s B)^-1 d, where d joins the centres and the
 * matrices have the squared semi-axes as eigenvalues. It is concave, and its maximum is the square of the scale.
 * In two dimensions, d^T M^-1 d = n^T M n / det M for the normal n = i d. */
static double ContactFunction(const ListedEllipse *a, const ListedEllipse *b, double s) {
  const Point normal = I * (b->disc.centre - a->disc.centre);
  const double first = a->disc.radius * a->disc.radius, second = b->disc.radius * b->disc.radius;
  const double p = first * a->elongation.ratio, q = second * b->elongation.ratio;
  const double mixed = first * SquaredReach(b, I * a->axis) + p * a->elongation.ratio * SquaredReach(b, a->axis);
  return s * (1 - s) * ((1 - s) * SquaredReach(a, normal) + s * SquaredReach(b, normal)) /
         ((1 - s) * (1 - s) * p * p + s * (1 - s) * mixed + s * s * q * q);
}

double EllipsesContactScale(const ListedEllipse *a, const ListedEllipse *b) {
  if (a->elongation.ratio == 1 && b->elongation.ratio == 1)
    return Length(b->disc.centre - a->disc.centre) / (a->disc.radius + b->disc.radius);
  double low = 0, high = 1;
  for (int k = 0; k < CONTACT_NARROWINGS; k++) {
    const double third = (high - low) / 3;
    if (ContactFunction(a, b, low + third) > ContactFunction(a, b, high - third))
      high -= third;
    else
      low += third;
  }
  return sqrt(ContactFunction(a, b, (low + high) / 2));
}

/* An ellipse's reach in three directions decides it. */
double EllipsesMismatch(const ListedEllipse *a, const ListedEllipse *b) {
  double most = 0;
  for (int k = 0; k < 3; k++) {
    const Point direction = a->axis * cexp(I * k * PETSC_PI / 4);
    most = fmax(most, fabs(sqrt(SquaredReach(a, direction)) - sqrt(SquaredReach(b, direction))));
  }
  return most / (a->disc.radius * sqrt(a->elongation.ratio));
}
