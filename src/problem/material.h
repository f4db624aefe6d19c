/* The coefficients and the source of one region. */
#ifndef LACUNA_PROBLEM_MATERIAL_H
#define LACUNA_PROBLEM_MATERIAL_H

#include "problem/datum.h"

typedef struct {
  /* Where they vary, a region's material has the identity and 0 here, and a cell's has typical values. */
  double diffusion[3]; /* xx, xy, yy */
  double reaction;
  Datum source;
  int varyingEntries; /* of the diffusion: 0 if it is constant, 1 for a scalar, 3 for a tensor */
  Datum entries[3], varyingReaction;
  bool inverted; /* the diffusion is that tensor over its determinant */
} Material;

static inline bool MaterialVaries(const Material *material) {
  return material->varyingEntries || DatumVaries(&material->varyingReaction);
}

static inline bool MaterialReacts(const Material *material) {
  return material->reaction != 0 || DatumVaries(&material->varyingReaction);
}

/* By ratios, since xx yy - xy^2 may overflow or underflow. */
static inline bool IsPositiveDefinite(const double a[3]) {
  return a[0] > 0 && a[2] > 0 && (a[1] / a[0]) * (a[1] / a[2]) < 1;
}

typedef struct {
  double diffusion[3], reaction;
} MaterialValue;

/* Refuses, with the position, a diffusion that is not positive, a negative reaction, and what is not finite. */
PetscErrorCode MaterialEvaluate(const Material *material, LacunaMesh mesh, int count, const Point points[],
                                MaterialValue values[]);

/* The point at parameter t of a side, moved into the cell by this share of the side's length. */
Point SidePointInside(LacunaMesh mesh, Side side, double t, double inset);

/* The diffusion just inside a cell, so that one that jumps along the side has the cell's own value. */
PetscErrorCode MaterialBeside(const Material *material, LacunaMesh mesh, Side side, double t, MaterialValue *value);

/* The material with its mean along the cell's boundary as the typical values. */
PetscErrorCode MaterialOnCell(const Material *material, LacunaMesh mesh, PetscInt cell, Material *typical);

#endif
