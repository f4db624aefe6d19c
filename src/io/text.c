#include "io/text.h"

#include "base/grow.h"
#include "base/number.h"

#include <errno.h>
#include <glib.h>
#include <stdint.h>
#include <sys/stat.h>

enum { LONGEST_SPLIT_LINE = 1 << 16 };

static void CloseStream(FILE **stream) {
  if (*stream) (void)fclose(*stream);
}

PetscErrorCode TextLoadBytes(const char *path, Text *text) {
  *text = (Text){.path = path};
  struct stat status;
  REQUIRE(stat(path, &status) == 0, "cannot read %s: %s", path, strerror(errno));
  REQUIRE(S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode), "cannot read %s: it is a %s, not a file", path,
          S_ISDIR(status.st_mode) ? "directory" : "device");
  SCOPED_BY(CloseStream) FILE *stream = fopen(path, "rb");
  REQUIRE(stream, "cannot read %s: %s", path, strerror(errno));
  size_t capacity = (size_t)status.st_size + 1;
  PetscCall(PetscMalloc1(capacity, &text->bytes));
  for (;;) { /* a pipe does not tell its size */
    text->size += fread(text->bytes + text->size, 1, capacity - text->size, stream);
    if (text->size < capacity) break;
    PetscCall(GROW(text->bytes, capacity, capacity + 1));
  }
  REQUIRE(!ferror(stream), "cannot read %s: %s", path, strerror(errno));
  text->bytes[text->size] = '\0';
  return 0;
}

static bool StartsWith(const Text *text, const char *mark, size_t length) {
  return text->size >= length && memcmp(text->bytes, mark, length) == 0;
}

/* From the byte-order mark, or from the zeros in two leading ASCII characters. */
static const char *WideEncoding(const Text *text) {
  const char *b = text->bytes;
  if (StartsWith(text, "\xFF\xFE\0\0", 4)) return "UTF-32LE";
  if (StartsWith(text, "\0\0\xFE\xFF", 4)) return "UTF-32BE";
  if (StartsWith(text, "\xFF\xFE", 2) || (text->size >= 4 && b[0] && !b[1] && b[2] && !b[3])) return "UTF-16LE";
  if (StartsWith(text, "\xFE\xFF", 2) || (text->size >= 4 && !b[0] && b[1] && !b[2] && b[3])) return "UTF-16BE";
  return NULL;
}

/* The length of the well-formed sequence of several bytes at `b`, or 0. */
static size_t Utf8Length(const unsigned char *b) {
  if (b[0] < 0xC2 || b[0] > 0xF4) return 0;
  const size_t length = b[0] < 0xE0 ? 2 : b[0] < 0xF0 ? 3 : 4;
  for (size_t k = 1; k < length; k++)
    if ((b[k] & 0xC0) != 0x80) return 0;
  const bool overlong = (b[0] == 0xE0 && b[1] < 0xA0) || (b[0] == 0xF0 && b[1] < 0x90);
  const bool unassignable = (b[0] == 0xED && b[1] > 0x9F) || (b[0] == 0xF4 && b[1] > 0x8F);
  return overlong || unassignable ? 0 : length;
}

static size_t Utf8Prefix(const Text *text) {
  const unsigned char *bytes = (const unsigned char *)text->bytes;
  size_t at = 0;
  while (at < text->size) {
    const size_t length = bytes[at] < 0x80 ? 1 : Utf8Length(bytes + at);
    if (!length) break;
    at += length;
  }
  return at;
}

static PetscErrorCode ConvertToUtf8(Text *text, const char *encoding) {
  size_t left = text->size, room = 3 * text->size;
  char *converted, *from = text->bytes;
  PetscCall(PetscMalloc1(room + 1, &converted));
  SCOPED char *original = text->bytes;
  text->bytes = converted;
  text->size = 0;
  /* Through GLib: the iconv.h beside PETSc's headers may be that of a library which is not linked. */
  GIConv converter = g_iconv_open("UTF-8", encoding);
  REQUIRE((intptr_t)converter != -1, "%s: this system cannot decode %s; save the file as UTF-8", text->path, encoding);
  (void)g_iconv(converter, &from, &left, &converted, &room);
  (void)g_iconv_close(converter);
  *converted = '\0';
  text->size = (size_t)(converted - text->bytes);
  REQUIRE_AT(!left, text, TextLineAt(text, text->size), "byte %td is not valid in %s; save the file as UTF-8",
             from - original, encoding);
  return 0;
}

