/* One line of a table, split into fields. */
#ifndef LACUNA_IO_TABLE_ROW_H
#define LACUNA_IO_TABLE_ROW_H

#include "io/text.h"

enum { TABLE_MAX_COLUMNS = 1024 };

typedef struct {
  const char *start;
  size_t length;
} TableField;

typedef struct {
  int count;           /* up to the last field that is not empty */
  const char *problem; /* why the line could not be split, or NULL */
  TableField fields[TABLE_MAX_COLUMNS];
} TableRow;

/* Leaves the line unchanged. The delimiter ' ' stands for any run of spaces and tabs. */
void TableRowSplit(const char *line, char delimiter, TableRow *row);

/* Makes each field a C string, inside the line. */
void TableRowTerminate(TableRow *row);

/* Whether a header's field is one of `names`. Its unit, if any, goes to `unit`. */
bool TableFieldIsNamed(TableField field, const char *const names[], TableField *unit);

#endif
