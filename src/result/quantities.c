/* A result's numbers, for a caller who does not know their keys beforehand. */
#include "result/result.h"

PetscErrorCode LacunaResultGetQuantity(LacunaResult result, PetscInt index, const char **key, PetscInt *rows,
                                       PetscInt *columns, const double **values, const char *const **labels) {
  PUBLIC_ENTRY;
  REQUIRE(result && key && rows && columns && values && labels,
          "reading a quantity needs a result, and a place for each output");
  *key = NULL;
  for (int kind = 0; kind < QUANTITY_COUNT && !*key; kind++) {
    const Quantity *quantity = &result->numbers.of[kind];
    const QuantityType *type = &quantityTypes[kind];
    if (!type->approximate || !quantity->values || index-- != 0) continue;
    *key = type->key;
    *columns = type->shape == SHAPE_SQUARE ? QuantitySide(quantity) : 1;
    *rows = type->shape == SHAPE_SQUARE ? *columns : quantity->count;
    *values = quantity->values;
    *labels = type->shape == SHAPE_BY_LABEL ? (const char *const *)result->mesh->labels.names : NULL;
  }
  return 0;
}
