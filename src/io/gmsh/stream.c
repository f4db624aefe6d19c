#include "io/gmsh/stream.h"

#include "base/number.h"

#include <stdint.h>

#define HOW_TO_CONVERT "convert it with: gmsh FILE -save -format msh41 -o new.msh"

static size_t BytesLeft(const Text *text) {
  return text->next < text->size ? text->size - text->next : 0;
}

static PetscErrorCode TakeBytes(MshStream *stream, const char *what, size_t size, void *value) {
  Text *text = &stream->words.text;
  REQUIRE_MSH(size <= BytesLeft(text), stream, "expected %s at byte %zu, but the file ends", what, text->next);
  for (size_t k = 0; k < size; k++) ((char *)value)[k] = text->bytes[text->next + (stream->swapped ? size - 1 - k : k)];
  text->next += size;
  return 0;
}

/* Looks at the undecoded bytes for a format line such as "4.1 1 8". */
static bool DeclaresBinary(const Text *text) {
  const char *at = strstr(text->bytes, "$MeshFormat");
  if (!at) return false;
  at += strlen("$MeshFormat");
  at += strspn(at, " \t\r\n");
  at += strspn(at, "0123456789.");
  return TextIsBlank(*at) && *TextSkipBlanks(at) == '1';
}

/* The text lines of a binary file are not decoded, and may end in CR LF. */
static bool NextLine(MshStream *stream) {
  Text *text = &stream->words.text;
  if (stream->binary && BytesLeft(text)) {
    char *line = text->bytes + text->next;
    line += strspn(line, "\r\n");
    text->next = (size_t)(line - text->bytes);
    line += strcspn(line, "\r\n");
    if (*line == '\r') *line = ' ';
  }
  return WordsNextLine(&stream->words);
}

static PetscErrorCode NeedWord(MshStream *stream, const char *what) {
  REQUIRE_MSH(!WordsAtLineEnd(&stream->words) || NextLine(stream), stream, "expected %s, but the file ends", what);
  return 0;
}

static PetscErrorCode ReadByteOrder(MshStream *stream) {
  int32_t one;
  PetscCall(TakeBytes(stream, "the mark of byte order", sizeof one, &one));
  REQUIRE_MSH(one == 1 || one == 1 << 24, stream, "expected the integer 1 after the format line; the file is damaged");
  stream->swapped = one != 1;
  return 0;
}

static PetscErrorCode ReadFormat(MshStream *stream) {
  Words *words = &stream->words;
  double version;
  PetscInt64 binary, size;
  PetscCall(NeedWord(stream, "the version"));
  const Word word = WordsTake(words);
  const bool isNumber =
      ParseRealSpan(word.start, word.length, '.', &version) || ParseRealSpan(word.start, word.length, ',', &version);
  REQUIRE_HERE(isNumber && (version == 4.1 || (version >= 2 && version <= 2.2)), words,
               "expected MSH version 2.2 or 4.1, but found %.*s; " HOW_TO_CONVERT, TextQuoted(word.length), word.start);
  PetscCall(WordsInteger(words, "the file type", &binary));
  PetscCall(WordsInteger(words, "the data size", &size));
  REQUIRE_HERE(binary == stream->binary, words, "expected the file type 0 for ASCII, or 1 for unaltered binary");
  REQUIRE_HERE(!binary || size == 8 || (size == 4 && version > 4), words, "expected the data size 8, but found %lld",
               (long long)size);
  stream->version = (int)version;
  stream->sizeBytes = version > 4 ? (size_t)size : sizeof(int32_t);
  if (binary) PetscCall(ReadByteOrder(stream));
  return MshEndSection(stream, (Word){"MeshFormat", strlen("MeshFormat")});
}

PetscErrorCode MshOpen(const char *path, MshStream *stream) {
  Words *words = &stream->words;
  PetscCall(TextLoadBytes(path, &words->text));
  REQUIRE_AT(words->text.bytes[0] != '(' || strstr(words->text.bytes, "$MeshFormat"), &words->text, 1,
             "expected $MeshFormat, but this looks like a Fluent mesh; save it as Gmsh 2.2 or 4.1, OFF or OBJ");
  stream->binary = DeclaresBinary(&words->text);
  if (!stream->binary) PetscCall(TextDecode(&words->text));
  while (NextLine(stream)) {
    const Word word = WordsTake(words);
    if (WordIs(word, "$MeshFormat")) return ReadFormat(stream);
    REQUIRE_HERE(!WordIs(word, "$NOD"), words, "expected MSH version 2.2 or 4.1, but found version 1; " HOW_TO_CONVERT);
  }
  REFUSE_AT(&words->text, 1, "expected $MeshFormat, which starts a Gmsh file of version 2.2 or 4.1");
}

