#include "result/numbers.h"

const QuantityType quantityTypes[QUANTITY_COUNT] = {
    [QUANTITY_RANKS] = {"ranks", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_CELLS] = {"cells", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_SOLVED_CELLS] = {"solved_cells", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_AREA] = {"area", SHAPE_NUMBER, false},
    [QUANTITY_DOFS] = {"dofs", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_UNKNOWNS] = {"unknowns", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_ITERATIONS] = {"iterations", SHAPE_WHOLE_NUMBER, false},
    [QUANTITY_ENERGY] = {"energy", SHAPE_NUMBER, true},
    [QUANTITY_INTEGRAL] = {"integral", SHAPE_NUMBER, true},
    [QUANTITY_FLUX] = {"flux", SHAPE_BY_LABEL, true},
    [QUANTITY_POTENTIAL] = {"potential", SHAPE_BY_LABEL, true},
    [QUANTITY_EFFECTIVE] = {"effective", SHAPE_SQUARE, true},
    [QUANTITY_CONDUCTANCE] = {"conductance", SHAPE_SQUARE, true},
    [QUANTITY_TORSION] = {"torsion", SHAPE_NUMBER, true},
    [QUANTITY_EIGENVALUES] = {"eigenvalues", SHAPE_LIST, true},
    [QUANTITY_ESTIMATE] = {"estimate", SHAPE_NUMBER, false},
    [QUANTITY_SCALE] = {"scale", SHAPE_BY_LABEL, false},
};

const Names *QuantityLabels(int kind, const Names *meshLabels) {
  static char *names[SCALE_COUNT] = {
      [SCALE_U] = "u", [SCALE_GRADIENT] = "grad", [SCALE_INTEGRAL] = "integral", [SCALE_FLUX] = "flux"};
  static const Names scales = {.count = SCALE_COUNT, .names = names};
  return kind == QUANTITY_SCALE ? &scales : meshLabels;
}

PetscErrorCode NumbersSet(Numbers *numbers, QuantityKind kind, int count, const double values[]) {
  Quantity *quantity = &numbers->of[kind];
  for (int k = 0; k < count; k++)
    if (isinf(values[k]) || (isnan(values[k]) && quantityTypes[kind].shape != SHAPE_BY_LABEL))
      return ErrorRaise(LACUNA_NOT_CONVERGED, "the result's %s is not a finite number; are the data too large?",
                        quantityTypes[kind].key);
  PetscCall(PetscFree(quantity->values));
  PetscCall(PetscMalloc1(count + 1, &quantity->values));
  quantity->count = count;
  return PetscArraycpy(quantity->values, values, count);
}

PetscErrorCode NumbersSetOne(Numbers *numbers, QuantityKind kind, double value) {
  return NumbersSet(numbers, kind, 1, &value);
}

void NumbersDestroy(Numbers *numbers) {
  for (int kind = 0; kind < QUANTITY_COUNT; kind++) (void)PetscFree(numbers->of[kind].values);
  *numbers = (Numbers){0};
}
