/* GeoJSON. Properties may hold anything, so it goes to jansson as it is, without the tidying of io/json.h. */
#include "io/drawing/layer_choice.h"
#include "io/drawing/map_data.h"
#include "io/drawing_readers.h"
#include "io/text.h"

#include <glib.h>
#include <jansson.h>
#include <sys/stat.h>

enum { MAX_COLLECTION_DEPTH = 32 };

typedef struct {
  const char *name;
  int depth; /* of lists around each list of positions */
  bool rings;
} GeoJsonType;

static const GeoJsonType types[] = {
    {"LineString", 0, false}, {"MultiLineString", 1, false}, {"Polygon", 1, true}, {"MultiPolygon", 2, true}};

typedef struct {
  LayerChoice choice;
  Pen pen; /* its place is the number of the feature */
  const char *layer;
  long openRings;
  char system[64];
} GeoJsonReader;

static void GeoJsonReaderDestroy(GeoJsonReader *reader) {
  LayerChoiceDestroy(&reader->choice);
}

static PetscErrorCode ReadPositions(GeoJsonReader *reader, const GeoJsonType *type, const json_t *list, int depth) {
  REQUIRE(json_is_array(list), "expected the coordinates of the %s as lists, nested %d deep", type->name,
          type->depth + 2);
  for (size_t k = 0; k < json_array_size(list); k++) {
    const json_t *item = json_array_get(list, k), *x = json_array_get(item, 0), *y = json_array_get(item, 1);
    if (depth) {
      PetscCall(ReadPositions(reader, type, item, depth - 1));
      continue;
    }
    REQUIRE(json_is_number(x) && json_is_number(y),
            "expected the numbers [x, y] for position %zu of the %s, in lists nested %d deep", k + 1, type->name,
            type->depth + 2);
    PetscCall((k ? PenLine : PenMove)(&reader->pen, PointAt(json_number_value(x), json_number_value(y))));
  }
  return !depth && type->rings && json_array_size(list) ? MapCloseRing(&reader->pen, &reader->openRings) : 0;
}

static PetscErrorCode ReadCurves(GeoJsonReader *reader, const GeoJsonType *type, const json_t *geometry) {
  Drawing *drawing = reader->pen.drawing;
  const int wanted = reader->layer ? NamesFind(&reader->choice.wanted, reader->layer) : -1;
  reader->pen.kind = type->name;
  reader->pen.layer = LayerIndex(drawing, reader->layer);
  if (wanted >= 0) reader->choice.selects[wanted] = true;
  if (wanted >= 0 || !reader->choice.wanted.count)
    return ReadPositions(reader, type, json_object_get(geometry, "coordinates"), type->depth);
  drawing->omitted[OMITTED_OTHER_LAYERS]++;
  return 0;
}

/* A feature's layer is its property "layer", or else "name". */
static const char *LayerOfFeature(const json_t *feature) {
  static const char *const keys[] = {"layer", "Layer", "LAYER", "name", "Name", "NAME"};
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
    const char *name = json_string_value(json_object_get(json_object_get(feature, "properties"), keys[k]));
    if (name) return name;
  }
  return NULL;
}

static PetscErrorCode ReadObject(GeoJsonReader *reader, const json_t *object, int depth);

static PetscErrorCode ReadList(GeoJsonReader *reader, const json_t *list, const char *key, int depth) {
  REQUIRE(json_is_array(list), "expected a list for \"%s\"", key);
  for (size_t k = 0; k < json_array_size(list); k++) PetscCall(ReadObject(reader, json_array_get(list, k), depth + 1));
  return 0;
}