/* Unifies line ends, makes no-break spaces plain, and drops byte-order marks, zero-width spaces and DOS's end mark. */
static void Normalise(Text *text) {
  static const char special[] = "\r\xC2\xE2\xEF";
  char *to = text->bytes;
  for (const char *from = to; *from;) {
    const size_t plain = strcspn(from, special);
    if (to != from) memmove(to, from, plain);
    to += plain, from += plain;
    if (*from == '\r') {
      from += strncmp(from, "\r\r\n", 3) == 0 ? 3 : from[1] == '\n' ? 2 : 1;
      *to++ = '\n';
    } else if (strncmp(from, "\u00A0", 2) == 0 || strncmp(from, "\u202F", 3) == 0) {
      from += *from == '\xC2' ? 2 : 3;
      *to++ = ' ';
    } else if (strncmp(from, "\uFEFF", 3) == 0 || strncmp(from, "\u200B", 3) == 0) {
      from += 3;
    } else if (*from) {
      *to++ = *from++;
    }
  }
  if (to > text->bytes && to[-1] == '\x1A') to--;
  *to = '\0';
  text->size = (size_t)(to - text->bytes);
}

PetscErrorCode TextDecode(Text *text) {
  REQUIRE(!StartsWith(text, "PK\3\4", 4) && !StartsWith(text, "\x1F\x8B", 2),
          "%s is compressed or a spreadsheet, not text; unpack it, or export it as CSV", text->path);
  const char *wide = WideEncoding(text);
  if (wide) PetscCall(ConvertToUtf8(text, wide));
  REQUIRE_AT(strlen(text->bytes) == text->size, text, TextLineAt(text, strlen(text->bytes)),
             "expected text, but found a zero byte; the file is binary or damaged");
  const size_t valid = Utf8Prefix(text);
  if (valid < text->size) {
    const long line = TextLineAt(text, valid);
    REQUIRE_AT(!StartsWith(text, "\uFEFF", 3), text, line, "expected UTF-8, as the file's byte-order mark declares");
    PetscCall(ConvertToUtf8(text, "WINDOWS-1252"));
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s, line %ld: not UTF-8, so read as Windows-1252; if names come out wrong, save the file as UTF-8",
           text->path, line);
  }
  Normalise(text);
  return 0;
}

PetscErrorCode TextLoad(const char *path, Text *text) {
  PetscCall(TextLoadBytes(path, text));
  return TextDecode(text);
}

PetscErrorCode TextLoadLines(const char *path, size_t from, size_t to, Text *text) {
  *text = (Text){.path = path};
  SCOPED_BY(CloseStream) FILE *stream = fopen(path, "rb");
  size_t bounds[2] = {from, to};
  REQUIRE(stream, "cannot read %s: %s", path, strerror(errno));
  for (int end = 0; end < 2; end++) {
    if (!bounds[end]) continue;
    REQUIRE(fseeko(stream, (off_t)bounds[end] - 1, SEEK_SET) == 0, "cannot read %s: %s", path, strerror(errno));
    int skipped = 0;
    for (int byte = getc(stream); byte != '\n' && byte != EOF; byte = getc(stream))
      REQUIRE(++skipped < LONGEST_SPLIT_LINE, "%s: expected shorter lines", path);
    bounds[end] = (size_t)ftello(stream);
  }
  REQUIRE(bounds[0] <= bounds[1], "%s changed while it was read", path);
  text->size = bounds[1] - bounds[0];
  PetscCall(PetscCalloc1(text->size + 1, &text->bytes));
  REQUIRE(fseeko(stream, (off_t)bounds[0], SEEK_SET) == 0 && fread(text->bytes, 1, text->size, stream) == text->size,
          "cannot read all of %s", path);
  REQUIRE(strlen(text->bytes) == text->size && Utf8Prefix(text) == text->size, "%s: expected UTF-8", path);
  Normalise(text);
  return 0;
}

