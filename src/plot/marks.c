#include "plot/marks.h"

#include "mesh/box_tree.h"
#include "plot/layers.h"

typedef struct {
  const char *name;
  unsigned colour;
  double size; /* the width of a line in points; that of a ring in font sizes */
} MarkLook;

static const MarkLook lineLooks[LINE_KIND_COUNT] = {[LINE_OUTLINE] = {"outline", INK, 0.5},
                                                    [LINE_INNER] = {"inner line", INK, 0.6},
                                                    [LINE_LEFT_OUT] = {"open line", 0xb5179e, 0.6}};

/* Faults come last and largest, so that nothing hides them. */
static const MarkLook placeLooks[MARK_KIND_COUNT] = {[MARK_CLOSED_GAP] = {"gap closed", 0x0f8b8d, 0.45},
                                                     [MARK_CUSP] = {"cusp", 0x6a4c93, 0.7},
                                                     [MARK_BRANCH] = {"branch", 0xc99700, 0.7},
                                                     [MARK_OPEN_GAP] = {"open gap", 0xe00000, 1.1},
                                                     [MARK_CROSSING] = {"crossing", 0xff7a00, 1.1}};

static KeyRow RowOf(const MarkLook *look, KeySymbol symbol) {
  return (KeyRow){look->name, ColourFromHex(look->colour), symbol};
}

int MarksListRows(const Picture *picture, KeyRow rows[MOST_MARK_ROWS]) {
  if (!PictureShowsMarks(picture)) return 0;
  const Markup *markup = &picture->mesh->drawing->markup;
  bool lines[LINE_KIND_COUNT] = {0}, places[MARK_KIND_COUNT] = {0};
  for (PetscInt k = 0; k < markup->curveCount; k++) lines[markup->curves[k].kind] = true;
  for (PetscInt k = 0; k < markup->placeCount; k++) places[markup->places[k].kind] = true;
  int count = 0;
  for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
    if (lines[kind]) rows[count++] = RowOf(&lineLooks[kind], kind == LINE_OUTLINE ? SYMBOL_LINE : SYMBOL_DASHES);
  for (int kind = 0; kind < MARK_KIND_COUNT; kind++)
    if (places[kind]) rows[count++] = RowOf(&placeLooks[kind], SYMBOL_RING);
  return count;
}

PetscErrorCode MarksDrawLines(const Picture *picture, cairo_t *cairo) {
  if (!PictureShowsMarks(picture)) return 0;
  const Markup *markup = &picture->mesh->drawing->markup;
  const double point = picture->pixelsPerPoint, dashes[2] = {2.5 * point, 2 * point};
  LayerClip(picture, cairo);
  for (PetscInt k = 0; k < markup->curveCount; k++) {
    const MarkedCurve *line = &markup->curves[k];
    const MarkLook *look = &lineLooks[line->kind];
    cairo_set_dash(cairo, dashes, line->kind == LINE_OUTLINE ? 0 : 2, 0);
    PetscCall(LayerDrawCurve(picture, cairo, &line->curve,
                             (LineStyle){ColourFromHex(look->colour), 1, fmax(1, look->size * point)}));
  }
  return 0;
}

void MarksDrawPlaces(const Picture *picture, cairo_t *cairo) {
  if (!PictureShowsMarks(picture)) return;
  const Markup *markup = &picture->mesh->drawing->markup;
  const Box seen = BoxAround(picture->frame.low, picture->frame.high, 1);
  for (MarkKind kind = 0; kind < MARK_KIND_COUNT; kind++)
    for (PetscInt k = 0; k < markup->placeCount; k++) {
      const Point pixel = PicturePixel(picture, markup->places[k].place);
      if (markup->places[k].kind == kind && BoxesMeet(seen, (Box){pixel, pixel}))
        KeyDrawSymbol(picture, cairo, RowOf(&placeLooks[kind], SYMBOL_RING), pixel,
                      placeLooks[kind].size * picture->fontSize);
    }
}
