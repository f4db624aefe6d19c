/* Well-known text: one geometry or several, with the curved types of SQL/MM and PostGIS's SRID. */
#include "base/number.h"
#include "io/drawing/layer_choice.h"
#include "io/drawing/map_data.h"
#include "io/drawing_readers.h"
#include "io/text.h"

enum { MAX_WKT_DEPTH = 32, MAX_ORDINATES = 4 };

/* What a pair of brackets holds. */
typedef enum { WKT_POINTS, WKT_LINES, WKT_ARCS, WKT_PIECES, WKT_CURVES, WKT_RINGS, WKT_POLYGONS, WKT_ANY } WktContent;

typedef struct {
  const char *name;
  WktContent content;
} WktType;

static const WktType types[] = {
    {"POINT", WKT_POINTS},           {"MULTIPOINT", WKT_POINTS},          {"LINESTRING", WKT_LINES},
    {"LINEARRING", WKT_LINES},       {"CIRCULARSTRING", WKT_ARCS},        {"COMPOUNDCURVE", WKT_PIECES},
    {"MULTILINESTRING", WKT_CURVES}, {"MULTICURVE", WKT_CURVES},          {"POLYGON", WKT_RINGS},
    {"TRIANGLE", WKT_RINGS},         {"CURVEPOLYGON", WKT_RINGS},         {"MULTIPOLYGON", WKT_POLYGONS},
    {"MULTISURFACE", WKT_POLYGONS},  {"POLYHEDRALSURFACE", WKT_POLYGONS}, {"TIN", WKT_POLYGONS},
    {"GEOMETRYCOLLECTION", WKT_ANY}};

/* Start from {0}. */
typedef struct {
  Text text;
  const char *at;
  Pen pen;
  bool drawing;  /* the next point goes on from the last */
  int ordinates; /* of each point of the current geometry; 0 before its first */
  long openRings;
  char system[16];
} WktReader;

static void WktReaderDestroy(WktReader *reader) {
  TextDestroy(&reader->text);
}

/* Moves to the next token, and gives its length. */
static size_t Peek(WktReader *reader) {
  for (;;) {
    reader->at += strspn(reader->at, " \t\"'");
    if (*reader->at == '\n') {
      reader->at++, reader->text.line++;
    } else if (*reader->at && strchr("#%!/", *reader->at) && TextComment(reader->at)) {
      reader->at += strcspn(reader->at, "\n");
    } else {
      return *reader->at && strchr("(),;=", *reader->at) ? 1 : strcspn(reader->at, "(),;= \t\n\"'");
    }
  }
}

static bool Take(WktReader *reader, const char *word) {
  const size_t length = Peek(reader);
  if (!TextSpanIs(reader->at, length, word)) return false;
  reader->at += length;
  return true;
}

static PetscErrorCode RefuseToken(WktReader *reader, const char *expected) {
  const size_t length = Peek(reader);
  REQUIRE(length, "expected %s, but the file ends; it is empty or cut short", expected);
  REFUSE("expected %s, but found \"%.*s\"", expected, TextQuoted(length), reader->at);
}

/* Heights and measures are passed over. */
static PetscErrorCode TakePoint(WktReader *reader, Point *point) {
  double numbers[MAX_ORDINATES] = {0};
  int count = 0;
  for (; count < MAX_ORDINATES; count++) {
    const size_t length = Peek(reader);
    if (!ParseRealSpan(reader->at, length, '.', &numbers[count]) &&
        !(count >= 2 && TextSpanIs(reader->at, length, "nan")))
      break;
    reader->at += length;
  }
  *point = PointAt(numbers[0], numbers[1]);
  if (count < 2) return RefuseToken(reader, "two numbers for a point, with decimal points and a space between them");
  REQUIRE(!reader->ordinates || count == reader->ordinates,
          "expected %d numbers for each point, as for the first, but found %d; is a comma missing?", reader->ordinates,
          count);
  reader->ordinates = count;
  return 0;
}

/* Seen from a point of an arc, the chord's ends are half a turn less half the arc's turn apart. */
static PetscErrorCode DrawArcThrough(Pen *pen, Point middle, Point to) {
  const Point from = pen->last, first = middle - from, second = to - middle;
  if (to != from) return PenBulge(pen, to, tan(atan2(Cross(first, second), Dot(first, second)) / 2));
  PetscCall(PenBulge(pen, middle, 1));
  return PenBulge(pen, to, 1);
}

static PetscErrorCode ReadString(WktReader *reader, bool arcs) {
  Point point, middle;
  PetscCall(TakePoint(reader, &point));
  reader->pen.place = reader->text.line;
  if (!reader->drawing) PetscCall(PenMove(&reader->pen, point));
  REQUIRE(point == reader->pen.last, "expected this piece of the COMPOUNDCURVE to start where the last one ends");
  reader->drawing = true;
  while (Take(reader, ",")) {
    PetscCall(TakePoint(reader, &middle));
    if (!arcs) {
      PetscCall(PenLine(&reader->pen, middle));
      continue;
    }
    if (!Take(reader, ",")) return RefuseToken(reader, "an odd number of points in a CIRCULARSTRING");
    PetscCall(TakePoint(reader, &point));
    PetscCall(DrawArcThrough(&reader->pen, middle, point));
  }
  return 0;
}

