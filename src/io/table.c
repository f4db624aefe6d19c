#include "io/table.h"

#include "base/number.h"

enum { MAX_TITLE_LINES = 100 };

/* In order of preference. */
static const char delimiters[] = ";\t|, ";

/* A line, with the place from which it can be taken again. */
typedef struct {
  const char *content;
  size_t start;
  long number;
} Line;

/* What a line holds when split at `delimiter`. Fragments are pieces of numbers that a wrong delimiter leaves. */
typedef struct {
  char delimiter;
  int count, empty, numbers, fragments, names;
  bool startsWithNumber, broken;
} LineSurvey;

static bool IsNumber(TableField field) {
  double value;
  return ParseRealSpan(field.start, field.length, '.', &value) || ParseRealSpan(field.start, field.length, ',', &value);
}

static LineSurvey SurveyWith(const char *line, char delimiter, const char *const names[], TableRow *row) {
  TableRowSplit(line, delimiter, row);
  LineSurvey survey = {.delimiter = delimiter, .count = row->count, .broken = row->problem != NULL};
  for (int k = 0; k < row->count; k++) {
    const TableField field = row->fields[k];
    TableField unit;
    if (!field.length)
      survey.empty++;
    else if (IsNumber(field))
      survey.numbers++;
    else if (TableFieldIsNamed(field, names, &unit))
      survey.names++;
    else if (strspn(field.start, "0123456789+-.,;|eEdD \t") >= field.length)
      survey.fragments++;
  }
  survey.startsWithNumber = row->count > 0 && IsNumber(row->fields[0]);
  return survey;
}

/* Spaces also occur inside values, so they delimit only if nothing else does as well. */
static int Merit(const LineSurvey *survey) {
  const int known = survey->numbers + survey->names;
  const int clean = survey->delimiter != ' ' && known >= 2 && !survey->fragments ? TABLE_MAX_COLUMNS : 0;
  return survey->count < 2 ? -TABLE_MAX_COLUMNS : clean + known - survey->fragments;
}

static LineSurvey SurveyBest(const char *line, const char *const names[], TableRow *row) {
  LineSurvey best = SurveyWith(line, delimiters[0], names, row);
  for (const char *delimiter = delimiters + 1; *delimiter; delimiter++) {
    const LineSurvey survey = SurveyWith(line, *delimiter, names, row);
    if (Merit(&survey) > Merit(&best)) best = survey;
  }
  return best;
}

static bool LooksLikeHeader(const LineSurvey *survey) {
  return survey->names >= 2 && !survey->numbers;
}

static bool LooksLikeData(const LineSurvey *survey) {
  const int words = survey->count - survey->empty - survey->numbers;
  if (survey->numbers < 2) return false;
  return survey->numbers > words ||
         (survey->delimiter != ' ' && (survey->startsWithNumber || survey->numbers == words));
}

static Line TakeLine(Text *text) {
  const char *content = TextNextLine(text);
  return (Line){content, content ? (size_t)(content - text->bytes) : text->size, text->line};
}

static bool HoldsNothing(const char *line) {
  return !line[strspn(line, ";\t|, \"")];
}

/* The lines at the top of a file that decide how it is read. Any may be missing. */
typedef struct {
  Line header, commentedHeader, first, afterHeader;
  int aboveCount;
  Line aboveFirst[MAX_TITLE_LINES];
} Landmarks;

static void NoteComment(Table *table, Line line, const char *const names[], Landmarks *top) {
  const char *colon = strchr(line.content, ':');
  line.content = colon ? colon + 1 : TextComment(line.content);
  const LineSurvey survey = SurveyBest(line.content, names, &table->row);
  if (LooksLikeHeader(&survey)) top->commentedHeader = line;
}

static Landmarks FindLandmarks(Table *table, const char *const names[]) {
  Landmarks top = {0};
  for (int seen = 0; seen < MAX_TITLE_LINES;) {
    const Line line = TakeLine(&table->text);
    if (!line.content) break;
    if (HoldsNothing(line.content)) continue;
    if (TextComment(line.content)) {
      if (!top.first.content) NoteComment(table, line, names, &top);
      continue;
    }
    seen++;
    const LineSurvey survey = SurveyBest(line.content, names, &table->row);
    if (LooksLikeHeader(&survey)) {
      top.header = line;
      top.afterHeader = (Line){0};
      continue;
    }
    if (top.header.content && !top.afterHeader.content) top.afterHeader = line;
    if (top.header.content && survey.numbers >= 2) break;
    if (!top.first.content) *(LooksLikeData(&survey) ? &top.first : &top.aboveFirst[top.aboveCount++]) = line;
  }
  return top;
}

