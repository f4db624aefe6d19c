#include "io/summary.h"

#include <jansson.h>

/* JSON has no infinity. */
static json_t *WriteNumber(double value) {
  return isinf(value) ? json_null() : json_real(value);
}

static json_t *WriteList(int count, const double values[]) {
  json_t *list = json_array();
  for (int k = 0; k < count; k++) (void)json_array_append_new(list, WriteNumber(values[k]));
  return list;
}

static json_t *WriteQuantity(const Quantity *quantity, QuantityShape shape, const Names *labels) {
  if (shape == SHAPE_WHOLE_NUMBER) return json_integer((json_int_t)quantity->values[0]);
  if (shape == SHAPE_NUMBER) return WriteNumber(quantity->values[0]);
  if (shape == SHAPE_LIST) return WriteList(quantity->count, quantity->values);
  json_t *json = shape == SHAPE_SQUARE ? json_array() : json_object();
  for (int row = 0, side = QuantitySide(quantity); row < side && shape == SHAPE_SQUARE; row++)
    (void)json_array_append_new(json, WriteList(side, quantity->values + row * side));
  for (int label = 0; label < quantity->count && shape == SHAPE_BY_LABEL; label++)
    if (!isnan(quantity->values[label]))
      (void)json_object_set_new(json, labels->names[label], WriteNumber(quantity->values[label]));
  return json;
}

static void WriteNumbers(const Numbers *numbers, const Names *labels, json_t *object) {
  for (int kind = 0; kind < QUANTITY_COUNT; kind++)
    if (numbers->of[kind].values)
      (void)json_object_set_new(
          object, quantityTypes[kind].key,
          WriteQuantity(&numbers->of[kind], quantityTypes[kind].shape, QuantityLabels(kind, labels)));
}

PetscErrorCode LacunaResultGetSummary(LacunaResult result, const char **json) {
  PUBLIC_ENTRY;
  REQUIRE(result && json, "there is no result to summarise, or no place for its summary");
  if (!result->summaryText) {
    json_auto_t *summary = json_pack("{ss}", "version", result->version);
    WriteNumbers(&result->numbers, &result->mesh->labels, summary);
    if (result->drawing.pieces) (void)json_object_set_new(summary, "drawing", DrawingReportDescribe(&result->drawing));
    const Box box = result->mesh->box;
    const double corners[] = {creal(box.low), cimag(box.low), creal(box.high), cimag(box.high)};
    (void)json_object_set_new(summary, "box", WriteList(4, corners));
    json_auto_t *uncertainty = json_object();
    WriteNumbers(&result->uncertainties, &result->mesh->labels, uncertainty);
    if (json_object_size(uncertainty)) (void)json_object_set(summary, "uncertainty", uncertainty);
    const size_t style = JSON_INDENT(2) | JSON_REAL_PRECISION(17), size = json_dumpb(summary, NULL, 0, style);
    if (!size) return ErrorRaise(PETSC_ERR_MEM, "out of memory for the summary");
    PetscCall(PetscCalloc1(size + 1, &result->summaryText));
    (void)json_dumpb(summary, result->summaryText, size, style);
  }
  *json = result->summaryText;
  return 0;
}

static double ReadNumber(const json_t *json) {
  return json_is_null(json) ? INFINITY : json_is_number(json) ? json_number_value(json) : NAN;
}

static PetscErrorCode ReadQuantity(const json_t *json, QuantityShape shape, const Names *labels, Quantity *quantity) {
  const size_t side = json_array_size(json);
  for (size_t row = 0; row < side && shape == SHAPE_SQUARE; row++)
    if (json_array_size(json_array_get(json, row)) != side) return LACUNA_BAD_INPUT;
  quantity->count = shape == SHAPE_BY_LABEL ? labels->count
                    : shape == SHAPE_SQUARE ? (int)(side * side)
                    : shape == SHAPE_LIST   ? (int)side
                                            : 1;
  if (!side && (shape == SHAPE_SQUARE || shape == SHAPE_LIST)) return LACUNA_BAD_INPUT;
  PetscCall(PetscMalloc1(quantity->count + 1, &quantity->values));
  for (size_t k = 0; k < (size_t)quantity->count; k++) {
    quantity->values[k] = ReadNumber(shape == SHAPE_BY_LABEL ? json_object_get(json, labels->names[k])
                                     : shape == SHAPE_SQUARE ? json_array_get(json_array_get(json, k / side), k % side)
                                     : shape == SHAPE_LIST   ? json_array_get(json, k)
                                                             : json);
    if (isnan(quantity->values[k]) && shape != SHAPE_BY_LABEL) return LACUNA_BAD_INPUT;
  }
  return 0;
}

static PetscErrorCode ReadNumbers(const json_t *object, const Names *labels, Numbers *numbers) {
  for (int kind = 0; kind < QUANTITY_COUNT; kind++) {
    const json_t *json = json_object_get(object, quantityTypes[kind].key);
    if (json)
      PetscCall(ReadQuantity(json, quantityTypes[kind].shape, QuantityLabels(kind, labels), &numbers->of[kind]));
  }
  return 0;
}

PetscErrorCode SummaryRead(const char *text, LacunaResult result) {
  json_auto_t *summary = json_loads(text, 0, NULL);
  if (!json_is_object(summary)) return LACUNA_BAD_INPUT;
  const char *version = json_string_value(json_object_get(summary, "version"));
  if (version) (void)snprintf(result->version, sizeof result->version, "%s", version);
  PetscCall(ReadNumbers(json_object_get(summary, "uncertainty"), &result->mesh->labels, &result->uncertainties));
  return ReadNumbers(summary, &result->mesh->labels, &result->numbers);
}
