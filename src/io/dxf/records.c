#include "io/dxf/records.h"

#include "base/grow.h"
#include "base/number.h"

#include <glib.h>

enum { COMMENT_CODE = 999, LAST_CODE = 1071, ESCAPED_CODE = 255 };

typedef enum { DXF_STRING, DXF_CHUNK, DXF_REAL, DXF_INT8, DXF_INT16, DXF_INT32, DXF_INT64 } DxfValueType;

/* From the DXF reference's table of group value types. */
static DxfValueType TypeOfCode(int code) {
  static const struct {
    int last;
    DxfValueType type;
  } ranges[] = {{9, DXF_STRING},   {59, DXF_REAL},    {89, DXF_INT16},       {99, DXF_INT32},   {109, DXF_STRING},
                {159, DXF_REAL},   {169, DXF_INT64},  {209, DXF_INT16},      {269, DXF_REAL},   {289, DXF_INT16},
                {299, DXF_INT8},   {309, DXF_STRING}, {319, DXF_CHUNK},      {369, DXF_STRING}, {389, DXF_INT16},
                {399, DXF_STRING}, {409, DXF_INT16},  {419, DXF_STRING},     {429, DXF_INT32},  {439, DXF_STRING},
                {459, DXF_INT32},  {469, DXF_REAL},   {1003, DXF_STRING},    {1004, DXF_CHUNK}, {1009, DXF_STRING},
                {1059, DXF_REAL},  {1070, DXF_INT16}, {LAST_CODE, DXF_INT32}};
  int k = 0;
  while (code > ranges[k].last) k++;
  return ranges[k].type;
}

PetscErrorCode DxfFileOpen(const char *path, DxfFile *file, DxfCursor *start) {
  static const char sentinel[] = "AutoCAD Binary DXF\r\n\x1A";
  Text *text = &file->text;
  PetscCall(TextLoadBytes(path, text));
  *start = (DxfCursor){0, 1};
  if (text->size > sizeof sentinel && memcmp(text->bytes, sentinel, sizeof sentinel) == 0) {
    start->offset = sizeof sentinel;
    file->codeBytes = text->bytes[sizeof sentinel + 1] ? 1 : 2; /* the first code is 0 */
    return 0;
  }
  REQUIRE(strncmp(text->bytes, "AC10", 4) != 0, "%s is a DWG file; save it as DXF", path);
  /* Before 2007 the header declares a code page, which matters only for names. */
  const bool inCodePage = strlen(text->bytes) == text->size && !g_utf8_validate(text->bytes, -1, NULL);
  return inCodePage ? 0 : TextDecode(text);
}

void DxfFileDestroy(DxfFile *file) {
  TextDestroy(&file->text);
}

long DxfPlace(const DxfFile *file, DxfCursor cursor) {
  return file->codeBytes ? (long)cursor.offset : cursor.line + 1;
}

PetscErrorCode DxfLocate(PetscErrorCode code, const DxfFile *file, DxfCursor cursor) {
  return ErrorLocate(code, "%s, %s %ld", file->text.path, file->codeBytes ? "byte" : "line", DxfPlace(file, cursor));
}

/* Blank lines count, since a value may be empty. */
static void TakeLine(const Text *text, DxfCursor *cursor, DxfGroup *group) {
  const char *start = TextSkipBlanks(text->bytes + cursor->offset), *end = start;
  while (*end && *end != '\n' && *end != '\r') end++;
  const size_t returns = strspn(end, "\r");
  cursor->offset = (size_t)(end - text->bytes) + (end[returns] == '\n' ? returns + 1 : *end != '\0');
  cursor->line++;
  while (end > start && TextIsBlank(end[-1])) end--;
  group->text = start;
  group->length = (int)PetscMin(end - start, INT_MAX);
}

static PetscErrorCode NextAsciiGroup(const Text *text, DxfCursor *cursor, DxfGroup *group) {
  do TakeLine(text, cursor, group);
  while (!group->length && cursor->offset < text->size);
  if (!group->length) return 0;
  PetscInt64 code;
  REQUIRE_AT(ParseIntegerSpan(group->text, (size_t)group->length, &code) && code >= 0 && code <= LAST_CODE, text,
             cursor->line - 1, "expected a DXF group code, but found \"%.*s\"; the file is damaged or is not DXF",
             TextQuoted((size_t)group->length), group->text);
  group->code = (int)code;
  TakeLine(text, cursor, group);
  return 0;
}

/* Little-endian. Past the end of the file it gives 0, and leaves the cursor there. */
static uint64_t TakeBytes(const Text *text, DxfCursor *cursor, size_t count) {
  uint64_t bits = 0;
  for (size_t k = 0; k < count && cursor->offset + count <= text->size; k++)
    bits |= (uint64_t)(unsigned char)text->bytes[cursor->offset + k] << 8 * k;
  cursor->offset += count;
  return bits;
}

