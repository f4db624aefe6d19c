/* Parts of the summary as tables for a spreadsheet. The caller frees the text, which is NULL if memory ran out. */
#ifndef LACUNA_CLI_CSV_H
#define LACUNA_CLI_CSV_H

#include <jansson.h>

/* One row for each number or text, named by its path, such as flux.left or effective.0.1. */
char *CsvOfSummary(json_t *summary);

/* One row for each entry of the summary's "probes". */
char *CsvOfProbes(json_t *probes);

#endif
