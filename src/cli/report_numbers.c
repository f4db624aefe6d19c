/* The numbers of a result, each with the digits that its accuracy supports. */
#include "report.h"

#include "digits.h"
#include <ctype.h>

enum { PATH_SIZE = 512 };

/* The estimate is a likely value, a third of the cautious one that -tol is checked against. */
static const double caution = 3;

typedef struct {
  const char *key;
  PetscInt rows, columns;
  const double *values;
  const char *const *labels;
} ReportedQuantity;

/* NaN if the result has none. */
static double NumberAt(LacunaResult result, const char *path) {
  double value;
  return LacunaResultGetReal(result, path, &value) == 0 ? value : NAN;
}

static void PrintSpace(const Job *job, double degree, double tolerance) {
  LacunaResult result = job->result;
  const double unknowns = NumberAt(result, "unknowns"), iterations = NumberAt(result, "iterations");
  Heading("Space");
  if (degree > 0) (void)printf("degree %.0f, ", degree);
  if (NumberAt(result, "solved_cells") > NumberAt(result, "cells"))
    (void)printf("cut into %.0f cells, ", NumberAt(result, "solved_cells"));
  (void)printf("%.0f functions, %.0f unknown%s, %.0f iteration%s\n", NumberAt(result, "dofs"), unknowns,
               Plural(unknowns), iterations, Plural(iterations));
  if (isnan(NumberAt(result, "estimate"))) return;
  Heading("Accuracy");
  if (json_object_get(job->summary, "uncertainty")) {
    (void)printf("the digits shown are those on which two unrelated solves agree\n");
    return;
  }
  (void)printf("squared energy-norm error about %.2g of the energy", NumberAt(result, "estimate"));
  if (tolerance > 0) (void)printf(" (-tol %g)", tolerance);
  (void)printf("\n");
}

/* These are energies, whose error is of the order of the squared error in the energy norm. Any other number may have
 * an error of the order of that norm itself. */
static bool IsEnergy(const char *key) {
  static const char *const energies[] = {"energy", "effective", "eigenvalues", "conductance", "torsion"};
  for (size_t k = 0; k < sizeof energies / sizeof *energies; k++)
    if (strcmp(key, energies[k]) == 0) return true;
  return false;
}

/* What the error of a number of this kind is in proportion to: the largest, or the result's scale if they all cancel.
 */
static double ScaleOf(LacunaResult result, const char *key, double largest) {
  char path[PATH_SIZE];
  (void)snprintf(path, sizeof path, "scale.%s", SameName(key, "potential") ? "u" : key);
  return fmax(largest, NumberAt(result, path));
}

/* The uncertainty of an entry if the result has one, or else what the estimate implies; NaN with neither. */
static double ErrorOf(LacunaResult result, const ReportedQuantity *quantity, double largest, int row, int column) {
  char path[PATH_SIZE];
  const int length = snprintf(path, sizeof path, "uncertainty.%s", quantity->key);
  double error = NumberAt(result, path);
  if (quantity->labels)
    (void)snprintf(path + length, sizeof path - (size_t)length, ".%s", quantity->labels[row]);
  else
    (void)snprintf(path + length, sizeof path - (size_t)length, quantity->columns > 1 ? ".%d.%d" : ".%d", row, column);
  if (isnan(error)) error = NumberAt(result, path);
  if (!isnan(error)) return error;
  const double estimate = NumberAt(result, "estimate");
  if (!IsEnergy(quantity->key)) return sqrt(estimate) * ScaleOf(result, quantity->key, largest);
  return caution * estimate * (quantity->columns > 1 ? largest : fabs(quantity->values[row]));
}

static void PrintRow(LacunaResult result, const ReportedQuantity *quantity, double largest, int row) {
  char text[DIGITS_TEXT_SIZE];
  const bool bracketed = quantity->columns > 1;
  for (int column = 0; column < quantity->columns; column++)
    (void)printf("%s%s",
                 column      ? ", "
                 : bracketed ? "("
                             : "",
                 FormatDigits(quantity->values[row * quantity->columns + column],
                              ErrorOf(result, quantity, largest, row, column), text));
  (void)printf(bracketed ? ")\n" : "\n");
}

