#include "io/readers.h"

#include "base/spelling.h"
#include "io/json.h"
#include "io/mesh_version.h"

enum { VERSION, VERTICES, EDGES, CELLS, BOX, PERIODIC, MESH_KEY_COUNT };
static const char *const meshKeys[] = {"version", "vertices", "edges", "cells", "box", "periodic"};

enum {
  TYPE,
  LABEL,
  ENDS,
  ANGLE,
  CONTROLS,
  WEIGHTS,
  POINTS,
  X,
  Y,
  CENTER,
  RADIUS,
  AXES,
  ROTATION,
  TERMS,
  EDGE_KEY_COUNT
};
static const char *const edgeKeys[] = {"type", "label", "ends",   "angle",  "controls", "weights",  "points",
                                       "x",    "y",     "center", "radius", "axes",     "rotation", "terms"};

/* Sets of edge keys. */
static const struct {
  unsigned required, optional;
} keysOfType[CURVE_TYPE_COUNT] = {
    [CURVE_LINE] = {1U << ENDS, 0},
    [CURVE_ARC] = {1U << ENDS | 1U << ANGLE, 0},
    [CURVE_BEZIER] = {1U << ENDS | 1U << CONTROLS, 1U << WEIGHTS},
    [CURVE_SPLINE] = {1U << POINTS, 1U << ENDS},
    [CURVE_PARAMETRIC] = {1U << X | 1U << Y, 1U << ENDS},
    [CURVE_CIRCLE] = {1U << CENTER | 1U << RADIUS, 0},
    [CURVE_ELLIPSE] = {1U << CENTER | 1U << AXES, 1U << ROTATION},
    [CURVE_CHEBYSHEV] = {1U << ENDS | 1U << TERMS, 0},
};

typedef struct {
  Json json;
  Draft draft;
  size_t vertexCount, edgeCount;
  Buffer work; /* the numbers of one entity */
} Reader;

static void ReaderDestroy(Reader *reader) {
  JsonDestroy(&reader->json);
  BufferDestroy(&reader->work);
}

/* Comes before the check of keys, since a newer version may have new ones. */
static PetscErrorCode CheckVersion(const Json *json) {
  for (void *member = json_object_iter(json->root); member; member = json_object_iter_next(json->root, member)) {
    const json_t *value = json_object_iter_value(member);
    if (!TextIs(json_object_iter_key(member), meshKeys[VERSION]) || json_is_null(value)) continue;
    double version;
    PetscCall(JsonReal(json, value, "the version", &version));
    REQUIRE_OF(version == 1 || version == MESH_VERSION, json, value,
               "expected version 1 or 2 of the mesh format, but found %s%s", json_string_value(value),
               version > MESH_VERSION ? "; it needs a newer Lacuna" : "");
  }
  return 0;
}

static PetscErrorCode Locate(PetscErrorCode code, const Reader *reader, const json_t *value) {
  return code ? TextLocate(code, &reader->json.text, JsonLine(&reader->json, value)) : 0;
}

static PetscErrorCode ReadVertex(Reader *reader, size_t number, json_t *vertex) {
  reader->work.size = 0;
  PetscCall(JsonReals(&reader->json, vertex, "a vertex", 2, &reader->work));
  const double *xy = reader->work.data;
  return Locate(DraftAddVertex(reader->draft, (PetscInt64)number, PointAt(xy[0], xy[1])), reader, vertex);
}

/* Drops the blanks around the name, in place. */
static PetscErrorCode ReadName(const Json *json, const json_t *value, const char *what, const char **name) {
  *name = NULL;
  if (!value) return 0;
  PetscCall(JsonString(json, value, what, name));
  char *trimmed = (char *)TextSkipBlanks(*name);
  for (size_t length = strlen(trimmed); length && TextIsBlank(trimmed[length - 1]);) trimmed[--length] = '\0';
  *name = *trimmed ? trimmed : NULL;
  return 0;
}

