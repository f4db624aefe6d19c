/* Roots of functions of one variable. */
#ifndef LACUNA_GEOMETRY_ROOT_H
#define LACUNA_GEOMETRY_ROOT_H

typedef double RootFunction(double t, const void *context);

/* A root, to rounding, between a and b in [0, 1], where f takes the values fa and fb. If those have the same sign, the
 * end at which f is smaller. */
double RootBetween(RootFunction *f, const void *context, double a, double fa, double b, double fb);

#endif
