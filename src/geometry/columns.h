/* The vertical lines across a trapezoid, on which area rules put their points. Private to this folder. */
#ifndef LACUNA_GEOMETRY_COLUMNS_H
#define LACUNA_GEOMETRY_COLUMNS_H

#include "geometry/trapezoids.h"

typedef struct {
  int leader; /* the rail whose parameter places the columns */
  double length, height, area;
} TrapezoidSize;

typedef struct {
  double x, low, high, width;
} RuleColumn;

/* At a share of the leader's parameter. The width is dx / d share. */
RuleColumn ColumnAt(const Trapezoids *trapezoids, const Trapezoid *trapezoid, int leader, double share);

/* Rough measures. The leader is the curved rail on which x comes closest to standing still. */
TrapezoidSize SurveyTrapezoid(const Trapezoids *trapezoids, const Trapezoid *trapezoid);

#endif