static bool HasUnknownBeforeKnown(const TableRow *header, const char *const names[]) {
  TableField unit;
  for (int k = 1; k < header->count; k++)
    if (TableFieldIsNamed(header->fields[k], names, &unit) && !TableFieldIsNamed(header->fields[k - 1], names, &unit))
      return true;
  return false;
}

static void SetHeader(Table *table, Line line, char delimiter, const char *const names[]) {
  TableRowSplit(line.content, delimiter, &table->header);
  table->needsFullRows = delimiter == ' ' && HasUnknownBeforeKnown(&table->header, names);
  TableRowTerminate(&table->header);
  table->headerLine = line.number;
  table->columnCount = table->header.count;
}

static void StartAt(Table *table, Line line) {
  table->text.next = line.content ? line.start : table->text.size;
  if (line.content) table->text.line = line.number - 1;
}

static PetscErrorCode StartBelowHeader(Table *table, const Landmarks *top, const char *const names[]) {
  LineSurvey header = SurveyBest(top->header.content, names, &table->row);
  table->delimiter = header.delimiter;
  if (top->afterHeader.content) {
    const LineSurvey alike = SurveyWith(top->afterHeader.content, header.delimiter, names, &table->row);
    const LineSurvey own = SurveyBest(top->afterHeader.content, names, &table->row);
    if (header.delimiter == '\t' && header.empty && alike.count != header.count) { /* tabs that only align */
      table->delimiter = header.delimiter = ' ';
    } else if (alike.numbers < 2 && own.numbers >= 2) {
      table->delimiter = own.delimiter;
    }
  }
  if (top->first.content && top->first.number < top->header.number) {
    const LineSurvey above = SurveyWith(top->first.content, table->delimiter, names, &table->row);
    REQUIRE_AT(above.numbers < header.count - header.empty, &table->text, top->header.number,
               "expected the header above all rows, but line %ld is already a row", top->first.number);
  }
  SetHeader(table, top->header, header.delimiter, names);
  StartAt(table, top->afterHeader);
  return 0;
}

static bool IsFaultyRow(const Table *table, const LineSurvey *survey) {
  const TableField first = table->row.fields[0];
  if (survey->startsWithNumber && (survey->broken || memchr(first.start, '.', first.length))) return true;
  return survey->count == table->columnCount && survey->numbers && table->delimiter != ' ';
}

/* What is above the first sound row is a title, unless it has the form of a row: then it is a faulty row, or a header
 * with unknown names, and either must be reported. */
static void JudgeLinesAbove(Table *table, const Landmarks *top, const char *const names[]) {
  for (int k = top->aboveCount - 1; k >= 0; k--) {
    const Line line = top->aboveFirst[k];
    const LineSurvey above = SurveyWith(line.content, table->delimiter, names, &table->row);
    if (IsFaultyRow(table, &above)) {
      StartAt(table, line);
      continue;
    }
    if (!above.numbers && above.count == table->columnCount && (table->delimiter != ' ' || above.names))
      SetHeader(table, line, table->delimiter, names);
    return;
  }
}

static PetscErrorCode StartWithoutHeader(Table *table, const Landmarks *top, const char *const names[]) {
  LineSurvey first = SurveyBest(top->first.content, names, &table->row);
  if (first.delimiter == '\t' && first.empty) first = SurveyWith(top->first.content, ' ', names, &table->row);
  table->delimiter = first.delimiter;
  table->columnCount = first.count;
  StartAt(table, top->first);
  JudgeLinesAbove(table, top, names);
  if (table->headerLine || !top->commentedHeader.content) return 0;
  const LineSurvey header = SurveyBest(top->commentedHeader.content, names, &table->row);
  if (header.count == first.count || header.names == header.count)
    SetHeader(table, top->commentedHeader, header.delimiter, names);
  return 0;
}

void TableTakeText(Table *table, Text *text) {
  TextDestroy(&table->text);
  table->text = *text;
  *text = (Text){0};
  table->rowBound = 1;
  for (const char *at = table->text.bytes; (at = strchr(at, '\n')); at++) table->rowBound++;
}

