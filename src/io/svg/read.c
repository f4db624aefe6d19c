/* Walks the elements of an SVG file, and draws the shapes that are seen. */
#include "base/grow.h"
#include "io/drawing/layer_choice.h"
#include "io/drawing_readers.h"
#include "io/svg/fills.h"
#include "io/svg/shapes.h"
#include "io/svg/style.h"
#include "io/svg/winding.h"
#include "io/text.h"
#include "options/table.h"

/* Start from {0}. */
typedef struct {
  SvgDocument document;
  SvgStyleSheet sheet;
  LayerChoice choice;
  bool drawsUnpainted;
  LIST_OF(int) fills;         /* the paths that have a fill and no stroke */
  const xmlNode *clipped;     /* the first shape drawn under a clip or a mask */
  const xmlNode *paintedOver; /* the first whose fill covers one of its outlines, which passes through this point: */
  Point paintedOverAt;
} SvgReader;

static void SvgReaderDestroy(SvgReader *reader) {
  SvgDocumentDestroy(&reader->document);
  SvgStyleSheetDestroy(&reader->sheet);
  LayerChoiceDestroy(&reader->choice);
  (void)PetscFree(reader->fills.items);
}

/* An element's layer is the innermost of the highest rank around it. */
typedef enum { LAYER_OF_GROUP, LAYER_OF_INKSCAPE, LAYER_OF_OPTION } SvgLayerRank;

/* What an element hands down. */
typedef struct {
  Affine map;
  Point viewport;
  const char *layer;
  SvgLayerRank layerRank;
  bool undisplayed, invisible, filled, evenOdd, stroked, clipped;
  const xmlNode *use; /* if it is the parent */
} SvgContext;

static bool IsNone(const char *value) {
  return TextIs(value, "none") || TextIs(value, "transparent");
}

static void InheritStyle(const char *const style[], SvgContext *context) {
  const char *opacity = style[SVG_OPACITY];
  double number;
  context->undisplayed |= style[SVG_DISPLAY] && IsNone(style[SVG_DISPLAY]);
  context->undisplayed |= opacity && SvgTakeNumber(&opacity, &number) && number <= 0;
  if (style[SVG_VISIBILITY]) context->invisible = WordsFind("hidden collapse", style[SVG_VISIBILITY]) >= 0;
  if (style[SVG_FILL]) context->filled = !IsNone(style[SVG_FILL]);
  if (style[SVG_FILL_RULE]) context->evenOdd = TextIs(style[SVG_FILL_RULE], "evenodd");
  if (style[SVG_STROKE]) context->stroked = !IsNone(style[SVG_STROKE]);
  for (int k = SVG_CLIP_PATH; k <= SVG_MASK; k++) context->clipped |= style[k] && !IsNone(style[k]);
}

/* -layers may name any element, by Inkscape's label, Illustrator's name or its id, and then shows it. Gives the index
 * of that name, or -1. */
static int InheritLayer(const SvgReader *reader, const xmlNode *node, SvgContext *context) {
  const char *names[] = {SvgPrefixedAttribute(node, "label"), SvgAttribute(node, "data-name"),
                         SvgAttribute(node, "id")};
  const char *mode = SvgPrefixedAttribute(node, "groupmode"), *first = NULL;
  for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
    if (!names[k] || !*names[k]) continue;
    const int wanted = reader->choice.wanted.count ? NamesFind(&reader->choice.wanted, names[k]) : -1;
    if (!first) first = names[k];
    if (wanted < 0) continue;
    context->layer = names[k];
    context->layerRank = LAYER_OF_OPTION;
    context->undisplayed = context->invisible = false;
    return wanted;
  }
  const SvgLayerRank rank = mode && strcmp(mode, "layer") == 0 ? LAYER_OF_INKSCAPE : LAYER_OF_GROUP;
  if (first && SvgIs(node, "g") && rank >= context->layerRank) context->layer = first, context->layerRank = rank;
  return -1;
}

static PetscErrorCode InheritTransform(const char *const style[], SvgContext *context) {
  const char *at = style[SVG_TRANSFORM_ORIGIN] ? style[SVG_TRANSFORM_ORIGIN] : "0 0";
  Affine own;
  double x, y;
  if (!style[SVG_TRANSFORM]) return 0;
  if (TextIs(at, "center")) at = "50% 50%";
  REQUIRE(SvgTakeLength(&at, creal(context->viewport), &x) && SvgTakeLength(&at, cimag(context->viewport), &y) &&
              (!style[SVG_TRANSFORM_BOX] || TextIs(style[SVG_TRANSFORM_BOX], "view-box")),
          "transform-origin is read only as two lengths, and transform-box not at all; apply the transform first");
  PetscCall(SvgParseTransform(style[SVG_TRANSFORM], &own));
  own.origin += PointAt(x, y) - AffineVector(own, PointAt(x, y));
  context->map = AffineCompose(context->map, own);
  return 0;
}