static PetscErrorCode ReadType(const Json *json, const json_t *value, CurveType *type) {
  const char *name;
  PetscCall(ReadName(json, value, "the type", &name));
  if (!name) name = value ? "" : curveTypeNames[CURVE_LINE];
  for (*type = CURVE_LINE; *type < CURVE_TYPE_COUNT; ++*type)
    if (TextSpanIs(name, strlen(name), curveTypeNames[*type])) return 0;
  const char *nearest = NearestName(name, CURVE_TYPE_COUNT, curveTypeNames);
  REQUIRE_OF(!nearest, json, value, "unknown type \"%.60s\"; did you mean \"%s\"?", name, nearest);
  REFUSE_AT(&json->text, JsonLine(json, value),
            "unknown type \"%.60s\"; expected line, arc, bezier, spline, parametric, circle, ellipse or chebyshev",
            name);
}

static PetscErrorCode CheckKeys(const Json *json, const json_t *edge, size_t number, CurveType type,
                                json_t *const members[]) {
  const unsigned required = keysOfType[type].required, allowed = required | keysOfType[type].optional;
  for (int key = ENDS; key < EDGE_KEY_COUNT; key++)
    REQUIRE_OF(!members[key] || allowed >> key & 1U, json, members[key],
               "edge %zu has the type %s, which takes no \"%s\"%s", number, curveTypeNames[type], edgeKeys[key],
               members[TYPE] ? "" : "; expected a \"type\"");
  for (int key = ENDS; key < EDGE_KEY_COUNT; key++)
    REQUIRE_OF(members[key] || !(required >> key & 1U), json, edge, "expected \"%s\" in edge %zu, of the type %s",
               edgeKeys[key], number, curveTypeNames[type]);
  return 0;
}

static PetscErrorCode AppendReal(Reader *reader, const json_t *value, const char *what) {
  double real = 0;
  if (value) PetscCall(JsonReal(&reader->json, value, what, &real));
  return BUFFER_PUSH(&reader->work, real);
}

static PetscErrorCode AppendPoints(Reader *reader, const json_t *list, const char *what) {
  REQUIRE_OF(json_is_array(list), &reader->json, list, "expected a list of points, such as [[0, 1], [2, 3]]");
  for (size_t k = 0; k < json_array_size(list); k++)
    PetscCall(JsonReals(&reader->json, json_array_get(list, k), what, 2, &reader->work));
  return 0;
}

/* The keys that are present are those of the type, and are taken in the order of CurveDefinition's values. */
static PetscErrorCode ReadCurve(Reader *reader, json_t *const members[], CurveDefinition *curve) {
  const Json *json = &reader->json;
  Buffer *values = &reader->work;
  values->size = 0;
  if (members[ANGLE]) PetscCall(AppendReal(reader, members[ANGLE], "the angle"));
  if (members[CONTROLS]) PetscCall(AppendPoints(reader, members[CONTROLS], "a control point"));
  if (members[WEIGHTS])
    PetscCall(JsonReals(json, members[WEIGHTS], "the weights of the ends and the control points",
                        json_array_size(members[CONTROLS]) + 2, values));
  if (members[POINTS]) PetscCall(AppendPoints(reader, members[POINTS], "a point"));
  if (members[TERMS]) PetscCall(AppendPoints(reader, members[TERMS], "a term"));
  if (members[X]) PetscCall(JsonString(json, members[X], "x", &curve->x));
  if (members[Y]) PetscCall(JsonString(json, members[Y], "y", &curve->y));
  if (members[CENTER]) PetscCall(JsonReals(json, members[CENTER], "the center", 2, values));
  if (members[RADIUS]) PetscCall(AppendReal(reader, members[RADIUS], "the radius"));
  if (members[AXES]) PetscCall(JsonReals(json, members[AXES], "the axes", 2, values));
  if (members[AXES]) PetscCall(AppendReal(reader, members[ROTATION], "the rotation"));
  curve->weighted = members[WEIGHTS] != NULL;
  curve->valueCount = (int)PetscMin(BUFFER_COUNT(values, double), INT_MAX);
  curve->values = values->data;
  return 0;
}

static PetscErrorCode ReadEdge(Reader *reader, size_t number, json_t *edge) {
  const Json *json = &reader->json;
  json_t *members[EDGE_KEY_COUNT];
  CurveDefinition curve = {0};
  const char *label;
  PetscInt ends[2];
  PetscCall(JsonMembers(json, edge, "an edge", EDGE_KEY_COUNT, edgeKeys, members));
  PetscCall(ReadType(json, members[TYPE], &curve.type));
  PetscCall(CheckKeys(json, edge, number, curve.type, members));
  PetscCall(ReadName(json, members[LABEL], "the label", &label));
  PetscCall(ReadCurve(reader, members, &curve));
  REQUIRE_OF(!members[ENDS] || json_array_size(members[ENDS]) == 2, json, members[ENDS],
             "expected a list of two vertices as the ends of edge %zu", number);
  for (size_t k = 0; k < 2 && members[ENDS]; k++)
    PetscCall(JsonIndex(json, json_array_get(members[ENDS], k), "vertex", reader->vertexCount, &ends[k]));
  return Locate(DraftAddEdge(reader->draft, (PetscInt64)number, members[ENDS] ? ends : NULL, &curve, label), reader,
                edge);
}

