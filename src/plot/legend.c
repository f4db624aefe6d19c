#include "plot/legend.h"

#include <glib.h>

enum { LONGEST_NAME = 22, TEXT_SIZE = 128 };

/* In font sizes. */
static const double letterWidth = 0.62, margin = 1.2, axisHeight = 1.3, legendGap = 1.4, barWidth = 1.2;
static const double axisFont = 0.75;

typedef struct {
  double first, step;
  int count, digits;
} Ticks;

/* Multiples of 1, 2 or 5 times a power of ten, with at most `most` steps from low to high. */
static Ticks ChooseTicks(double low, double high, double most, double leastStep) {
  const double rough = fmax((high - low) / fmax(most, 1), leastStep), decade = pow(10, floor(log10(rough)));
  const double ratio = rough / decade - 1e-6, step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  const double first = ceil(low / step - 5e-3), last = floor(high / step + 5e-3);
  const int digits = (int)(floor(log10(fmax(fmax(fabs(low), fabs(high)), step))) - floor(log10(step) + 1e-9)) + 2;
  return (Ticks){first, step, (int)(last - first) + 1, PetscMin(PetscMax(digits, 5), 15)};
}

static double TickValue(Ticks ticks, int k, char text[TEXT_SIZE]) {
  const double value = ticks.first + k == 0 ? 0 : (ticks.first + k) * ticks.step;
  (void)snprintf(text, TEXT_SIZE, "%.*g", ticks.digits, value);
  return value;
}

/* In font sizes. */
static double TicksWidth(Ticks ticks) {
  size_t longest = 1;
  for (int k = 0; k < ticks.count; k++) {
    char text[TEXT_SIZE];
    (void)TickValue(ticks, k, text);
    longest = PetscMax(longest, strlen(text));
  }
  return letterWidth * (double)longest;
}

static const Names *KeyNames(const Picture *picture) {
  if (picture->field == PLOT_REGIONS) return &picture->mesh->regions;
  return picture->field == PLOT_LABELS ? &picture->mesh->labels : NULL;
}

static Ticks BarTicks(const Picture *picture, double most) {
  return ChooseTicks(picture->scale.low, picture->scale.high, most, picture->scale.whole);
}

/* In font sizes. */
static double LegendWidth(const Picture *picture) {
  const Names *names = KeyNames(picture);
  size_t longest = 8;
  for (int k = 0; names && k < names->count; k++) longest = PetscMax(longest, strlen(names->names[k]));
  return barWidth + 0.5 + letterWidth * (double)PetscMin(longest, LONGEST_NAME);
}

void PictureLayOut(Picture *picture, const int size[2]) {
  const Box box = picture->mesh->box;
  const Point extent = box.high - box.low;
  const int width = size[0] ? size[0] : picture->mesh->globalCellCount > 10000 ? 2400 : 1400;
  const int tallest = size[1] ? size[1] : width;
  const double em = fmax(5, fmin(width / 64.0, tallest / 16.0));
  const double left = em * (margin + 0.4 + axisFont * TicksWidth(ChooseTicks(cimag(box.low), cimag(box.high), 6, 0)));
  const double right = em * (legendGap + LegendWidth(picture) + margin / 2), ends = em * (2 * margin + axisHeight);
  picture->zoom = fmin(fmax(width - left - right, 8) / creal(extent), (tallest - ends) / cimag(extent));
  const Point drawn = picture->zoom * extent;
  picture->fontSize = em;
  picture->width = size[0] ? width : (int)ceil(left + creal(drawn) + right);
  picture->height = size[1] ? size[1] : (int)ceil(fmax(cimag(drawn), 12 * em) + ends);
  picture->frame.low = PointAt(round(left + fmax(0, picture->width - left - right - creal(drawn)) / 2),
                               round(em * margin + (picture->height - ends - cimag(drawn)) / 2));
  picture->frame.high = picture->frame.low + drawn;
}

/* `align` is 0 for text that starts at x, and 1 for text that ends there; y is the middle of its digits. Text that
 * would leave the picture is set smaller. */
