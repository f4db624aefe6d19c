/* The options of a result. */
#include "result/result.h"

#include "options/value.h"

#include <limits.h>
#include <strings.h>

enum { SMALLEST_PLOT = 200, LARGEST_PLOT = 8000, FINEST_RESOLUTION = 1000 };

PetscErrorCode PlotFieldParse(const char *name, PlotField *field) {
  SCOPED_BY(OptionValueDestroy) OptionValue *value = NULL;
  PetscCall(OptionValueCreate(OWNER_RESULT, "plot_field", &value));
  PetscCall(OptionValueParse(value, name));
  *field = (PlotField)value->number;
  return 0;
}

/* Reads a whole number from `low` to `high`, and moves the cursor past it. */
static bool ReadWhole(const char **cursor, int low, int high, int *value) {
  char *end;
  const long number = strtol(*cursor, &end, 10);
  if (end == *cursor || number < low || number > high) return false;
  *value = (int)number;
  *cursor = end + strspn(end, " ");
  return true;
}

static PetscErrorCode ParseMode(const char *text, LacunaResult result, int *mode) {
  const char *cursor = text;
  int number;
  REQUIRE(ReadWhole(&cursor, 1, INT_MAX, &number) && !*cursor, "-mode must be a whole number from 1, not \"%s\"", text);
  REQUIRE(!result || number <= result->modeCount, "-mode is %d, but the result has only %d", number, result->modeCount);
  *mode = number - 1;
  return 0;
}

PetscErrorCode PlotSizeParse(const char *text, int size[2]) {
  const char *cursor = text;
  size[1] = 0;
  bool valid = ReadWhole(&cursor, SMALLEST_PLOT, LARGEST_PLOT, &size[0]);
  if (valid && (*cursor == ',' || *cursor == 'x')) {
    cursor++;
    valid = ReadWhole(&cursor, SMALLEST_PLOT, LARGEST_PLOT, &size[1]);
  }
  REQUIRE(valid && !*cursor, "-plot_size must be WIDTH or WIDTH,HEIGHT, from %d to %d pixels, not \"%s\"",
          SMALLEST_PLOT, LARGEST_PLOT, text);
  return 0;
}

static PetscErrorCode ParseResolution(const char *text, int *resolution) {
  const char *cursor = text;
  if (strcasecmp(text, "none") == 0)
    *resolution = 0;
  else if (strcasecmp(text, "auto") == 0)
    *resolution = RESOLUTION_AUTOMATIC;
  else
    REQUIRE(ReadWhole(&cursor, 0, FINEST_RESOLUTION, resolution) && !*cursor,
            "-resolution must be none, auto or a whole number up to %d, not \"%s\"", FINEST_RESOLUTION, text);
  return 0;
}

/* Most options need nothing here: the code that uses them reads them from the result's `given`. */
static PetscErrorCode Take(const OptionValue *value, LacunaResult result, ResultOptions *options) {
  if (OptionIs(value, "mode")) return ParseMode(value->text, result, &options->mode);
  if (OptionIs(value, "plot_size")) return PlotSizeParse(value->text, options->plotSize);
  if (OptionIs(value, "resolution")) return ParseResolution(value->text, &options->resolution);
  if (OptionIs(value, "plot_range"))
    REQUIRE(value->count == 2 && value->numbers[0] < value->numbers[1] &&
                isfinite(value->numbers[1] - value->numbers[0]),
            "-plot_range must be LOW,HIGH with LOW below HIGH, not \"%s\"", value->text);
  if (OptionIs(value, "plot_field")) options->plotField = (PlotField)value->number;
  return 0;
}

static PetscErrorCode Withdraw(LacunaResult result, const OptionValue *like) {
  OptionsWithdraw(&result->given, like);
  result->options = (ResultOptions){.resolution = RESOLUTION_AUTOMATIC};
  for (const OptionValue *value = result->given; value; value = value->next)
    PetscCall(Take(value, result, &result->options));
  return 0;
}

PetscErrorCode LacunaResultSet(LacunaResult result, const char *name, const char *value) {
  PUBLIC_ENTRY;
  REQUIRE(name && (value || result), "an option needs a name and a value");
  SCOPED_BY(OptionValueDestroy) OptionValue *parsed = NULL;
  PetscCall(OptionValueCreate(OWNER_RESULT, name, &parsed));
  if (!value) return Withdraw(result, parsed);
  PetscCall(OptionValueParse(parsed, value));
  ResultOptions options = result ? result->options : (ResultOptions){0};
  PetscCall(Take(parsed, result, &options));
  if (!result) return 0;
  result->options = options;
  OptionsAdopt(&result->given, &parsed);
  return 0;
}
