/* Any text is either refused before muparser sees it, or gives an expression that can also be reversed. */
#include "geometry/expression.h"

#include <stdint.h>

int LLVMFuzzerInitialize(int *argc, char ***argv) {
  (void)argc, (void)argv;
  if (PetscInitializeNoArguments() || PetscPopSignalHandler() || !ErrorGuardBegin()) abort();
  return 0;
}

static bool Accepts(const char *text, const char *variables) {
  SCOPED_BY(ExpressionDestroy) Expression expression = NULL;
  const PetscErrorCode code = ExpressionCreate(text, variables, &expression);
  if (code && (code != LACUNA_BAD_INPUT || strncmp(LacunaErrorMessage(), "cannot read", 11) == 0)) abort();
  if (!code) (void)ExpressionEvaluate(0.3, -1.7, expression);
  return !code;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED char *text = NULL, *reversed = NULL;
  if (PetscCalloc1(size + 1, &text)) abort();
  if (size) memcpy(text, data, size);
  (void)Accepts(text, "xy");
  if (Accepts(text, "t") && size < EXPRESSION_MAX_NESTING)
    if (ExpressionReverse(text, &reversed) || !Accepts(reversed, "t")) abort();
  return 0;
}
