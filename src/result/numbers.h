/* The numbers that a command reports. */
#ifndef LACUNA_RESULT_NUMBERS_H
#define LACUNA_RESULT_NUMBERS_H

#include "mesh/mesh.h"

/* In the order of the summary. */
typedef enum {
  QUANTITY_RANKS,
  QUANTITY_CELLS,
  QUANTITY_SOLVED_CELLS,
  QUANTITY_AREA,
  QUANTITY_DOFS,
  QUANTITY_UNKNOWNS,
  QUANTITY_ITERATIONS,
  QUANTITY_ENERGY,
  QUANTITY_INTEGRAL,
  QUANTITY_FLUX,
  QUANTITY_POTENTIAL,
  QUANTITY_EFFECTIVE,
  QUANTITY_CONDUCTANCE,
  QUANTITY_TORSION,
  QUANTITY_EIGENVALUES,
  QUANTITY_ESTIMATE,
  QUANTITY_SCALE,
  QUANTITY_COUNT
} QuantityKind;

/* The entries of QUANTITY_SCALE; see adapt/error_scales.h. */
typedef enum { SCALE_U, SCALE_GRADIENT, SCALE_INTEGRAL, SCALE_FLUX, SCALE_COUNT } ScaleKind;

typedef enum {
  SHAPE_WHOLE_NUMBER,
  SHAPE_NUMBER,
  SHAPE_LIST,
  SHAPE_SQUARE,   /* a matrix, by rows */
  SHAPE_BY_LABEL, /* one value for each of its QuantityLabels; NaN where it has none */
} QuantityShape;

typedef struct {
  const char *key; /* in the summary */
  QuantityShape shape;
  bool approximate; /* it has an error that depends on the space */
} QuantityType;

extern const QuantityType quantityTypes[QUANTITY_COUNT];

/* Those of the mesh, unless the quantity has its own. */
const Names *QuantityLabels(int kind, const Names *meshLabels);

/* No values if the command does not report it. An infinite value is one that is truly so. */
typedef struct {
  int count;
  double *values;
} Quantity;

/* The same on every rank. Start from {0}. */
typedef struct {
  Quantity of[QUANTITY_COUNT];
} Numbers;

/* Copies the values. Fails if one is not finite, other than the NaN of a label with none. */
PetscErrorCode NumbersSet(Numbers *numbers, QuantityKind kind, int count, const double values[]);
PetscErrorCode NumbersSetOne(Numbers *numbers, QuantityKind kind, double value);
void NumbersDestroy(Numbers *numbers);

/* The side of a square matrix. */
static inline int QuantitySide(const Quantity *quantity) {
  return (int)lround(sqrt(quantity->count));
}

#endif