static PetscErrorCode SkipPoints(WktReader *reader) {
  do {
    Point point;
    const bool bracketed = Take(reader, "(");
    PetscCall(TakePoint(reader, &point));
    if (bracketed && !Take(reader, ")")) return RefuseToken(reader, ")");
    reader->pen.drawing->omitted[OMITTED_POINTS]++;
  } while (Take(reader, ","));
  return 0;
}

/* The Z, M or ZM after a type may be joined to it. */
static const WktType *TakeType(WktReader *reader) {
  const size_t length = Peek(reader);
  size_t stem = length;
  while (stem && strchr("ZzMm", reader->at[stem - 1])) stem--;
  for (const WktType *type = types; type < types + sizeof types / sizeof *types; type++) {
    if (!TextSpanIs(reader->at, stem, type->name)) continue;
    reader->at += length;
    (void)(Take(reader, "Z") || Take(reader, "M") || Take(reader, "ZM"));
    return type;
  }
  return NULL;
}

static PetscErrorCode ReadMember(WktReader *reader, WktContent outer, int depth);

static PetscErrorCode ReadMembers(WktReader *reader, WktContent content, int depth) {
  do {
    if (content != WKT_PIECES) reader->drawing = false;
    PetscCall(ReadMember(reader, content, depth + 1));
    if (content == WKT_RINGS && reader->drawing) PetscCall(MapCloseRing(&reader->pen, &reader->openRings));
  } while (Take(reader, ","));
  return 0;
}

/* A member of a list may leave out the type that is usual there. */
static PetscErrorCode ReadMember(WktReader *reader, WktContent outer, int depth) {
  REQUIRE(depth < MAX_WKT_DEPTH, "geometries nest deeper than the limit of %d", MAX_WKT_DEPTH);
  const WktType *type = TakeType(reader);
  if (outer == WKT_ANY) {
    if (!type) return RefuseToken(reader, "a geometry in well-known text, such as POLYGON ((0 0, 1 0, 0 1, 0 0))");
    reader->pen.kind = type->name;
    reader->ordinates = 0;
  }
  const WktContent content = type ? type->content : outer == WKT_POLYGONS ? WKT_RINGS : WKT_LINES;
  const bool isCurve = content == WKT_LINES || content == WKT_ARCS || content == WKT_PIECES;
  REQUIRE(!type || outer == WKT_ANY || (outer == WKT_POLYGONS ? content == WKT_RINGS : isCurve),
          "a %s cannot be part of a %s", type->name, reader->pen.kind);
  if (Take(reader, "EMPTY")) return 0;
  if (!Take(reader, "(")) return RefuseToken(reader, "(");
  PetscCall(content == WKT_POINTS                         ? SkipPoints(reader)
            : content == WKT_LINES || content == WKT_ARCS ? ReadString(reader, content == WKT_ARCS)
                                                          : ReadMembers(reader, content, depth));
  return Take(reader, ")") ? 0 : RefuseToken(reader, "a comma or )");
}

static PetscErrorCode ReadGeometries(WktReader *reader) {
  (void)Take(reader, "WKT"); /* the header of a table with one column */
  do {
    if (Take(reader, "SRID") && Take(reader, "=")) {
      const size_t length = Peek(reader);
      (void)snprintf(reader->system, sizeof reader->system, "%.*s", TextQuoted(length), reader->at);
      reader->at += length;
      (void)Take(reader, ";");
    }
    reader->drawing = false;
    PetscCall(ReadMember(reader, WKT_ANY, 0));
    (void)(Take(reader, ",") || Take(reader, ";"));
  } while (Peek(reader));
  return 0;
}

PetscErrorCode WktRead(const char *path, const char *layers, Drawing *drawing) {
  SCOPED_BY(LayerChoiceDestroy) LayerChoice choice = {0};
  SCOPED_BY(WktReaderDestroy) WktReader reader = {.pen = {.drawing = drawing, .map = AffineShift(0), .layer = -1}};
  PetscCall(LayerChoiceCreate(layers, drawing, &choice));
  PetscCall(TextLoad(path, &reader.text));
  reader.at = reader.text.bytes;
  reader.text.line = 1;
  drawing->placeUnit = "line";
  const PetscErrorCode code = ReadGeometries(&reader);
  PetscCall(TextLocate(code, &reader.text, reader.text.line));
  MapWarn(path, drawing, reader.openRings, reader.system);
  return ErrorLocate(LayerChoiceCheck(&choice), "%s", path);
}
