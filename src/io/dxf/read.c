/* Walks the model space and the blocks that it inserts, and draws what is visible. */
#include "io/drawing/layer_choice.h"
#include "io/drawing_readers.h"
#include "io/dxf/document.h"
#include "io/dxf/entities.h"

enum { CLOSED_FLAG = 1, MESH_FLAGS = 16 | 64 };

typedef struct {
  const char *name;
  PetscErrorCode (*draw)(DxfCanvas *canvas, DxfGroups entity);
  OmittedKind omitted; /* if it is not drawn */
} DxfKind;

/* POLYLINE and INSERT lead to other records, so they have no function here. */
static const DxfKind kinds[] = {{"POLYLINE", NULL, OMITTED_UNSUPPORTED},
                                {"INSERT", NULL, OMITTED_UNSUPPORTED},
                                {"HATCH", DxfDrawHatch, OMITTED_HATCHING},
                                {"LINE", DxfDrawLine, 0},
                                {"ARC", DxfDrawArc, 0},
                                {"CIRCLE", DxfDrawCircle, 0},
                                {"LWPOLYLINE", DxfDrawLightPolyline, 0},
                                {"SPLINE", DxfDrawSpline, 0},
                                {"ELLIPSE", DxfDrawEllipse, 0},
                                {"3DLINE", DxfDrawLine, 0},
                                {"TEXT", NULL, OMITTED_TEXT},
                                {"MTEXT", NULL, OMITTED_TEXT},
                                {"RTEXT", NULL, OMITTED_TEXT},
                                {"ARCALIGNEDTEXT", NULL, OMITTED_TEXT},
                                {"ATTRIB", NULL, OMITTED_TEXT},
                                {"ATTDEF", NULL, OMITTED_TEXT},
                                {"SHAPE", NULL, OMITTED_TEXT},
                                {"ACAD_TABLE", NULL, OMITTED_TEXT},
                                {"DIMENSION", NULL, OMITTED_DIMENSIONS},
                                {"ARC_DIMENSION", NULL, OMITTED_DIMENSIONS},
                                {"LARGE_RADIAL_DIMENSION", NULL, OMITTED_DIMENSIONS},
                                {"LEADER", NULL, OMITTED_DIMENSIONS},
                                {"MLEADER", NULL, OMITTED_DIMENSIONS},
                                {"MULTILEADER", NULL, OMITTED_DIMENSIONS},
                                {"TOLERANCE", NULL, OMITTED_DIMENSIONS},
                                {"SOLID", NULL, OMITTED_HATCHING},
                                {"TRACE", NULL, OMITTED_HATCHING},
                                {"IMAGE", NULL, OMITTED_IMAGES},
                                {"WIPEOUT", NULL, OMITTED_IMAGES},
                                {"OLEFRAME", NULL, OMITTED_IMAGES},
                                {"OLE2FRAME", NULL, OMITTED_IMAGES},
                                {"PDFUNDERLAY", NULL, OMITTED_IMAGES},
                                {"POINT", NULL, OMITTED_POINTS},
                                {"XLINE", NULL, OMITTED_CONSTRUCTION_LINES},
                                {"RAY", NULL, OMITTED_CONSTRUCTION_LINES},
                                {"VIEWPORT", NULL, OMITTED_PAPER_SPACE},
                                {NULL, NULL, OMITTED_UNSUPPORTED}};
static const DxfKind *const polylineKind = &kinds[0], *const insertKind = &kinds[1], *const hatchKind = &kinds[2];

/* Start from {0}. */
typedef struct {
  DxfDocument document;
  LayerChoice choice;
  DxfCanvas canvas;
  bool drawsHatches;
  DxfCursor lowest, highest; /* the entities that reach these heights */
  DxfCursor unsupported;     /* the first such entity */
  DxfGroup unsupportedKind;
  DxfCursor clipped; /* the first clipped INSERT that drew anything; at the offset 0 if there is none */
} DxfReader;

static void DxfReaderDestroy(DxfReader *reader) {
  DxfDocumentDestroy(&reader->document);
  LayerChoiceDestroy(&reader->choice);
}

/* One copy of a block. */
typedef struct {
  DxfPlacement placement;
  DxfLayer *layer; /* of the INSERT, which entities on the layer 0 take; NULL in the model space */
} DxfCopy;

static DxfLayer *LayerOf(DxfReader *reader, const DxfCopy *copy, DxfGroups entity) {
  DxfLayer *layer = DxfFindLayer(&reader->document, DxfFind(entity, 8));
  if (copy->layer && strcmp(layer->name, "0") == 0) return copy->layer;
  if (!layer->met) layer->index = -1, layer->wanted = NamesFind(&reader->choice.wanted, layer->name);
  layer->met = true;
  return layer;
}

