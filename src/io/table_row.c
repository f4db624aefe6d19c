#include "io/table_row.h"

static const char *SkipPadding(const char *at, char delimiter) {
  while (*at == ' ' || (*at == '\t' && delimiter != '\t')) at++;
  return at;
}

/* "fibre #2" is a name. */
static bool StartsRemark(const char *at) {
  if (*at == '#') return !(at[1] >= '0' && at[1] <= '9') && TextComment(at);
  return (at[0] == '/' && at[1] == '/') || ((*at == '%' || *at == '!') && at[1] == ' ');
}

static bool EndsField(char c, char delimiter) {
  return !c || c == delimiter || (c == '\t' && delimiter == ' ');
}

/* A doubled quote stands for itself. */
static const char *ClosingQuote(const char *open) {
  const char *close = strchr(open + 1, *open);
  while (close && close[1] == *open) close = strchr(close + 2, *open);
  return close;
}

/* Where blanks separate the fields, "x (mm)" is still one. */
static const char *SkipUnit(const char *name, const char *end) {
  const char *open = TextSkipBlanks(end);
  if ((*open != '(' && *open != '[') || strchr("0123456789+-.", *name)) return end;
  const char *close = strchr(open, *open == '(' ? ')' : ']');
  return close && EndsField(close[1], ' ') ? close + 1 : end;
}

/* Returns where the field ends, or NULL if its quotes are broken. */
static const char *TakeField(const char *at, char delimiter, TableField *field) {
  const char *start = at, *close = *at == '"' || *at == '\'' ? ClosingQuote(at) : NULL;
  const char *after = close ? SkipPadding(close + 1, delimiter) : NULL, *end;
  if (close && (EndsField(close[1], delimiter) || EndsField(*after, delimiter) || StartsRemark(after))) {
    start++;
    end = close;
    at = delimiter == ' ' ? close + 1 : after;
  } else {
    if (*at == '"') return NULL;
    while (!EndsField(*at, delimiter) && !(TextIsBlank(*at) && StartsRemark(at + 1))) at++;
    if (delimiter == ' ') at = SkipUnit(start, at);
    end = at;
  }
  while (start < end && TextIsBlank(*start)) start++;
  while (start < end && TextIsBlank(end[-1])) end--;
  *field = (TableField){start, (size_t)(end - start)};
  return at;
}

void TableRowSplit(const char *line, char delimiter, TableRow *row) {
  row->count = 0;
  row->problem = NULL;
  const char *at = SkipPadding(line, delimiter);
  for (int k = 0; *at && !(k && TextIsBlank(at[-1]) && StartsRemark(at)); k++) {
    if (k == TABLE_MAX_COLUMNS) {
      row->problem = "expected at most 1024 columns";
      return;
    }
    at = TakeField(at, delimiter, &row->fields[k]);
    if (!at) {
      row->problem = "expected a closing quote at the end of the value, on the same line";
      return;
    }
    if (row->fields[k].length) row->count = k + 1;
    if (!*at || !EndsField(*at, delimiter)) return;
    at = SkipPadding(at + 1, delimiter);
  }
}

void TableRowTerminate(TableRow *row) {
  for (int k = 0; k < row->count; k++) {
    TableField *field = &row->fields[k];
    char *start = (char *)field->start;
    if (start[field->length] == '"') {
      size_t kept = 0;
      for (size_t j = 0; j < field->length; j += start[j] == '"' ? 2 : 1) start[kept++] = start[j];
      field->length = kept;
    }
    start[field->length] = '\0';
  }
}

bool TableFieldIsNamed(TableField field, const char *const names[], TableField *unit) {
  char name[64], spelling[sizeof name];
  size_t length = 0, end = 0;
  for (; end < field.length && !strchr("([", field.start[end]); end++)
    if (!strchr(" _-", field.start[end]) && length < sizeof name) name[length++] = field.start[end];
  *unit = end + 2 < field.length ? (TableField){field.start + end + 1, field.length - end - 2} : (TableField){0};
  for (int k = 0; names[k]; k++) {
    size_t count = 0;
    for (const char *c = names[k]; *c && count + 1 < sizeof spelling; c++)
      if (!strchr(" _-", *c)) spelling[count++] = *c;
    spelling[count] = '\0';
    if (TextSpanIs(name, length, spelling)) return true;
  }
  return false;
}