static PetscErrorCode NextBinaryGroup(const DxfFile *file, DxfCursor *cursor, DxfGroup *group) {
  const Text *text = &file->text;
  const size_t start = cursor->offset;
  group->code = (int)TakeBytes(text, cursor, (size_t)file->codeBytes);
  if (file->codeBytes == 1 && group->code == ESCAPED_CODE) group->code = (int)TakeBytes(text, cursor, 2);
  REQUIRE(group->code <= LAST_CODE, "%s, byte %zu: expected a DXF group code, but found %d; the file is damaged",
          text->path, start, group->code);
  const DxfValueType type = TypeOfCode(group->code);
  if (type == DXF_STRING) {
    group->text = text->bytes + PetscMin(cursor->offset, text->size);
    group->length = (int)strnlen(group->text, INT_MAX);
    cursor->offset += (size_t)group->length + 1;
  } else if (type == DXF_CHUNK) {
    const size_t length = TakeBytes(text, cursor, 1);
    cursor->offset += length;
  } else if (type == DXF_REAL) {
    const uint64_t bits = TakeBytes(text, cursor, sizeof bits);
    memcpy(&group->number, &bits, sizeof bits);
  } else {
    const uint64_t bits = TakeBytes(text, cursor, (size_t)1 << (type - DXF_INT8));
    group->number = type == DXF_INT16 ? (int16_t)bits : (int32_t)bits;
  }
  REQUIRE(cursor->offset <= text->size, "%s, byte %zu: the file ends inside a value; it is cut short", text->path,
          start);
  return 0;
}

PetscErrorCode DxfNextRecord(const DxfFile *file, DxfCursor *cursor, DxfRecord *record) {
  size_t count = 0;
  record->start = *cursor;
  PetscCall(GROW(record->storage, record->capacity, 1));
  while (cursor->offset < file->text.size && !(count && DxfGroupIs(record->storage, "EOF"))) {
    const DxfCursor before = *cursor;
    DxfGroup group = {.code = COMMENT_CODE};
    PetscCall(file->codeBytes ? NextBinaryGroup(file, cursor, &group) : NextAsciiGroup(&file->text, cursor, &group));
    if (count && !group.code) {
      *cursor = before;
      break;
    }
    if (!count && group.code) continue;
    if (!count) record->start = before;
    PetscCall(GROW(record->storage, record->capacity, count + 1));
    record->storage[count++] = group;
  }
  record->all = (DxfGroups){record->storage, record->storage + count};
  return 0;
}

void DxfRecordDestroy(DxfRecord *record) {
  (void)PetscFree(record->storage);
}

/* Some programs write numbers with the decimal comma of their locale. */
static bool NumberOf(const DxfGroup *group, double *number) {
  *number = group->number;
  if (!group->text) return isfinite(*number);
  const size_t length = (size_t)group->length;
  return ParseRealSpan(group->text, length, '.', number) || ParseRealSpan(group->text, length, ',', number);
}

PetscErrorCode DxfParseNumbers(const DxfFile *file, DxfRecord *record) {
  for (DxfGroup *group = record->storage; group < record->all.end; group++) {
    const int code = group->code;
    if (!((code >= 10 && code < 60) || (code >= 70 && code < 100) || (code >= 210 && code < 240))) continue;
    if (NumberOf(group, &group->number)) continue;
    DxfCursor place = record->start;
    place.line += 2 * (group - record->storage);
    return DxfLocate(ErrorRaise(LACUNA_BAD_INPUT, "expected a number for group %d of the %.*s, but found \"%.*s\"",
                                code, TextQuoted((size_t)record->storage->length), record->storage->text,
                                group->text ? TextQuoted((size_t)group->length) : 3, group->text ? group->text : "nan"),
                     file, place);
  }
  return 0;
}

bool DxfGroupIs(const DxfGroup *group, const char *word) {
  return group && group->text && TextSpanIs(group->text, (size_t)group->length, word);
}

const DxfGroup *DxfFind(DxfGroups groups, int code) {
  for (const DxfGroup *group = groups.begin; group != groups.end; group++)
    if (group->code == code) return group;
  return NULL;
}

int DxfCount(DxfGroups groups, int code) {
  int count = 0;
  for (const DxfGroup *group = groups.begin; group != groups.end; group++) count += group->code == code;
  return count;
}

double DxfReal(DxfGroups groups, int code, double absent) {
  const DxfGroup *group = DxfFind(groups, code);
  return group ? group->number : absent;
}

int DxfInteger(DxfGroups groups, int code) {
  const DxfGroup *group = DxfFind(groups, code);
  double number;
  return group && NumberOf(group, &number) && fabs(number) < INT_MAX ? (int)number : 0;
}

bool DxfNextPart(DxfGroups *rest, int code, DxfGroups *part) {
  const DxfGroup *begin = DxfFind(*rest, code);
  if (!begin) return false;
  const DxfGroup *next = DxfFind((DxfGroups){begin + 1, rest->end}, code);
  rest->begin = next ? next : rest->end;
  *part = (DxfGroups){begin, rest->begin};
  return true;
}