static PetscErrorCode ReadCell(Reader *reader, size_t number, json_t *cell) {
  const Json *json = &reader->json;
  json_t *members[2];
  const char *region;
  PetscCall(JsonMembers(json, cell, "a cell", 2, (const char *const[]){"edges", "region"}, members));
  PetscCall(ReadName(json, members[1], "the region", &region));
  const size_t count = json_array_size(members[0]);
  REQUIRE_OF(count, json, cell, "expected a list of \"edges\" in cell %zu", number);
  reader->work.size = 0;
  for (size_t k = 0; k < count; k++) {
    PetscInt edge;
    PetscCall(JsonIndex(json, json_array_get(members[0], k), "edge", reader->edgeCount, &edge));
    PetscCall(BUFFER_PUSH(&reader->work, edge));
  }
  return Locate(DraftAddCell(reader->draft, (PetscInt64)number, (PetscInt)count, reader->work.data, region), reader,
                cell);
}

static PetscErrorCode ReadEach(Reader *reader, json_t *list, const char *what,
                               PetscErrorCode (*read)(Reader *, size_t, json_t *)) {
  REQUIRE_OF(json_is_array(list), &reader->json, list ? list : reader->json.root, "expected a list of \"%s\"", what);
  for (size_t k = 0; k < json_array_size(list); k++) PetscCall(read(reader, k, json_array_get(list, k)));
  return 0;
}

static PetscErrorCode ReadPeriod(Reader *reader, json_t *const members[]) {
  const Json *json = &reader->json;
  REQUIRE_OF(members[PERIODIC], json, members[BOX], "expected \"periodic\" together with \"box\"");
  const char *directions;
  PetscCall(JsonString(json, members[PERIODIC], "periodic", &directions));
  const bool both = TextIs(directions, "x,y") || TextIs(directions, "x, y");
  const bool periodic[2] = {both || TextIs(directions, "x"), both || TextIs(directions, "y")};
  REQUIRE_OF(periodic[0] || periodic[1], json, members[PERIODIC],
             "expected \"x\", \"y\" or \"x,y\" for periodic, but found \"%.60s\"", directions);
  REQUIRE_OF(members[BOX], json, members[PERIODIC], "expected \"box\" together with \"periodic\"");
  reader->work.size = 0;
  PetscCall(JsonReals(json, members[BOX], "the box", 4, &reader->work));
  const double *box = reader->work.data;
  REQUIRE_OF(box[0] < box[2] && box[1] < box[3], json, members[BOX],
             "expected the box as [x0, y0, x1, y1] with x0 < x1 and y0 < y1");
  DraftSetBox(reader->draft, (Box){PointAt(box[0], box[1]), PointAt(box[2], box[3])}, periodic);
  return 0;
}

PetscErrorCode JsonMeshRead(const char *path, Draft draft) {
  SCOPED_BY(ReaderDestroy) Reader reader = {.draft = draft};
  json_t *members[MESH_KEY_COUNT];
  PetscCall(JsonLoad(path, &reader.json));
  PetscCall(CheckVersion(&reader.json));
  PetscCall(JsonMembers(&reader.json, reader.json.root, "a mesh", MESH_KEY_COUNT, meshKeys, members));
  reader.vertexCount = json_array_size(members[VERTICES]);
  reader.edgeCount = json_array_size(members[EDGES]);
  if (members[VERTICES]) PetscCall(ReadEach(&reader, members[VERTICES], "vertices", ReadVertex));
  PetscCall(ReadEach(&reader, members[EDGES], "edges", ReadEdge));
  PetscCall(ReadEach(&reader, members[CELLS], "cells", ReadCell));
  return members[BOX] || members[PERIODIC] ? ReadPeriod(&reader, members) : 0;
}