static void PrintQuantity(LacunaResult result, const ReportedQuantity *quantity, size_t most) {
  char heading[PATH_SIZE];
  (void)snprintf(heading, sizeof heading, "%c%s", toupper(*quantity->key), quantity->key + 1);
  double largest = 0;
  int width = 0;
  for (PetscInt k = 0; k < quantity->rows * quantity->columns; k++) {
    if (isfinite(quantity->values[k])) largest = fmax(largest, fabs(quantity->values[k]));
    if (quantity->labels && !isnan(quantity->values[k])) width = PetscMax(width, ShownWidth(quantity->labels[k]));
  }
  if (quantity->labels) most = MOST_ROWS;
  size_t count = 0;
  for (int row = 0; row < quantity->rows; row++) {
    if (isnan(quantity->values[row * quantity->columns]) || count++ >= most) continue;
    if (quantity->labels)
      PrintRowName(heading, quantity->labels[row], width);
    else
      Heading(heading);
    *heading = '\0';
    PrintRow(result, quantity, largest, row);
  }
  PrintOmitted(count, most);
}

/* Part 0 is u, and 1 and 2 are the gradient. NaN where it has no value. */
static double ProbePart(const json_t *probe, int part) {
  const json_t *number =
      part ? json_array_get(json_object_get(probe, "grad"), (size_t)part - 1) : json_object_get(probe, "u");
  return json_is_number(number) ? json_number_value(number) : NAN;
}

/* The program adds the probes, and their uncertainties, to the summary itself. */
static void PrintProbes(const Job *job, size_t most) {
  const json_t *probes = json_object_get(job->summary, "probes");
  const json_t *uncertainties = json_object_get(json_object_get(job->summary, "uncertainty"), "probes");
  const double relativeError = sqrt(NumberAt(job->result, "estimate"));
  double largestValue = ScaleOf(job->result, "u", 0), largestSlope = ScaleOf(job->result, "grad", 0);
  for (size_t k = 0; k < json_array_size(probes); k++) {
    const json_t *probe = json_array_get(probes, k);
    largestValue = fmax(largestValue, fabs(ProbePart(probe, 0)));
    largestSlope = fmax(largestSlope, hypot(ProbePart(probe, 1), ProbePart(probe, 2)));
  }
  for (size_t k = 0; k < json_array_size(probes) && k < most; k++) {
    const json_t *probe = json_array_get(probes, k);
    const bool stress = json_object_get(probe, "stress");
    char texts[3][DIGITS_TEXT_SIZE];
    for (int part = 0; part < 3; part++) {
      const double known = ProbePart(json_array_get(uncertainties, k), part);
      (void)FormatDigits((stress && part == 1 ? -1 : 1) * ProbePart(probe, part),
                         isnan(known) ? relativeError * (part ? largestSlope : largestValue) : known, texts[part]);
    }
    Heading(k ? "" : "Probes");
    (void)printf("u(%.12g, %.12g)", json_number_value(json_object_get(probe, "x")),
                 json_number_value(json_object_get(probe, "y")));
    if (isnan(ProbePart(probe, 0)))
      (void)printf(" is outside the domain\n");
    else if (isnan(ProbePart(probe, 1)))
      (void)printf(" = %s, gradient none\n", texts[0]);
    else if (stress)
      (void)printf(" = %s, stress (%s, %s)\n", texts[0], texts[2], texts[1]);
    else
      (void)printf(" = %s, gradient (%s, %s)\n", texts[0], texts[1], texts[2]);
  }
  PrintOmitted(json_array_size(probes), most);
}

PetscErrorCode ReportPrintNumbers(const Job *job, double degree, double tolerance) {
  /* Long lists are cut short only where the summary has them in full. */
  const size_t most = OptionsFind(&job->options, "summary") ? MOST_ROWS : SIZE_MAX;
  if (!isnan(NumberAt(job->result, "dofs"))) PrintSpace(job, degree, tolerance);
  for (PetscInt index = 0;; index++) {
    ReportedQuantity next;
    PetscCall(
        LacunaResultGetQuantity(job->result, index, &next.key, &next.rows, &next.columns, &next.values, &next.labels));
    if (!next.key) break;
    PrintQuantity(job->result, &next, most);
  }
  PrintProbes(job, OptionsFind(&job->options, "probe_output") ? MOST_ROWS : most);
  const json_t *error = json_object_get(job->summary, "error");
  if (error)
    (void)printf("%-12s%.6g in L2, %.6g in H1\n", "Error", json_number_value(json_object_get(error, "l2")),
                 json_number_value(json_object_get(error, "h1")));
  return 0;
}