static PetscErrorCode ReadObject(GeoJsonReader *reader, const json_t *object, int depth) {
  REQUIRE(depth < MAX_COLLECTION_DEPTH, "collections nest deeper than the limit of %d", MAX_COLLECTION_DEPTH);
  if (json_is_null(object)) return 0;
  if (json_is_array(object)) return ReadList(reader, object, "", depth);
  const char *name = json_string_value(json_object_get(object, "type"));
  const json_t *system = json_object_get(json_object_get(json_object_get(object, "crs"), "properties"), "name");
  REQUIRE(name, "expected a GeoJSON object with a \"type\", such as \"Polygon\" or \"FeatureCollection\"");
  if (json_is_string(system)) (void)snprintf(reader->system, sizeof reader->system, "%s", json_string_value(system));
  if (TextIs(name, "FeatureCollection"))
    return ReadList(reader, json_object_get(object, "features"), "features", depth);
  if (TextIs(name, "GeometryCollection"))
    return ReadList(reader, json_object_get(object, "geometries"), "geometries", depth);
  if (TextIs(name, "Feature")) {
    reader->pen.place++;
    reader->layer = LayerOfFeature(object);
    const PetscErrorCode code = ReadObject(reader, json_object_get(object, "geometry"), depth + 1);
    reader->layer = NULL;
    return ErrorLocate(code, "feature %ld", reader->pen.place);
  }
  for (const GeoJsonType *type = types; type < types + sizeof types / sizeof *types; type++)
    if (TextIs(name, type->name)) return ReadCurves(reader, type, object);
  REQUIRE(!TextIs(name, "Topology"), "this is TopoJSON; convert it to GeoJSON, as with ogr2ogr");
  REQUIRE(TextIs(name, "Point") || TextIs(name, "MultiPoint"), "GeoJSON has no type \"%.60s\"", name);
  reader->pen.drawing->omitted[OMITTED_POINTS]++;
  return 0;
}

/* Python writes NaN for a property that is missing, and JSON has no such word. It becomes a list, which is no number
 * either. */
static void ReplaceNans(char *at) {
  for (bool quoted = false; *(at += strcspn(at, quoted ? "\"\\" : "\"N")); at++) {
    if (*at == '"') quoted = !quoted;
    if (*at == '\\' && at[1]) {
      at++;
    } else if (strncmp(at, "NaN", 3) == 0) {
      at[0] = '[', at[1] = ' ', at[2] = ']';
    }
  }
}

/* Objects may follow each other, as in RFC 8142. */
static PetscErrorCode ReadSequence(GeoJsonReader *reader, const Text *text) {
  for (size_t at = 0; (at += strspn(text->bytes + at, " \t\n\x1E")) < text->size;) {
    json_error_t error;
    json_auto_t *root =
        json_loadb(text->bytes + at, text->size - at, JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &error);
    REQUIRE_AT(root && error.position > 0, text, TextLineAt(text, at) + PetscMax(error.line, 1) - 1, "invalid JSON: %s",
               error.text);
    PetscCall(TextLocate(ReadObject(reader, root, 0), text, 0));
    at += (size_t)error.position;
  }
  return 0;
}

PetscErrorCode GeoJsonRead(const char *path, const char *layers, Drawing *drawing) {
  SCOPED_BY(GeoJsonReaderDestroy) GeoJsonReader reader = {.pen = {.drawing = drawing, .map = AffineShift(0)}};
  SCOPED_BY(TextDestroy) Text text = {0};
  PetscCall(LayerChoiceCreate(layers, drawing, &reader.choice));
  PetscCall(TextLoad(path, &text));
  ReplaceNans(text.bytes);
  drawing->placeUnit = "feature";
  PetscCall(ReadSequence(&reader, &text));
  for (int k = 0; k < drawing->pathCount; k++) drawing->paths[k].place = PetscMax(drawing->paths[k].place, 1);
  MapWarn(path, drawing, reader.openRings, reader.system);
  return ErrorLocate(LayerChoiceCheck(&reader.choice), "%s", path);
}

bool GeoJsonIsInFile(const char *path) {
  char head[BUFSIZ] = "";
  struct stat status;
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!file) return false;
  head[fread(head, 1, sizeof head - 1, file)] = '\0';
  (void)fclose(file);
  return g_regex_match_simple("\"(features|coordinates)\"\\s*:\\s*\\[", head, G_REGEX_RAW, 0) &&
         !strstr(head, "\"cells\"");
}