static PetscErrorCode Omit(DxfReader *reader, const DxfRecord *record, OmittedKind kind) {
  if (reader->choice.drawing->omitted[kind]++ == 0 && kind == OMITTED_UNSUPPORTED) {
    reader->unsupported = record->start;
    reader->unsupportedKind = *record->all.begin;
  }
  return 0;
}

static PetscErrorCode DrawBlock(DxfReader *reader, const DxfBlock *block, const DxfCopy *copy);

/* A frozen layer hides all of a block. One that is off hides only what takes that layer. */
static PetscErrorCode DrawInsert(DxfReader *reader, DxfRecord *record, const DxfCopy *outer, DxfLayer *layer) {
  const DxfFile *file = &reader->document.file;
  DxfBlock *block;
  if (layer->frozen && layer->wanted < 0) return Omit(reader, record, OMITTED_HIDDEN);
  PetscCall(DxfLocate(DxfFindBlock(&reader->document, record, &block), file, record->start));
  if (block->external) return Omit(reader, record, OMITTED_UNSUPPORTED);
  PetscCall(DxfParseNumbers(file, record));
  const int columns = PetscMax(1, DxfInteger(record->all, 70)), rows = PetscMax(1, DxfInteger(record->all, 71));
  const int before = reader->choice.drawing->curveCount;
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < columns; column++) {
      const DxfPlacement insertion = DxfInsertion(record->all, block->base, column, row);
      PetscCall(DrawBlock(reader, block, &(DxfCopy){DxfCompose(&outer->placement, &insertion), layer}));
    }
  if (!reader->clipped.offset && reader->choice.drawing->curveCount > before &&
      DxfIsClipped(&reader->document.clips, record))
    reader->clipped = record->start;
  return 0;
}

/* Reads the vertices from a cursor of its own; the walk then passes over them. */
static PetscErrorCode DrawPolyline(DxfReader *reader, const DxfRecord *record, DxfCursor cursor) {
  const DxfFile *file = &reader->document.file;
  SCOPED_BY(DxfRecordDestroy) DxfRecord vertex = {0};
  DxfPolyline polyline = {0};
  bool inSpace;
  PetscCall(DxfLocate(DxfBeginPolyline(&reader->canvas, record->all, &inSpace), file, record->start));
  for (;;) {
    PetscCall(DxfNextRecord(file, &cursor, &vertex));
    if (!DxfRecordIs(&vertex, "VERTEX")) break;
    PetscCall(DxfParseNumbers(file, &vertex));
    PetscCall(DxfLocate(DxfAddVertex(&reader->canvas, vertex.all, inSpace, &polyline), file, vertex.start));
  }
  if (!(DxfInteger(record->all, 70) & CLOSED_FLAG)) return 0;
  return DxfLocate(DxfClosePolyline(&reader->canvas, &polyline), file, record->start);
}

static PetscErrorCode DrawCurve(DxfReader *reader, const DxfKind *kind, DxfRecord *record, DxfCursor next,
                                DxfLayer *layer) {
  const DxfFile *file = &reader->document.file;
  DxfCanvas *canvas = &reader->canvas;
  const double lowest = canvas->lowest, highest = canvas->highest;
  if (layer->index < 0) layer->index = LayerIndex(canvas->pen.drawing, layer->name);
  if (reader->choice.wanted.count && layer->wanted < 0) return Omit(reader, record, OMITTED_OTHER_LAYERS);
  if ((layer->frozen || layer->off) && layer->wanted < 0) return Omit(reader, record, OMITTED_HIDDEN);
  if (layer->wanted >= 0) reader->choice.selects[layer->wanted] = true;
  canvas->pen.kind = kind->name;
  canvas->pen.layer = layer->index;
  canvas->pen.place = DxfPlace(file, record->start);
  PetscCall(DxfParseNumbers(file, record));
  PetscCall(kind == polylineKind ? DrawPolyline(reader, record, next)
                                 : DxfLocate(kind->draw(canvas, record->all), file, record->start));
  if (canvas->lowest < lowest) reader->lowest = record->start;
  if (canvas->highest > highest) reader->highest = record->start;
  return 0;
}

