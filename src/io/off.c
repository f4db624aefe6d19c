/* Geomview's OFF: a keyword, three counts, the vertices, and the faces, with vertices numbered from 0. */
#include "io/readers.h"

#include "io/faces.h"
#include "io/words.h"

typedef struct {
  PetscInt64 dimension; /* 0 if the file does not say */
  PetscInt64 vertexCount, faceCount;
} Header;

static PetscErrorCode NeedLine(Words *words, const char *what, PetscInt64 index, PetscInt64 count) {
  REQUIRE_HERE(WordsNextLine(words), words, "expected %lld %s, but the file ends after %lld", (long long)count, what,
               (long long)index);
  return 0;
}

/* The header's numbers and a face's corners may run over several lines. */
static PetscErrorCode NextInteger(Words *words, const char *what, PetscInt64 *value) {
  REQUIRE_HERE(!WordsAtLineEnd(words) || WordsNextLine(words), words, "expected %s, but the file ends", what);
  return WordsInteger(words, what, value);
}

/* The length of the [ST][C][N][4][n]OFF that starts a line, or 0. A count may follow it with no space. */
static size_t KeywordLength(const char *line) {
  const size_t prefix = strspn(line, "STCNstcn4");
  if (!TextSpanIs(line + prefix, strnlen(line + prefix, 3), "OFF")) return 0;
  const char *rest = line + prefix + 3;
  while (TextIsBlank(*rest) || *rest == ';') rest++;
  const bool ends = !*rest || (*rest >= '0' && *rest <= '9') || *rest == '"' || TextComment(rest);
  return ends ? prefix + 3 : 0;
}

/* The keyword is optional, and a title may stand above it. */
static PetscErrorCode ReadKeyword(Words *words, Header *header) {
  while (WordsNextLine(words)) {
    const char *keyword = words->at;
    const size_t length = KeywordLength(keyword);
    if (!length && !keyword[strspn(keyword, "0123456789 \t;")]) return 0;
    if (!length) continue;
    REQUIRE_HERE(!memchr(keyword, '4', length), words, "expected a 2D mesh, but 4OFF has four coordinates");
    words->at = keyword + length - 1;
    if (keyword[length] >= '0' && keyword[length] <= '9')
      words->at++;
    else
      (void)WordsTake(words);
    if (length == 3 || keyword[length - 4] != 'n') return 0;
    PetscCall(NextInteger(words, "the dimension", &header->dimension));
    REQUIRE_HERE(header->dimension == 2 || header->dimension == 3, words, "expected 2 or 3 as the dimension");
    return 0;
  }
  REFUSE_AT(&words->text, 1, "expected the keyword OFF, then the numbers of vertices and faces");
}

static PetscErrorCode ReadHeader(Words *words, Header *header) {
  PetscCall(ReadKeyword(words, header));
  PetscCall(NextInteger(words, "the number of vertices", &header->vertexCount));
  PetscCall(TextCheckCount(&words->text, words->text.line, "the number of vertices", header->vertexCount, 4));
  PetscCall(NextInteger(words, "the number of faces", &header->faceCount));
  return TextCheckCount(&words->text, words->text.line, "the number of faces", header->faceCount, 8);
}

/* Normals, colours and texture coordinates may follow the position. */
static PetscErrorCode ReadVertex(Words *words, const Header *header, PetscInt64 number, Faces *faces) {
  double xyz[3] = {0};
  PetscCall(NeedLine(words, "vertices", number, header->vertexCount));
  const Origin origin = {number, words->text.line};
  PetscCall(WordsReal(words, "x", &xyz[0]));
  PetscCall(WordsReal(words, "y", &xyz[1]));
  if (header->dimension != 2 && !WordsAtLineEnd(words)) PetscCall(WordsReal(words, "z", &xyz[2]));
  return FacesAddNode(faces, origin, xyz);
}

/* A colour may follow the corners. */
static PetscErrorCode ReadFace(Words *words, const Header *header, PetscInt64 number, Buffer *corners, Faces *faces) {
  PetscInt64 count, vertex;
  PetscCall(NeedLine(words, "faces", number, header->faceCount));
  const Origin origin = {number, words->text.line};
  PetscCall(WordsInteger(words, "the number of a face's corners", &count));
  PetscCall(TextCheckCount(&words->text, words->text.line, "the number of a face's corners", count, 2));
  corners->size = 0;
  for (PetscInt64 k = 0; k < count; k++) {
    PetscCall(NextInteger(words, "a vertex of the face", &vertex));
    REQUIRE_HERE(vertex >= 0 && vertex < header->vertexCount, words,
                 "there is no vertex %lld; expected one of the %lld vertices, which OFF numbers from 0",
                 (long long)vertex, (long long)header->vertexCount);
    const PetscInt corner = (PetscInt)vertex;
    PetscCall(BUFFER_PUSH(corners, corner));
  }
  REQUIRE_AT(words->text.line == origin.line || WordsAtLineEnd(words), &words->text, origin.line,
             "expected %lld corners, but the line has fewer", (long long)count);
  REQUIRE_HERE(count >= 3, words, "expected at least three corners in a face, but found %lld", (long long)count);
  return FacesAdd(faces, origin, (PetscInt)count, 1, corners->data, NULL);
}

/* Some programs list the edges, two numbers to a line. Anything longer would be a face that the header left out. */
static PetscErrorCode CheckEnd(Words *words, const Header *header) {
  while (WordsNextLine(words)) {
    for (int k = 0; k < 2; k++) (void)WordsTake(words);
    REQUIRE_HERE(WordsAtLineEnd(words), words, "expected the file to end after the %lld faces that its header declares",
                 (long long)header->faceCount);
  }
  return TextCheckMarks(&words->text, &words->marks);
}

PetscErrorCode OffRead(const char *path, Draft draft) {
  SCOPED_BY(WordsDestroy) Words words = {0};
  SCOPED_BY(FacesDestroy) Faces faces = {.text = &words.text};
  SCOPED_BY(BufferDestroy) Buffer corners = {0};
  Header header = {0};
  PetscCall(TextLoadBytes(path, &words.text));
  REQUIRE_AT(!strstr(words.text.bytes, "OFF BINARY"), &words.text, 1, "expected text; save the mesh as ASCII OFF");
  PetscCall(TextDecode(&words.text));
  PetscCall(ReadHeader(&words, &header));
  for (PetscInt64 k = 0; k < header.vertexCount; k++) PetscCall(ReadVertex(&words, &header, k, &faces));
  for (PetscInt64 k = 0; k < header.faceCount; k++) PetscCall(ReadFace(&words, &header, k, &corners, &faces));
  PetscCall(CheckEnd(&words, &header));
  return FacesToDraft(&faces, draft);
}