PetscErrorCode MshNextSection(MshStream *stream, Word *name) {
  *name = (Word){"", 0};
  while (NextLine(stream)) { /* Gmsh itself ignores text between sections */
    const Word word = WordsTake(&stream->words);
    if (word.start[0] != '$' || word.length < 2) continue;
    REQUIRE_MSH(word.length < 4 || !TextSpanIs(word.start, 4, "$End"), stream,
                "expected the start of a section, but found %.*s", TextQuoted(word.length), word.start);
    *name = (Word){word.start + 1, word.length - 1};
    stream->words.at = "";
    return 0;
  }
  return 0;
}

static bool IsEndOf(const char *at, size_t available, Word name) {
  char end[80];
  const size_t length = (size_t)snprintf(end, sizeof end, "$End%.*s", TextQuoted(name.length), name.start);
  return available >= length && TextSpanIs(at, length, end);
}

PetscErrorCode MshEndSection(MshStream *stream, Word name) {
  if (WordsAtLineEnd(&stream->words)) (void)NextLine(stream);
  const Word word = WordsTake(&stream->words);
  REQUIRE_MSH(IsEndOf(word.start, word.length, name), stream,
              "expected $End%.*s after as many entries as the section declares%s", TextQuoted(name.length), name.start,
              word.length ? "" : ", but the file ends");
  return 0;
}

PetscErrorCode MshSkipSection(MshStream *stream, Word name) {
  Text *text = &stream->words.text;
  const long start = MshLine(stream);
  for (; BytesLeft(text); text->next++) {
    const char *at = text->bytes + text->next;
    if (*at == '$' && IsEndOf(at, BytesLeft(text), name)) return MshEndSection(stream, name);
    text->line += *at == '\n';
  }
  REFUSE_AT(text, start, "expected $End%.*s to close this section, but the file ends", TextQuoted(name.length),
            name.start);
}

PetscErrorCode MshInteger(MshStream *stream, MshWidth width, const char *what, PetscInt64 *value) {
  if (!stream->binary) {
    PetscCall(NeedWord(stream, what));
    return WordsInteger(&stream->words, what, value);
  }
  if (width == MSH_SIZE && stream->sizeBytes == sizeof *value) return TakeBytes(stream, what, sizeof *value, value);
  int32_t narrow = 0;
  PetscCall(TakeBytes(stream, what, sizeof narrow, &narrow));
  *value = narrow;
  return 0;
}

PetscErrorCode MshReals(MshStream *stream, const char *what, int count, double values[]) {
  for (int k = 0; k < count; k++) {
    if (stream->binary) {
      PetscCall(TakeBytes(stream, what, sizeof(double), &values[k]));
    } else {
      PetscCall(NeedWord(stream, what));
      PetscCall(WordsReal(&stream->words, what, &values[k]));
    }
  }
  return 0;
}

/* The bounds of an empty entity are written as the largest double, rounded up to an overflow. */
PetscErrorCode MshSkipReals(MshStream *stream, const char *what, int count) {
  for (int k = 0; k < count; k++) {
    double unused;
    PetscCall(stream->binary ? TakeBytes(stream, what, sizeof unused, &unused) : NeedWord(stream, what));
    if (!stream->binary) (void)WordsTake(&stream->words);
  }
  return 0;
}

PetscErrorCode MshSkipIntegers(MshStream *stream, MshWidth width, const char *what, PetscInt64 count) {
  for (PetscInt64 k = 0, unused; k < count; k++) PetscCall(MshInteger(stream, width, what, &unused));
  return 0;
}

static PetscErrorCode CheckCount(const MshStream *stream, const char *what, PetscInt64 count) {
  return TextCheckCount(&stream->words.text, MshLine(stream), what, count, 2);
}

PetscErrorCode MshCount(MshStream *stream, MshWidth width, const char *what, PetscInt64 *count) {
  PetscCall(MshInteger(stream, width, what, count));
  return CheckCount(stream, what, *count);
}

PetscErrorCode MshTextInteger(MshStream *stream, const char *what, PetscInt64 *value) {
  PetscCall(NeedWord(stream, what));
  return WordsInteger(&stream->words, what, value);
}

PetscErrorCode MshTextCount(MshStream *stream, const char *what, PetscInt64 *count) {
  PetscCall(MshTextInteger(stream, what, count));
  return CheckCount(stream, what, *count);
}

PetscErrorCode MshEndRecord(MshStream *stream, const char *what) {
  REQUIRE_MSH(WordsAtLineEnd(&stream->words), stream,
              "expected the line to end after %s; this line has too many numbers, or the one before too few", what);
  return 0;
}