static PetscErrorCode DrawEntity(DxfReader *reader, DxfRecord *record, DxfCursor next, const DxfCopy *copy) {
  if (record->all.begin == record->all.end || DxfRecordIs(record, "VERTEX") || DxfRecordIs(record, "SEQEND")) return 0;
  const DxfKind *kind = kinds;
  while (kind->name && !DxfRecordIs(record, kind->name)) kind++;
  if (!copy->layer && DxfInteger(record->all, 67)) return Omit(reader, record, OMITTED_PAPER_SPACE);
  if (DxfInteger(record->all, 60)) return Omit(reader, record, OMITTED_HIDDEN);
  DxfLayer *layer = LayerOf(reader, copy, record->all);
  if (kind == insertKind) return DrawInsert(reader, record, copy, layer);
  const bool drawn = kind == polylineKind ? !(DxfInteger(record->all, 70) & MESH_FLAGS)
                                          : kind->draw && (kind != hatchKind || reader->drawsHatches);
  reader->canvas.block = copy->placement;
  return drawn ? DrawCurve(reader, kind, record, next, layer) : Omit(reader, record, kind->omitted);
}

static PetscErrorCode DrawBlock(DxfReader *reader, const DxfBlock *block, const DxfCopy *copy) {
  SCOPED_BY(DxfRecordDestroy) DxfRecord record = {0};
  for (DxfCursor cursor = block->first; cursor.offset < block->end;) {
    PetscCall(DxfNextRecord(&reader->document.file, &cursor, &record));
    PetscCall(DrawEntity(reader, &record, cursor, copy));
  }
  return 0;
}

static PetscErrorCode DrawModel(DxfReader *reader, Drawing *drawing) {
  memset(drawing->omitted, 0, sizeof drawing->omitted);
  reader->canvas = (DxfCanvas){.pen = {.drawing = drawing}, .lowest = INFINITY, .highest = -INFINITY};
  return DrawBlock(reader, &reader->document.model, &(DxfCopy){.placement = {.x = {1, 0}, .y = {I, 0}, .z = {0, 1}}});
}

static PetscErrorCode CheckFlat(const DxfReader *reader, const Drawing *drawing) {
  const DxfFile *file = &reader->document.file;
  const DxfCanvas *canvas = &reader->canvas;
  if (!drawing->curveCount || canvas->lowest == canvas->highest) return 0;
  REQUIRE(canvas->highest - canvas->lowest <= DXF_FLATNESS * DrawingRoughSize(drawing),
          "the drawing is not flat: z is %g at %s %ld, and %g at %s %ld; flatten it, export one face, or choose its "
          "-layers",
          canvas->lowest, drawing->placeUnit, DxfPlace(file, reader->lowest), canvas->highest, drawing->placeUnit,
          DxfPlace(file, reader->highest));
  return 0;
}

static void Warn(const DxfReader *reader, const Drawing *drawing) {
  const DxfFile *file = &reader->document.file;
  if (drawing->omitted[OMITTED_UNSUPPORTED])
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s, %s %ld: this %.*s is left out, as are all solids, meshes, regions and external references (%ld in "
           "all); if it belongs to the outline, explode it into lines and curves",
           file->text.path, drawing->placeUnit, DxfPlace(file, reader->unsupported),
           TextQuoted((size_t)reader->unsupportedKind.length), reader->unsupportedKind.text,
           drawing->omitted[OMITTED_UNSUPPORTED]);
  if (reader->clipped.offset)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s, %s %ld: clips are not applied, so this INSERT is read whole; explode and trim it to the part that is "
           "seen",
           file->text.path, drawing->placeUnit, DxfPlace(file, reader->clipped));
  if (reader->canvas.splinesClosed)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: splines that are marked as closed, but whose ends do not meet, are taken as periodic (%ld in all)",
           file->text.path, reader->canvas.splinesClosed);
}

PetscErrorCode DxfRead(const char *path, const char *layers, Drawing *drawing) {
  SCOPED_BY(DxfReaderDestroy) DxfReader reader = {0};
  PetscCall(LayerChoiceCreate(layers, drawing, &reader.choice));
  PetscCall(DxfDocumentOpen(path, &reader.document));
  PetscCall(DxfCheckExpansion(&reader.document));
  drawing->unit = reader.document.unit;
  drawing->placeUnit = reader.document.file.codeBytes ? "byte" : "line";
  PetscCall(DrawModel(&reader, drawing));
  reader.drawsHatches = drawing->fromHatches = !drawing->curveCount && drawing->omitted[OMITTED_HATCHING];
  if (reader.drawsHatches) PetscCall(DrawModel(&reader, drawing));
  Warn(&reader, drawing);
  PetscCall(ErrorLocate(CheckFlat(&reader, drawing), "%s", path));
  return ErrorLocate(LayerChoiceCheck(&reader.choice), "%s", path);
}
