/* What the parts of the report share: a heading at the left of each line, and the facts beside it. */
#ifndef LACUNA_CLI_REPORT_H
#define LACUNA_CLI_REPORT_H

#include "../base/printable.h"
#include "job.h"

enum { MOST_ROWS = 24, LONGEST_TEXT = 4096 };

/* The space, the accuracy and the numbers of the job's result. `degree` and `tolerance` are 0 if they are not known. */
PetscErrorCode ReportPrintNumbers(const Job *job, double degree, double tolerance);

/* Lasts until the next call. */
static inline const char *Shown(const char *text) {
  static char copy[LONGEST_TEXT];
  return CopyPrintable(text, false, sizeof copy, copy);
}

/* In characters, of UTF-8 text. */
static inline int ShownWidth(const char *text) {
  int width = 0;
  for (text = Shown(text); *text; text++) width += (*text & 0xC0) != 0x80;
  return width;
}

static inline void Heading(const char *text) {
  (void)printf("%-11s ", text);
}

static inline void PrintRowName(const char *heading, const char *name, int width) {
  const int padding = width - ShownWidth(name);
  Heading(heading);
  (void)printf("%s%*s  ", Shown(name), padding, "");
}

static inline void PrintOmitted(size_t count, size_t shown) {
  if (count > shown) (void)printf("%12s... and %zu more\n", "", count - shown);
}

static inline const char *Plural(double count) {
  return count == 1 ? "" : "s";
}

#endif