static void Write(const Picture *picture, cairo_t *cairo, const char *text, double x, double y, double align,
                  double fontSize) {
  cairo_text_extents_t extents;
  cairo_set_font_size(cairo, fontSize * picture->fontSize);
  cairo_text_extents(cairo, text, &extents);
  const double room = picture->width - 2 - x;
  if (align == 0 && room > 0 && extents.x_advance > room) fontSize *= room / extents.x_advance;
  cairo_set_font_size(cairo, fontSize * picture->fontSize);
  cairo_move_to(cairo, x - align * extents.x_advance, y + 0.36 * fontSize * picture->fontSize);
  cairo_show_text(cairo, text);
}

static void Dash(cairo_t *cairo, Point from, Point along) {
  cairo_move_to(cairo, creal(from), cimag(from));
  cairo_rel_line_to(cairo, creal(along), cimag(along));
  cairo_stroke(cairo);
}

static void DrawAxes(const Picture *picture, cairo_t *cairo) {
  const Box box = picture->mesh->box;
  const double em = picture->fontSize;
  const Point drawn = (picture->frame.high - picture->frame.low) / em;
  const double labelWidth = TicksWidth(ChooseTicks(creal(box.low), creal(box.high), 6, 0));
  const Ticks across = ChooseTicks(creal(box.low), creal(box.high), fmin(6, creal(drawn) / (labelWidth + 1)), 0);
  const Ticks up = ChooseTicks(cimag(box.low), cimag(box.high), fmin(6, cimag(drawn) / 2), 0);
  char text[TEXT_SIZE];
  ColourUse(cairo, ColourFromHex(0x6b7280), 1);
  for (int k = 0; k < across.count; k++) {
    const Point foot = PicturePixel(picture, PointAt(TickValue(across, k, text), cimag(box.low)));
    Dash(cairo, foot + PointAt(0, 0.25 * em), PointAt(0, 0.3 * em));
    Write(picture, cairo, text, creal(foot), cimag(foot) + 1.15 * em, 0.5, axisFont);
  }
  for (int k = 0; k < up.count && (k == 0 || cimag(drawn) > 1); k++) {
    const Point foot = PicturePixel(picture, PointAt(creal(box.low), TickValue(up, k, text)));
    Dash(cairo, foot - 0.25 * em, -0.3 * em);
    Write(picture, cairo, text, creal(foot) - 0.8 * em, cimag(foot), 1, axisFont);
  }
}

/* Returns the height below the title. */
static double DrawTitle(const Picture *picture, cairo_t *cairo, double x, double y) {
  static const char *const titles[PLOT_COUNT] = {"u", "|∇u|", "region", "label", "rank", "degree"};
  const double em = picture->fontSize;
  Write(picture, cairo, titles[picture->field], x, y + 0.5 * em, 0, 1.15);
  y += 1.7 * em;
  if (!PictureShowsValues(picture)) return y;
  const int mode = picture->result->options.mode;
  const double *eigenvalues = picture->result->numbers.of[QUANTITY_EIGENVALUES].values;
  char text[TEXT_SIZE];
  if (eigenvalues || picture->result->modeCount > 1) {
    (void)snprintf(text, sizeof text, "mode %d", mode + 1);
    Write(picture, cairo, text, x, y + 0.2 * em, 0, 0.85);
    y += 1.2 * em;
  }
  if (eigenvalues) {
    (void)snprintf(text, sizeof text, "λ = %.6g", eigenvalues[mode]);
    Write(picture, cairo, text, x, y + 0.2 * em, 0, 0.85);
    y += 1.2 * em;
  }
  return y;
}

