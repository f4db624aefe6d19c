#include "support/scribble.h"

#include <jansson.h>

enum { MOST_NUMBERS = 64, WORD_SIZE = 256 };

static PetscErrorCode AddPolyline(Drawing *drawing, int count, const double v[], bool closed) {
  for (int k = 0; k + (closed ? 0 : 2) < count; k += 2) {
    const int next = (k + 2) % count;
    PetscCall(DrawingAddCurve(
        drawing, &(CurveDefinition){CURVE_LINE, .ends = {PointAt(v[k], v[k + 1]), PointAt(v[next], v[next + 1])}}));
  }
  return 0;
}

static PetscErrorCode AddItem(Drawing *drawing, char kind, int count, const double v[]) {
  if (kind == 'R') return AddPolyline(drawing, 8, (double[]){v[0], v[1], v[2], v[1], v[2], v[3], v[0], v[3]}, true);
  if (kind == 'L' || kind == 'P') return AddPolyline(drawing, count, v, kind == 'P');
  CurveDefinition curve = {kind == 'C' ? CURVE_CIRCLE : CURVE_ELLIPSE, .valueCount = count, .values = v};
  if (kind == 'A')
    curve = (CurveDefinition){CURVE_ARC, .ends = {PointAt(v[0], v[1]), PointAt(v[2], v[3])}, .valueCount = 1,
                              .values = v + 4};
  if (kind == 'B' && count >= 4)
    curve = (CurveDefinition){CURVE_BEZIER, .ends = {PointAt(v[0], v[1]), PointAt(v[count - 2], v[count - 1])},
                              .valueCount = count - 4, .values = v + 2};
  return DrawingAddCurve(drawing, &curve);
}

PetscErrorCode ScribbleRead(const char *text, Drawing *drawing) {
  int layer = -1, used;
  for (char word[WORD_SIZE]; sscanf(text, " %255[^ ;]%n", word, &used) == 1; text += strspn(text, " ;")) {
    text += used;
    if (*word == '@') {
      PetscCall(NamesAdd(&drawing->layers, word + 1, &layer));
      continue;
    }
    double values[MOST_NUMBERS] = {0};
    int count = 0;
    for (char *end = NULL; count < MOST_NUMBERS; text = end, count++) {
      values[count] = strtod(text, &end);
      if (end == text) break;
    }
    DrawingBeginPath(drawing, "item", layer, drawing->pathCount + 1);
    PetscCall(AddItem(drawing, *word, count, values));
  }
  return 0;
}

PetscErrorCode MeshWithOptions(const char *options, LacunaMesh *mesh) {
  PetscCall(LacunaMeshDestroy(mesh));
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, mesh));
  char name[WORD_SIZE], value[WORD_SIZE];
  for (int used; sscanf(options, " %255[^=]=%255s%n", name, value, &used) == 2; options += used)
    PetscCall(LacunaMeshSet(*mesh, name, value));
  return 0;
}

PetscErrorCode ScribbleMesh(const char *text, const char *options, LacunaMesh *mesh) {
  SCOPED_BY(DrawingDestroy) Drawing drawing = {0};
  int rank;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCall(MeshWithOptions(options, mesh));
  PetscCall(ScribbleRead(text, &drawing));
  return MeshFromDrawing(*mesh, rank ? NULL : &drawing);
}

double MeshNumber(LacunaMesh mesh, const char *path) {
  const char *text;
  if (LacunaMeshGetSummary(mesh, &text)) return NAN;
  json_auto_t *summary = json_loads(text, 0, NULL);
  const json_t *value = summary;
  char key[WORD_SIZE];
  for (int used; sscanf(path, "%255[^.]%n", key, &used) == 1; path += used + (path[used] == '.'))
    value = json_object_get(value, key);
  return json_number_value(value);
}
