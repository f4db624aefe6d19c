/* The summary for a person: a heading at the left of each line, and the facts beside it. */
#include "job.h"

#include "../base/printable.h"
#include "console.h"

enum { MOST_ROWS = 24, LONGEST_TEXT = 4096 };

/* Lasts until the next call. */
static const char *Shown(const char *text) {
  static char copy[LONGEST_TEXT];
  return CopyPrintable(text, false, sizeof copy, copy);
}

static void Heading(const char *text) {
  (void)printf("%-12s", text);
}

static double Number(const json_t *object, const char *key) {
  return json_number_value(json_object_get(object, key));
}

static const char *Plural(double count) {
  return count == 1 ? "" : "s";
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

static void PrintOmitted(size_t count, size_t shown) {
  if (count > shown) (void)printf("%12s... and %zu more\n", "", count - shown);
}

/* In characters, of UTF-8 text. */
static int Width(const char *text) {
  int width = 0;
  for (; *text; text++) width += (*text & 0xC0) != 0x80;
  return width;
}

/* One line for each entry of an object, with the names in a column. */
static void PrintTable(const char *heading, json_t *table, void (*printRow)(const json_t *)) {
  const char *name;
  json_t *value;
  int width = 0;
  size_t row = 0;
  json_object_foreach(table, name, value) width = PetscMax(width, Width(Shown(name)));
  json_object_foreach(table, name, value) {
    if (row == MOST_ROWS) break;
    Heading(row++ ? "" : heading);
    const char *shown = Shown(name);
    (void)printf("%s%*s  ", shown, width - Width(shown), "");
    printRow(value);
    (void)printf("\n");
  }
  PrintOmitted(json_object_size(table), row);
}

static void PrintCondition(const json_t *condition) {
  const char *kind = json_string_value(json_object_get(condition, "kind"));
  const bool robin = SameName(kind, "robin");
  (void)printf("%s", SameName(kind, "dirichlet") ? "u = "
                     : SameName(kind, "neumann") ? "a du/dn = "
                     : robin                     ? "a du/dn = H (U - u), H = "
                                                 : kind);
  PrintValue(json_object_get(condition, "value"));
  if (robin) (void)printf(", U = ");
  PrintValue(json_object_get(condition, "ambient"));
}

static void PrintList(const char *heading, const json_t *list, size_t most) {
  for (size_t k = 0; k < json_array_size(list) && k < most; k++) PrintLine(k ? "" : heading, json_array_get(list, k));
  PrintOmitted(json_array_size(list), most);
}

static void PrintSpace(const json_t *summary, const json_t *problem) {
  if (!json_object_get(summary, "dofs")) return;
  Heading("Space");
  if (Number(problem, "degree") > 0) (void)printf("degree %.0f, ", Number(problem, "degree"));
  (void)printf("%.0f functions, %.0f unknown%s, %.0f iteration%s\n", Number(summary, "dofs"),
               Number(summary, "unknowns"), Plural(Number(summary, "unknowns")), Number(summary, "iterations"),
               Plural(Number(summary, "iterations")));
  if (!json_object_get(summary, "estimate")) return;
  Heading("Accuracy");
  (void)printf("squared energy-norm error about %.2g of the energy", Number(summary, "estimate"));
  if (Number(problem, "tol") > 0) (void)printf(" (-tol %g)", Number(problem, "tol"));
  (void)printf("\n");
}

static void PrintProbes(const json_t *probes, size_t most) {
  for (size_t k = 0; k < json_array_size(probes) && k < most; k++) {
    const json_t *probe = json_array_get(probes, k);
    Heading(k ? "" : "Probes");
    (void)printf("u(%.12g, %.12g)", Number(probe, "x"), Number(probe, "y"));
    if (json_is_null(json_object_get(probe, "u"))) {
      (void)printf(" is outside the domain\n");
      continue;
    }
    (void)printf(" = %.12g, gradient ", Number(probe, "u"));
    PrintValue(json_object_get(probe, "grad"));
    (void)printf("\n");
  }
  PrintOmitted(json_array_size(probes), most);
}

static void PrintResult(const Job *job, const json_t *problem) {
  const json_t *summary = job->summary, *error = json_object_get(summary, "error");
  /* Long lists are cut short only where the summary has them in full. */
  const size_t most = OptionsFind(&job->options, "summary") ? MOST_ROWS : SIZE_MAX;
  PrintTable("Regions", json_object_get(problem, "regions"), PrintValue);
  PrintTable("Labels", json_object_get(problem, "labels"), PrintCondition);
  PrintSpace(summary, problem);
  PrintLine("Energy", json_object_get(summary, "energy"));
  PrintLine("Integral", json_object_get(summary, "integral"));
  PrintTable("Flux", json_object_get(summary, "flux"), PrintValue);
  PrintList("Effective", json_object_get(summary, "effective"), most);
  PrintList("Eigenvalues", json_object_get(summary, "eigenvalues"), most);
  PrintProbes(json_object_get(summary, "probes"), most);
  if (error) (void)printf("%-12s%.6g in L2, %.6g in H1\n", "Error", Number(error, "l2"), Number(error, "h1"));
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
  PrintLine("Box", json_object_get(summary, "box"));
  if (inX || inY) (void)printf("%-12s%s\n", "Periodic", inX && inY ? "x,y" : inX ? "x" : "y");
  PrintTable("Regions", json_object_get(summary, "regions"), PrintValue);
  PrintTable("Labels", json_object_get(summary, "labels"), PrintValue);
  PrintTable("Worst", json_object_get(summary, "worst"), PrintWorst);
}

static void PrintFiles(const Options *options) {
  static const char *const outputs[] = {"output", "plot", "summary"};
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
  ReportPrintDrawing(json_object_get(job->summary, "drawing"));
  if (!job->options.command->hasResult)
    PrintMesh(job->summary);
  else
    PrintResult(job, problem);
  PrintFiles(&job->options);
  PrintCosts(job->summary);
  return ConsoleDeliver("");
}