PetscErrorCode TableOpen(const char *path, const char *const names[], Table *table) {
  SCOPED_BY(TextDestroy) Text text = {0};
  *table = (Table){0};
  PetscCall(TextLoad(path, &text));
  TableTakeText(table, &text);
  return TableFindStart(table, names);
}

PetscErrorCode TableFindStart(Table *table, const char *const names[]) {
  table->delimiter = ',';
  const Landmarks top = FindLandmarks(table, names);
  table->surveyedAll = table->text.next >= table->text.size;
  if (top.header.content) {
    PetscCall(StartBelowHeader(table, &top, names));
  } else if (top.first.content) {
    PetscCall(StartWithoutHeader(table, &top, names));
  } else {
    const Line *last = &top.aboveFirst[PetscMax(top.aboveCount - 1, 0)];
    REQUIRE_AT(!last->content, &table->text, last->number,
               "expected a header, or a row of numbers separated by commas, semicolons or blanks, but found \"%.60s\"",
               last->content);
  }
  table->marks.commaIsDecimal = table->delimiter == ';';
  return 0;
}

void TableDestroy(Table *table) {
  TextDestroy(&table->text);
}

PetscErrorCode TableFindColumn(Table *table, const char *const names[], int *column) {
  *column = -1;
  for (int k = 0; k < table->header.count; k++) {
    const TableField *fields = table->header.fields, known = table->unit;
    TableField unit;
    if (!TableFieldIsNamed(fields[k], names, &unit)) continue;
    REQUIRE_AT(*column < 0, &table->text, table->headerLine, "expected one column for %s, but found \"%s\" and \"%s\"",
               names[0], fields[*column].start, fields[k].start);
    *column = k;
    if (!unit.length) continue;
    REQUIRE_AT(!known.length || (known.length == unit.length && memcmp(known.start, unit.start, unit.length) == 0),
               &table->text, table->headerLine, "expected one unit for all columns, but found %.*s and %.*s",
               TextQuoted(known.length), known.start, TextQuoted(unit.length), unit.start);
    table->unit = unit;
  }
  return 0;
}

/* Tabs typed by hand come in runs, or mixed with spaces. */
static void SplitRow(Table *table, const char *line) {
  TableRow *row = &table->row;
  TableRowSplit(line, table->delimiter, row);
  if (table->delimiter != '\t' || row->count == table->columnCount) return;
  TableRowSplit(line, ' ', row);
  if (row->count != table->columnCount) TableRowSplit(line, '\t', row);
}

static bool IsSummary(TableField first) {
  static const char *const words[] = {"total", "totals", "sum", "mean", "average", NULL};
  TableField unit;
  return first.length && *first.start > '9' && TableFieldIsNamed(first, words, &unit);
}

PetscErrorCode TableNextRow(Table *table, bool *found) {
  Text *text = &table->text;
  TableRow *row = &table->row;
  *found = false;
  for (const char *line; (line = TextNextLine(text));) {
    if (TextComment(line)) continue;
    SplitRow(table, line);
    REQUIRE_AT(!row->problem, text, text->line, "%s", row->problem);
    if (!row->count) continue;
    REQUIRE_AT(row->count <= table->columnCount, text, text->line, "expected %d values, as in the %s, but found %d%s",
               table->columnCount, table->headerLine ? "header" : "first row", row->count,
               table->delimiter == ',' ? "; with decimal commas, separate the values by semicolons" : "");
    REQUIRE_AT(row->count == table->columnCount || !table->needsFullRows, text, text->line,
               "expected %d values, as in the header, but found %d; quote a column's name if it has a space, or "
               "separate the values by commas",
               table->columnCount, row->count);
    TableRowTerminate(row);
    REQUIRE_AT(!IsSummary(row->fields[0]), text, text->line,
               "expected a row of data, but \"%s\" seems to sum up the others; delete or rename it",
               row->fields[0].start);
    *found = true;
    return 0;
  }
  return TextCheckMarks(text, &table->marks);
}

static TableField FieldAt(const Table *table, int column) {
  return column >= 0 && column < table->row.count ? table->row.fields[column] : (TableField){"", 0};
}

const char *TableText(const Table *table, int column) {
  return FieldAt(table, column).start;
}

PetscErrorCode TableReal(Table *table, int column, const char *what, double *value) {
  const TableField field = FieldAt(table, column);
  return TextReal(&table->text, field.start, field.length, what, &table->marks, value);
}