/* The file has no window to fill, so a size in per cent gives a pixel for each unit of the viewBox. */
static PetscErrorCode ReadPageSize(const xmlNode *root, Point box, Point *size) {
  double sides[2] = {NAN, NAN};
  for (int axis = 0; axis < 2; axis++) {
    const char *name = axis ? "height" : "width", *text = SvgAttribute(root, name);
    Point side = NAN;
    if (text && !strchr(text, '%')) PetscCall(SvgLengths(root, name, "", 0, &side));
    sides[axis] = creal(side);
    REQUIRE(!(sides[axis] <= 0) || box == 0, "expected a positive %s for the svg, but found \"%.60s\"", name, text);
  }
  if (isnan(sides[0])) sides[0] = isnan(sides[1]) ? creal(box) : sides[1] * creal(box) / cimag(box);
  if (isnan(sides[1])) sides[1] = sides[0] * cimag(box) / creal(box);
  *size = PointAt(sides[0], sides[1]);
  return 0;
}

/* Of an svg or a symbol. */
static PetscErrorCode EnterViewport(const SvgReader *reader, const xmlNode *node, SvgContext *context) {
  Point box[2], corner = 0, size = context->viewport;
  PetscCall(SvgParseViewBox(SvgAttribute(node, "viewBox"), box));
  if (node == reader->document.root) {
    PetscCall(ReadPageSize(node, box[1], &size));
  } else {
    PetscCall(SvgLengths(node, "x", "y", context->viewport, &corner));
    PetscCall(SvgLengths(node, "width", "height", context->viewport, &size));
    if (context->use) PetscCall(SvgLengths(context->use, "width", "height", context->viewport, &size));
  }
  Affine fit = SvgFitViewBox(box, SvgAttribute(node, "preserveAspectRatio"), size);
  fit.origin += corner;
  context->map = AffineCompose(context->map, fit);
  context->viewport = box[1] != 0 ? box[1] : size;
  return 0;
}

static bool IsRead(const SvgReader *reader, const SvgContext *context) {
  return !context->undisplayed && (!reader->choice.wanted.count || context->layerRank == LAYER_OF_OPTION);
}

static PetscErrorCode DrawShape(SvgReader *reader, const SvgShape *shape, const xmlNode *node,
                                const SvgContext *context) {
  Drawing *drawing = reader->choice.drawing;
  Pen pen = {.drawing = drawing,
             .map = context->map,
             .kind = shape->name,
             .layer = LayerIndex(drawing, context->layer),
             .place = xmlGetLineNo(node)};
  const bool painted = context->filled || context->stroked || reader->drawsUnpainted;
  if (!IsRead(reader, context) || context->invisible || !painted) {
    const bool elsewhere = reader->choice.wanted.count && context->layerRank != LAYER_OF_OPTION;
    drawing->omitted[elsewhere ? OMITTED_OTHER_LAYERS : OMITTED_HIDDEN]++;
    return 0;
  }
  const int first = drawing->pathCount;
  if (context->clipped && !reader->clipped) reader->clipped = node;
  PetscCall(shape->draw(&pen, node, context->viewport));
  for (int path = first; context->filled && !context->stroked && path < drawing->pathCount; path++)
    LIST_APPEND(&reader->fills, path);
  if (!context->filled || context->evenOdd || reader->paintedOver) return 0;
  PetscCall(SvgFindPaintedOver(drawing, first, &reader->paintedOverAt));
  if (!isnan(creal(reader->paintedOverAt))) reader->paintedOver = node;
  return 0;
}

static PetscErrorCode DrawElement(SvgReader *reader, const xmlNode *node, SvgContext context);

static PetscErrorCode DrawUse(SvgReader *reader, const xmlNode *use, SvgContext context) {
  const xmlNode *target = SvgTarget(&reader->document, use);
  const char *reference = SvgPrefixedAttribute(use, "href");
  Point shift = 0;
  if (!target && (!reference || !IsRead(reader, &context))) return 0;
  PetscCall(SvgLocate(
      target ? SvgLengths(use, "x", "y", context.viewport, &shift)
             : ErrorRaise(LACUNA_BAD_INPUT, "`use` refers to \"%.60s\", which is not in this file", reference),
      &reader->document, use));
  context.map = AffineCompose(context.map, AffineShift(shift));
  context.use = use;
  return target ? DrawElement(reader, target, context) : 0;
}

