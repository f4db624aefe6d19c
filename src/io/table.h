/* Tables of numbers as people save them. The delimiter, header, title and decimal mark are detected.
 *
 *   SCOPED_BY(TableDestroy) Table table = {0};
 *   TableOpen(path, (const char *const[]){"x", "y", NULL}, &table);
 *   if (table.headerLine) TableFindColumn(&table, (const char *const[]){"x", NULL}, &column);
 *   while (TableNextRow(&table, &found), found) TableReal(&table, column, "x", &x);
 */
#ifndef LACUNA_IO_TABLE_H
#define LACUNA_IO_TABLE_H

#include "io/table_row.h"

typedef struct {
  Text text;       /* text.line is the line of the current row */
  long headerLine; /* 0 if there is no header */
  int columnCount; /* of the header, or else of the first row; 0 if there is neither */
  size_t rowBound; /* there are at most this many rows */
  TableRow header, row;
  char delimiter;
  bool needsFullRows; /* a short row may mean that a name of two words has shifted the known columns */
  bool surveyedAll;   /* the search for the start reached the end of the text */
  DecimalMarks marks;
  TableField unit; /* of the columns found so far */
} Table;

/* `names`, ended by NULL, are all column names that the caller knows. They tell a header from a title. */
PetscErrorCode TableOpen(const char *path, const char *const names[], Table *table);
void TableDestroy(Table *table);

/* The two halves of TableOpen, from {0}. A table that has found its start in the top of a file may take a later part.
 */
void TableTakeText(Table *table, Text *text);
PetscErrorCode TableFindStart(Table *table, const char *const names[]);

/* The column that has one of `names`, or -1. Case, a unit in brackets, and _ against a space do not matter. Refuses
 * two such columns, and a unit other than that of a column found earlier. */
PetscErrorCode TableFindColumn(Table *table, const char *const names[], int *column);

/* Passes comments and empty rows. Refuses a row with more values than there are columns. */
PetscErrorCode TableNextRow(Table *table, bool *found);

/* A value of the current row, without blanks and quotes; "" if it has none. Valid as long as the table. */
const char *TableText(const Table *table, int column);
/* `what` completes "expected a number for". */
PetscErrorCode TableReal(Table *table, int column, const char *what, double *value);

#endif