void TextDestroy(Text *text) {
  (void)PetscFree(text->bytes);
}

char *TextNextLine(Text *text) {
  while (text->next < text->size) {
    char *line = text->bytes + text->next;
    const size_t length = strcspn(line, "\n");
    line[length] = '\0';
    text->next += length + 1;
    text->line++;
    if (*TextSkipBlanks(line)) return line;
  }
  return NULL;
}

/* A spreadsheet's failed formula is a bad value, and must not hide its row. */
static bool IsSpreadsheetError(const char *at) {
  static const char *const errors[] = {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"};
  for (size_t k = 0; k < sizeof errors / sizeof *errors; k++)
    if (strncmp(at, errors[k], strlen(errors[k])) == 0) return true;
  return false;
}

const char *TextComment(const char *line) {
  const char *at = TextSkipBlanks(line);
  if (at[0] == '/' && at[1] == '/') return at + 2;
  return *at == '%' || *at == '!' || (*at == '#' && !IsSpreadsheetError(at)) ? at + 1 : NULL;
}

long TextLineAt(const Text *text, size_t offset) {
  long line = 1;
  for (size_t k = 0; k < offset && k < text->size; k++)
    line += text->bytes[k] == '\n' || (text->bytes[k] == '\r' && text->bytes[k + 1] != '\n');
  return line;
}

static int Lower(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool TextSpanIs(const char *span, size_t length, const char *word) {
  for (size_t k = 0; k < length; k++)
    if (!word[k] || Lower(span[k]) != Lower(word[k])) return false;
  return !word[length];
}

bool TextIs(const char *text, const char *word) {
  return TextSpanIs(text, strlen(text), word);
}

PetscErrorCode TextLocate(PetscErrorCode code, const Text *text, long line) {
  return line ? ErrorLocate(code, "%s, line %ld", text->path, line) : ErrorLocate(code, "%s", text->path);
}

PetscErrorCode TextCheckCount(const Text *text, long line, const char *what, PetscInt64 count, size_t itemSize) {
  REQUIRE_AT(count >= 0 && (size_t)count <= text->size / itemSize, text, line,
             "expected %s, but %lld is impossible in a file of %zu bytes; it is cut short or damaged", what,
             (long long)count, text->size);
  return 0;
}

static bool MayGroupThousands(const char *word, size_t length) {
  const size_t sign = strspn(word, "+-"), lead = strspn(word + sign, "0123456789");
  return lead >= 1 && lead <= 3 && word[sign] != '0' && length == sign + lead + 4 &&
         strspn(word + sign + lead + 1, "0123456789") >= 3;
}

PetscErrorCode TextReal(const Text *text, const char *word, size_t length, const char *what, DecimalMarks *marks,
                        double *value) {
  if (ParseRealSpan(word, length, '.', value)) {
    if (!marks->pointLine && memchr(word, '.', length)) marks->pointLine = text->line;
  } else {
    REQUIRE_AT(length, text, text->line, "expected a number for %s, but found none", what);
    REQUIRE_AT(ParseRealSpan(word, length, ',', value), text, text->line,
               "expected a number for %s, but found \"%.*s\"", what, TextQuoted(length), word);
    if (!marks->commaLine) marks->commaLine = text->line;
    if (!marks->commaIsDecimal && !MayGroupThousands(word, length)) marks->commaIsDecimal = true;
  }
  REQUIRE_AT(!marks->pointLine || !marks->commaLine, text, text->line,
             "expected one decimal mark and no thousands separators, but a number has a point on line %ld and another "
             "has a comma on line %ld",
             marks->pointLine, marks->commaLine);
  return 0;
}

PetscErrorCode TextCheckMarks(const Text *text, const DecimalMarks *marks) {
  REQUIRE_AT(!marks->commaLine || marks->commaIsDecimal, text, marks->commaLine,
             "a comma before three digits may be a decimal mark or a thousands separator; expected decimal points and "
             "no thousands separators");
  return 0;
}
