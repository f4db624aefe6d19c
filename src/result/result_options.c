/* The options of a result. */
#include "result/result.h"

#include "base/spelling.h"

#include <limits.h>
#include <strings.h>

enum { SMALLEST_PLOT = 200, LARGEST_PLOT = 8000, FINEST_RESOLUTION = 1000 };

const char *const plotFieldNames[PLOT_COUNT] = {"u", "gradient", "regions", "labels", "partition", "degree"};

PetscErrorCode PlotFieldParse(const char *name, PlotField *field) {
  for (int k = 0; k < PLOT_COUNT; k++)
    if (strcasecmp(name, plotFieldNames[k]) == 0) {
      *field = (PlotField)k;
      return 0;
    }
  REFUSE("-plot_field must be u, gradient, regions, labels, partition or degree, not \"%s\"", name);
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

static PetscErrorCode RefuseOption(const char *name) {
  static const char *const known[] = {"mode", "plot_field", "plot_size", "resolution"};
  const char *nearest = NearestName(name, sizeof known / sizeof *known, known);
  REQUIRE(!nearest, "a result has no option -%s; did you mean -%s?", name, nearest);
  REFUSE("a result has no option -%s; it has -mode, -plot_field, -plot_size and -resolution", name);
}

PetscErrorCode LacunaResultSet(LacunaResult result, const char *name, const char *value) {
  PUBLIC_ENTRY;
  REQUIRE(name && value, "an option needs a name and a value");
  ResultOptions options = result ? result->options : (ResultOptions){0};
  if (strcasecmp(name, "mode") == 0)
    PetscCall(ParseMode(value, result, &options.mode));
  else if (strcasecmp(name, "plot_field") == 0)
    PetscCall(PlotFieldParse(value, &options.plotField));
  else if (strcasecmp(name, "plot_size") == 0)
    PetscCall(PlotSizeParse(value, options.plotSize));
  else if (strcasecmp(name, "resolution") == 0)
    PetscCall(ParseResolution(value, &options.resolution));
  else
    return RefuseOption(name);
  if (result) result->options = options;
  return 0;
}