static void DrawBar(const Picture *picture, cairo_t *cairo, double x, double top, double bottom) {
  const ColourScale *scale = &picture->scale;
  const double em = picture->fontSize, width = round(barWidth * em);
  if (scale->clipped) { /* an arrow says that values go on beyond the bar */
    top = round(top + width);
    cairo_move_to(cairo, x, top);
    cairo_rel_line_to(cairo, width / 2, -width);
    cairo_rel_line_to(cairo, width / 2, width);
    ColourUse(cairo, ColourOfValue(scale, scale->high), 1);
    cairo_fill_preserve(cairo);
    ColourUse(cairo, ColourFromHex(0x6b7280), 1);
    cairo_stroke(cairo);
  }
  const double perPixel = (scale->high - scale->low) / (bottom - top);
  for (int row = (int)top; row < bottom; row++) {
    const double value = scale->low + (bottom - row - 0.5) * perPixel;
    ColourUse(cairo, ColourOfValue(scale, scale->whole ? round(value) : value), 1);
    cairo_rectangle(cairo, x, row, width, 1);
    cairo_fill(cairo);
  }
  ColourUse(cairo, ColourFromHex(0x1c2026), 1);
  const Ticks ticks = BarTicks(picture, fmin(10, (bottom - top) / em / 1.6));
  for (int k = 0; k < ticks.count; k++) {
    char text[TEXT_SIZE];
    const double y = bottom - (TickValue(ticks, k, text) - scale->low) / perPixel;
    Dash(cairo, PointAt(x + width, y), 0.3 * em);
    Write(picture, cairo, text, x + width + 0.55 * em, y, 0, 0.95);
  }
}

/* Cairo draws nothing more once it meets text that is not UTF-8. */
static void Shorten(const char *name, char text[TEXT_SIZE]) {
  char *valid = g_utf8_make_valid(name, -1);
  const bool cut = g_utf8_strlen(valid, -1) > LONGEST_NAME;
  if (cut) *g_utf8_offset_to_pointer(valid, LONGEST_NAME - 1) = 0;
  (void)snprintf(text, TEXT_SIZE, "%s%s", valid, cut ? "…" : "");
  g_free(valid);
}

static void DrawKey(const Picture *picture, cairo_t *cairo, double x, double top, double bottom) {
  const Names *names = KeyNames(picture);
  const double em = picture->fontSize, pitch = 1.5 * em;
  int count = names ? names->count : 0;
  if (!names) (void)MPI_Comm_size(picture->mesh->comm, &count);
  const int fitting = (int)((bottom - top) / pitch), shown = count <= fitting ? count : fitting - 1;
  char text[TEXT_SIZE];
  for (int k = 0; k < shown; k++) {
    const bool line = picture->field == PLOT_LABELS;
    const double y = top + (k + 0.5) * pitch, height = line ? 0.3 * em : em;
    ColourUse(cairo, line ? ColourOfLine(k) : ColourOfArea(k), 1);
    cairo_rectangle(cairo, x, round(y - height / 2), round(barWidth * em), round(height));
    cairo_fill(cairo);
    if (names)
      Shorten(names->names[k], text);
    else
      (void)snprintf(text, sizeof text, "%d", k);
    ColourUse(cairo, ColourFromHex(0x1c2026), 1);
    Write(picture, cairo, text, x + (barWidth + 0.5) * em, y, 0, 0.95);
  }
  (void)snprintf(text, sizeof text, "%d more", count - shown);
  if (shown < count) Write(picture, cairo, text, x, top + (shown + 0.5) * pitch, 0, 0.95);
}

void PictureAnnotate(const Picture *picture, cairo_t *cairo) {
  const double em = picture->fontSize, x = round(creal(picture->frame.high) + legendGap * em);
  const double slack = fmax(0, 12 * em - cimag(picture->frame.high - picture->frame.low)) / 2;
  const double top = cimag(picture->frame.low) - slack, bottom = round(cimag(picture->frame.high) + slack);
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(cairo, options);
  cairo_font_options_destroy(options);
  cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_line_width(cairo, fmax(1, em / 18));
  DrawAxes(picture, cairo);
  ColourUse(cairo, ColourFromHex(0x1c2026), 1);
  const double belowTitle = round(DrawTitle(picture, cairo, x, top) + 0.2 * em);
  if (PictureShowsValues(picture) || picture->field == PLOT_DEGREE)
    DrawBar(picture, cairo, x, belowTitle, bottom);
  else
    DrawKey(picture, cairo, x, belowTitle, bottom);
}
