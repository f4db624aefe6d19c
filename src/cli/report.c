/* The summary for a person. */
#include "report.h"

#include "console.h"

static double Number(const json_t *object, const char *key) {
  return json_number_value(json_object_get(object, key));
}

/* Any part of a summary, on one line. */
static void PrintValue(const json_t *value) {
  const char *key, *separator = "";
  json_t *item;
  size_t index;
  if (json_is_string(value)) (void)printf("%s", Shown(json_string_value(value)));
  if (json_is_number(value)) (void)printf("%.12g", json_number_value(value));
  if (json_is_null(value)) (void)printf("none");
  json_array_foreach(value, index, item) {
    (void)printf("%s", index ? ", " : "(");
    PrintValue(item);
    if (index + 1 == json_array_size(value)) (void)printf(")");
  }
  json_object_foreach((json_t *)value, key, item) {
    (void)printf("%s%s ", separator, Shown(key));
    PrintValue(item);
    separator = ", ";
  }
}

static void PrintLine(const char *heading, const json_t *value) {
  if (!value) return;
  Heading(heading);
  PrintValue(value);
  (void)printf("\n");
}

/* One line for each entry of an object, with the names in a column. */
static void PrintTable(const char *heading, json_t *table, void (*printRow)(const json_t *)) {
  const char *name;
  json_t *value;
  int width = 0;
  size_t row = 0;
  json_object_foreach(table, name, value) width = PetscMax(width, ShownWidth(name));
  json_object_foreach(table, name, value) {
    if (row == MOST_ROWS) break;
    PrintRowName(row++ ? "" : heading, name, width);
    printRow(value);
    (void)printf("\n");
  }
  PrintOmitted(json_object_size(table), row);
}

static void PrintCondition(const json_t *condition) {
  const char *kind = json_string_value(json_object_get(condition, "kind"));
  const bool robin = SameName(kind, "robin");
  (void)printf("%s", SameName(kind, "dirichlet")   ? "u = "
                     : SameName(kind, "neumann")   ? "a du/dn = "
                     : SameName(kind, "conductor") ? "conductor, flux "
                     : SameName(kind, "terminal")  ? "terminal "
                     : robin                       ? "a du/dn = H (U - u), H = "
                                                   : kind);
  PrintValue(json_object_get(condition, "value"));
  if (robin) (void)printf(", U = ");
  PrintValue(json_object_get(condition, "ambient"));
  if (json_object_get(condition, "resistance")) (void)printf(", contact resistance ");
  PrintValue(json_object_get(condition, "resistance"));
}

static void PrintWorst(const json_t *worst) {
  (void)printf("%.4g in cell %.0f, at (%.9g, %.9g)", Number(worst, "value"), Number(worst, "cell"), Number(worst, "x"),
               Number(worst, "y"));
}

static void PrintMesh(const json_t *summary) {
  const json_t *periodic = json_object_get(summary, "periodic");
  const bool inX = json_is_true(json_array_get(periodic, 0)), inY = json_is_true(json_array_get(periodic, 1));
  PrintLine("Edges", json_object_get(summary, "edges"));
  PrintLine("Vertices", json_object_get(summary, "vertices"));
  if (inX || inY) (void)printf("%-12s%s\n", "Periodic", inX && inY ? "x,y" : inX ? "x" : "y");
  PrintTable("Regions", json_object_get(summary, "regions"), PrintValue);
  PrintTable("Labels", json_object_get(summary, "labels"), PrintValue);
  PrintTable("Worst", json_object_get(summary, "worst"), PrintWorst);
}

static void PrintFiles(const Options *options) {
  static const char *const outputs[] = {"output", "plot", "probe_output", "summary"};
  int count = 0;
  for (size_t k = 0; k < sizeof outputs / sizeof *outputs; k++) {
    const char *path = OptionsValue(options, outputs[k]);
    if (path) (void)printf("%s%s", count++ ? ", " : "Wrote       ", path);
  }
  if (count) (void)printf("\n");
}

static void PrintCosts(const json_t *summary) {
  json_t *seconds = json_object_get(summary, "seconds"), *time;
  const char *phase, *separator = ": ";
  Heading("Time");
  (void)printf("%.3f s", Number(seconds, "total"));
  json_object_foreach(seconds, phase, time) {
    if (SameName(phase, "total") || json_number_value(time) < 5e-4) continue;
    (void)printf("%s%s %.3f", separator, phase, json_number_value(time));
    separator = ", ";
  }
  const double ranks = Number(summary, "ranks");
  (void)printf("\n%-12s%.0f MB %s %.0f rank%s\n", "Memory", Number(summary, "peak_mb"),
               ranks == 1 ? "on" : "on the largest of", ranks, Plural(ranks));
}

PetscErrorCode ReportPrint(const Job *job) {
  const char *text = "{}";
  if (job->problem) PetscCall(LacunaProblemGetSummary(job->problem, &text));
  json_auto_t *problem = json_loads(text, 0, NULL);
  const double cells = Number(job->summary, "cells");
  Heading(job->options.command->hasMesh ? "Mesh" : "Result");
  (void)printf("%s: %.0f cell%s, area %.12g\n", Shown(job->options.input), cells, Plural(cells),
               Number(job->summary, "area"));
  PrintLine("Box", json_object_get(job->summary, "box"));
  ReportPrintDrawing(json_object_get(job->summary, "drawing"));
  if (!job->result) PrintMesh(job->summary);
  PrintTable("Regions", json_object_get(problem, "regions"), PrintValue);
  PrintTable("Labels", json_object_get(problem, "labels"), PrintCondition);
  if (job->result) PetscCall(ReportPrintNumbers(job, Number(problem, "degree"), Number(problem, "tol")));
  PrintFiles(&job->options);
  PrintCosts(job->summary);
  return ConsoleDeliver("");
}
