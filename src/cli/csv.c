#include "csv.h"

#include <float.h>
#include <stdbool.h>
#include <string.h>

/* The keys and indices that lead to a value, the last first. */
typedef struct SummaryPath {
  const char *key;
  const struct SummaryPath *parent;
} SummaryPath;

static void PrintInQuotes(FILE *stream, const char *text) {
  for (; *text; text++) (void)(*text == '"' ? fputs("\"\"", stream) : fputc(*text, stream));
}

static bool NeedsQuotes(const SummaryPath *path) {
  return path && (strpbrk(path->key, ",\"\r\n") || NeedsQuotes(path->parent));
}

static void PrintKeys(FILE *stream, const SummaryPath *path) {
  if (path->parent) {
    PrintKeys(stream, path->parent);
    (void)fputc('.', stream);
  }
  PrintInQuotes(stream, path->key);
}

static void PrintPath(FILE *stream, const SummaryPath *path) {
  if (NeedsQuotes(path)) (void)fputc('"', stream);
  PrintKeys(stream, path);
  if (NeedsQuotes(path)) (void)fputc('"', stream);
}

/* With no more digits than it takes to read the number back. */
static void PrintNumber(FILE *stream, double number) {
  char text[32];
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    (void)snprintf(text, sizeof text, "%.*g", digits, number);
    if (strtod(text, NULL) == number) break;
  }
  (void)fputs(text, stream);
}

/* Nothing for null. */
static void PrintEntry(FILE *stream, const json_t *value, char end) {
  if (json_is_number(value)) PrintNumber(stream, json_number_value(value));
  if (json_is_boolean(value)) (void)fputs(json_is_true(value) ? "true" : "false", stream);
  if (json_is_string(value)) PrintPath(stream, &(SummaryPath){json_string_value(value), NULL});
  (void)fputc(end, stream);
}

static void PrintRows(FILE *stream, const SummaryPath *path, json_t *value) {
  const char *key;
  size_t index;
  json_t *item;
  json_object_foreach(value, key, item) PrintRows(stream, &(SummaryPath){key, path}, item);
  json_array_foreach(value, index, item) {
    char number[32];
    (void)snprintf(number, sizeof number, "%zu", index);
    PrintRows(stream, &(SummaryPath){number, path}, item);
  }
  if (!path || json_is_object(value) || json_is_array(value)) return;
  PrintPath(stream, path);
  (void)fputc(',', stream);
  PrintEntry(stream, value, '\n');
}

static void PrintSummary(FILE *stream, json_t *summary) {
  (void)fputs("name,value\n", stream);
  PrintRows(stream, NULL, summary);
}

static void PrintProbeRows(FILE *stream, json_t *probes) {
  size_t index;
  json_t *probe;
  const bool stress = json_object_get(json_array_get(probes, 0), "stress");
  (void)fprintf(stream, "x,y,u,%s,path,distance\n", stress ? "stress_zx,stress_zy" : "du_dx,du_dy");
  json_array_foreach(probes, index, probe) {
    const json_t *gradient = json_object_get(probe, stress ? "stress" : "grad");
    const json_t *entries[] = {json_object_get(probe, "x"), json_object_get(probe, "y"),
                               json_object_get(probe, "u"), json_array_get(gradient, 0),
                               json_array_get(gradient, 1), json_object_get(probe, "path")};
    for (size_t k = 0; k < sizeof entries / sizeof(json_t *); k++) PrintEntry(stream, entries[k], ',');
    PrintEntry(stream, json_object_get(probe, "distance"), '\n');
  }
}

static char *Printed(void (*print)(FILE *, json_t *), json_t *value) {
  char *text = NULL;
  size_t size;
  FILE *stream = open_memstream(&text, &size);
  if (!stream) return NULL;
  print(stream, value);
  const bool failed = ferror(stream) != 0;
  if (fclose(stream) == 0 && !failed) return text;
  free(text);
  return NULL;
}

char *CsvOfSummary(json_t *summary) {
  return Printed(PrintSummary, summary);
}

char *CsvOfProbes(json_t *probes) {
  return Printed(PrintProbeRows, probes);
}