/* A switch draws the first child that needs no extension. */
static PetscErrorCode DrawChildren(SvgReader *reader, const xmlNode *node, SvgContext context) {
  context.use = NULL;
  for (const xmlNode *child = node->children; child; child = child->next) {
    if (!*SvgName(child) || SvgAttribute(child, "requiredExtensions")) continue;
    const PetscErrorCode code = DrawElement(reader, child, context);
    if (code || (SvgIs(node, "switch") && WordsFind("title desc metadata foreignObject", SvgName(child)) < 0))
      return code;
  }
  return 0;
}

/* All that is not named here, such as defs, clipPath, mask, marker and pattern, is not drawn where it stands. */
static PetscErrorCode DrawElement(SvgReader *reader, const xmlNode *node, SvgContext context) {
  Drawing *drawing = reader->choice.drawing;
  const SvgShape *shape = SvgShapeOf(node);
  const bool viewport = SvgIs(node, "svg") || (context.use && SvgIs(node, "symbol"));
  drawing->omitted[OMITTED_TEXT] += SvgIs(node, "text") || SvgIs(node, "flowRoot");
  drawing->omitted[OMITTED_IMAGES] += SvgIs(node, "image");
  if (!shape && !viewport && WordsFind("g a switch use", SvgName(node)) < 0) return 0;
  const char *style[SVG_PROPERTY_COUNT];
  SvgCascade(&reader->sheet, node, style);
  InheritStyle(style, &context);
  const int wanted = InheritLayer(reader, node, &context), before = drawing->curveCount;
  PetscErrorCode code = InheritTransform(style, &context);
  if (!code && viewport) code = EnterViewport(reader, node, &context);
  if (!code && shape) code = DrawShape(reader, shape, node, &context);
  if (code) return SvgLocate(code, &reader->document, node);
  if (!shape) code = SvgIs(node, "use") ? DrawUse(reader, node, context) : DrawChildren(reader, node, context);
  if (wanted >= 0 && drawing->curveCount > before) reader->choice.selects[wanted] = true;
  return code;
}

static PetscErrorCode DrawPage(SvgReader *reader) {
  const SvgContext page = {.map = AffineScaling(0, 1 / SVG_PIXELS_PER_MM, -1 / SVG_PIXELS_PER_MM), .filled = true};
  memset(reader->choice.drawing->omitted, 0, sizeof reader->choice.drawing->omitted);
  return DrawElement(reader, reader->document.root, page);
}

static void Warn(const SvgReader *reader, long closedFills) {
  const char *path = reader->document.path;
  if (reader->sheet.unknownSelector)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING, "%s: the style for \"%.60s\" is not applied, so hidden shapes may be read",
           path, reader->sheet.unknownSelector);
  if (reader->clipped)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING, "%s, line %ld: clips and masks are not applied, so this %s is read whole",
           path, xmlGetLineNo(reader->clipped), SvgName(reader->clipped));
  if (reader->paintedOver)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s, line %ld: fill-rule nonzero paints both sides of the outline through (%g, %g) mm, but it is read like "
           "any other, so it may make a hole. If none is meant, remove it or fill it with -region_NAME; if one is, set "
           "fill-rule to evenodd",
           path, xmlGetLineNo(reader->paintedOver), creal(reader->paintedOverAt), cimag(reader->paintedOverAt));
  if (closedFills)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: open paths with a fill and no stroke are closed by a straight line, as they are seen (%ld in all)",
           path, closedFills);
}

PetscErrorCode SvgRead(const char *path, const char *layers, Drawing *drawing) {
  SCOPED_BY(SvgReaderDestroy) SvgReader reader = {0};
  long closedFills;
  PetscCall(LayerChoiceCreate(layers, drawing, &reader.choice));
  PetscCall(SvgDocumentOpen(path, &reader.document));
  SvgStyleSheetCreate(reader.document.styles->str, &reader.sheet);
  drawing->unit = "mm";
  drawing->placeUnit = "line";
  /* Shapes with neither fill nor stroke are hidden, unless a style may have been missed or there is nothing else. */
  reader.drawsUnpainted = reader.sheet.unknownSelector != NULL;
  PetscCall(DrawPage(&reader));
  reader.drawsUnpainted = true;
  if (!drawing->curveCount) PetscCall(DrawPage(&reader));
  PetscCall(ErrorLocate(SvgCloseFills(drawing, reader.fills.count, reader.fills.items, &closedFills), "%s", path));
  Warn(&reader, closedFills);
  return ErrorLocate(LayerChoiceCheck(&reader.choice), "%s", path);
}
