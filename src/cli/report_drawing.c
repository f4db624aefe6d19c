/* The lines of the report that say what was done to a drawing. */
#include "job.h"

static double NumberOf(const json_t *object, const char *key) {
  return json_number_value(json_object_get(object, key));
}

static void PrintMending(const json_t *drawing, const char *key, const char *what, const char *sizeKey,
                         const char **heading) {
  const json_t *mending = json_object_get(drawing, key);
  if (NumberOf(mending, "count") == 0) return;
  (void)printf("%-12s%s: %.0f, the %s %.2g at (%.7g, %.7g)\n", *heading, what, NumberOf(mending, "count"), sizeKey,
               NumberOf(mending, sizeKey), NumberOf(mending, "x"), NumberOf(mending, "y"));
  *heading = "";
}

void ReportPrintDrawing(const json_t *drawing) {
  if (!drawing) return;
  const json_t *size = json_object_get(drawing, "size");
  const char *unit = json_string_value(json_object_get(drawing, "unit")), *heading = "Mended", *kind;
  const double pieces = NumberOf(drawing, "pieces"), holes = NumberOf(drawing, "holes");
  (void)printf("%-12s%.7g by %.7g, %.0f piece%s, %.0f hole%s; the file declares %s%s\n", "Drawing",
               json_number_value(json_array_get(size, 0)), json_number_value(json_array_get(size, 1)), pieces,
               pieces == 1 ? "" : "s", holes, holes == 1 ? "" : "s", unit ? unit : "no unit",
               json_is_true(json_object_get(drawing, "from_hatches")) ? ", and has nothing but hatching" : "");
  PrintMending(drawing, "gaps", "gaps closed", "widest", &heading);
  PrintMending(drawing, "repeats", "repeats merged", "longest", &heading);
  PrintMending(drawing, "cusps", "cusps cut off", "widest", &heading);
  json_t *leftOut = json_object_get(drawing, "left_out"), *count;
  heading = "Left out    ";
  json_object_foreach(leftOut, kind, count) {
    (void)printf("%s%s %.0f", heading, kind, json_number_value(count));
    heading = ", ";
  }
  if (json_object_size(leftOut)) (void)printf("\n");
}
