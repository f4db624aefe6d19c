/* Wavefront OBJ: vertices and faces, with vertices numbered from 1. */
#include "io/readers.h"

#include "base/number.h"
#include "io/faces.h"
#include "io/words.h"

/* The statements that name the faces below them, in the order in which they are tried as regions. */
enum { NAMING_COUNT = 3 };
static const char *const namings[NAMING_COUNT] = {"g", "usemtl", "o"};

static const char *const ignored[] = {"vt",     "vn",     "vp",         "s",        "l",        "p",
                                      "mtllib", "mg",     "bevel",      "c_interp", "d_interp", "lod",
                                      "maplib", "usemap", "shadow_obj", "trace_obj"};

typedef struct {
  long line;
  size_t firstCorner, cornerCount;
  const char *names[NAMING_COUNT]; /* inside the text */
} Polygon;

/* Faces wait until the end, since one may come before its vertices. */
typedef struct {
  Words words;
  Faces faces;
  Buffer polygons, corners;
  Polygon next;
} Obj;

static void ObjDestroy(Obj *obj) {
  WordsDestroy(&obj->words);
  FacesDestroy(&obj->faces);
  BufferDestroy(&obj->polygons);
  BufferDestroy(&obj->corners);
}

/* A weight or a colour may follow the position. */
static PetscErrorCode ReadVertex(Obj *obj) {
  const Origin origin = {(PetscInt64)FacesNodeCount(&obj->faces) + 1, obj->words.text.line};
  double xyz[3] = {0};
  PetscCall(WordsReal(&obj->words, "x", &xyz[0]));
  PetscCall(WordsReal(&obj->words, "y", &xyz[1]));
  if (!WordsAtLineEnd(&obj->words)) PetscCall(WordsReal(&obj->words, "z", &xyz[2]));
  return FacesAddNode(&obj->faces, origin, xyz);
}

/* A corner is v, v/vt, v//vn or v/vt/vn. A negative v counts back from the last vertex so far. */
static PetscErrorCode ReadFace(Obj *obj) {
  Words *words = &obj->words;
  Polygon polygon = obj->next;
  polygon.line = words->text.line;
  polygon.firstCorner = BUFFER_COUNT(&obj->corners, PetscInt);
  for (Word word; (word = WordsTake(words)).length; polygon.cornerCount++) {
    const char *slash = memchr(word.start, '/', word.length);
    const PetscInt known = FacesNodeCount(&obj->faces);
    PetscInt64 number;
    REQUIRE_HERE(ParseIntegerSpan(word.start, slash ? (size_t)(slash - word.start) : word.length, &number), words,
                 "expected the number of a vertex, but found \"%.*s\"", TextQuoted(word.length), word.start);
    REQUIRE_HERE(number && number >= -known && number < PETSC_MAX_INT, words,
                 "there is no vertex %lld; expected a number from 1, or from -1 to count backwards", (long long)number);
    const PetscInt corner = (PetscInt)(number < 0 ? known + number : number - 1);
    PetscCall(BUFFER_PUSH(&obj->corners, corner));
  }
  REQUIRE_HERE(polygon.cornerCount >= 3, words, "expected at least three corners in a face, but found %zu",
               polygon.cornerCount);
  return BUFFER_PUSH(&obj->polygons, polygon);
}

static const char *ReadName(Words *words) {
  const Word name = WordsTakeRest(words);
  if (!name.length || WordIs(name, "default") || WordIs(name, "(null)")) return NULL;
  ((char *)name.start)[name.length] = '\0';
  return name.start;
}

static PetscErrorCode ReadStatement(Obj *obj) {
  Words *words = &obj->words;
  const Word keyword = WordsTake(words);
  if (WordIs(keyword, "v")) return ReadVertex(obj);
  if (WordIs(keyword, "f") || WordIs(keyword, "fo")) return ReadFace(obj);
  for (int k = 0; k < NAMING_COUNT; k++) {
    if (!WordIs(keyword, namings[k])) continue;
    obj->next.names[k] = ReadName(words);
    return 0;
  }
  for (size_t k = 0; k < sizeof ignored / sizeof ignored[0]; k++)
    if (WordIs(keyword, ignored[k])) return 0;
  /* A title has words. A line of numbers may be a mistyped vertex, whose loss would renumber the others. */
  const bool isTitle =
      !FacesNodeCount(&obj->faces) && (WordsAtLineEnd(words) || words->at[strspn(words->at, "0123456789+-.,;eEdD \t")]);
  REQUIRE_HERE(isTitle, words, "expected a vertex (v), a face (f) or a group (g), but found \"%.*s\"%s",
               TextQuoted(keyword.length), keyword.start,
               WordIs(keyword, "cstype") ? "; export free-form surfaces as polygons" : "");
  return 0;
}

static bool SameName(const char *a, const char *b) {
  return a == b || (a && b && strcmp(a, b) == 0);
}

/* The first naming that tells some faces apart. */
static int ChooseNaming(size_t count, const Polygon polygons[]) {
  for (int naming = 0; naming < NAMING_COUNT; naming++)
    for (size_t k = 1; k < count; k++)
      if (!SameName(polygons[k].names[naming], polygons[k - 1].names[naming])) return naming;
  return 0;
}

static PetscErrorCode AddFaces(Obj *obj) {
  const Polygon *polygons = obj->polygons.data;
  const size_t count = BUFFER_COUNT(&obj->polygons, Polygon);
  const int naming = ChooseNaming(count, polygons);
  const PetscInt known = FacesNodeCount(&obj->faces);
  for (size_t k = 0; k < count; k++) {
    const Polygon *polygon = &polygons[k];
    const PetscInt *corners = (const PetscInt *)obj->corners.data + polygon->firstCorner;
    for (size_t j = 0; j < polygon->cornerCount; j++)
      REQUIRE_AT(corners[j] < known, &obj->words.text, polygon->line,
                 "there is no vertex %" PetscInt_FMT "; expected one of the file's %" PetscInt_FMT " vertices",
                 corners[j] + 1, known);
    PetscCall(FacesAdd(&obj->faces, (Origin){(PetscInt64)k + 1, polygon->line}, (PetscInt)polygon->cornerCount, 1,
                       corners, polygon->names[naming]));
  }
  return 0;
}

PetscErrorCode ObjRead(const char *path, Draft draft) {
  SCOPED_BY(ObjDestroy) Obj obj = {.faces = {.text = &obj.words.text}};
  PetscCall(TextLoad(path, &obj.words.text));
  while (WordsNextLine(&obj.words)) PetscCall(ReadStatement(&obj));
  PetscCall(TextCheckMarks(&obj.words.text, &obj.words.marks));
  PetscCall(AddFaces(&obj));
  return FacesToDraft(&obj.faces, draft);
}
