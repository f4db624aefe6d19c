#include "plot/legend.h"

#include "base/printable.h"
#include "plot/marks.h"
#include "plot/ticks.h"

#include <glib.h>

enum { LONGEST_NAME = 18, MOST_AXIS_STEPS = 6, MOST_BAR_STEPS = 10, BAR_STOPS = 96 };
enum { USUAL_WIDTH = 1400, LARGE_WIDTH = 2400, MANY_CELLS = 10000 };

/* Journals ask for lettering of 7 pt or more. The title has the font size, and all else the small font. */
static const double fontPoints = 8, smallFont = 7.0 / 8, pointsPerMillimetre = 72 / 25.4;

/* In font sizes. A letter of the small font is about as wide as a digit of DejaVu Sans. */
static const double letterWidth = 0.636 * smallFont, margin = 0.3, titleHeight = 1.6, axisHeight = 1.7;
static const double tickGap = 0.15, tickLength = 0.25, labelGap = 0.6, legendGap = 0.9, barWidth = 0.7;
static const double leastLegendHeight = 7, leastWidth = 18, keyPitch = 1.15;

/* In font sizes. It leaves room for the names of a mesh and a few marks, unless the names are very many. */
static double LegendHeight(const Picture *picture) {
  enum { MOST_ROWS = 24, MARK_ROWS = 3 };
  LacunaMesh mesh = picture->mesh;
  const int rows = mesh->regions.count + mesh->labels.count + MARK_ROWS * PictureShowsMarks(picture);
  const bool named = picture->style.withLabels && !picture->style.size[1];
  return fmax(leastLegendHeight, named ? keyPitch * (PetscMin(rows, MOST_ROWS) + 0.5) : 0);
}

/* In font sizes. */
static double LegendWidth(const Picture *picture) {
  const size_t longest = PetscMax((size_t)SHORT_TICK_LETTERS, KeyLongestName(picture));
  return barWidth + labelGap + letterWidth * (double)PetscMin(longest, LONGEST_NAME);
}

static double LabelWidth(double low, double high) {
  return letterWidth * TicksLongestLabel(TicksChoose(low, high, MOST_AXIS_STEPS, 0));
}

void PictureLayOut(Picture *picture) {
  const PlotStyle *style = &picture->style;
  const Box box = style->window;
  const Point extent = box.high - box.low;
  const int usual = picture->mesh->globalCellCount > MANY_CELLS ? LARGE_WIDTH : USUAL_WIDTH;
  const int width = style->size[0] ? style->size[0] : usual, tallest = style->size[1] ? style->size[1] : width;
  const double endsInFonts = 2 * margin + titleHeight + axisHeight;
  picture->pixelsPerPoint = width / (style->millimetres * pointsPerMillimetre);
  const double em = fmin(fontPoints * picture->pixelsPerPoint, tallest / (endsInFonts + leastLegendHeight));
  const double left = em * (margin + labelGap + LabelWidth(cimag(box.low), cimag(box.high)));
  const double right = em * (legendGap + LegendWidth(picture) + margin), ends = em * endsInFonts;
  picture->zoom = fmin(fmax(width - left - right, width / 4.0) / creal(extent), (tallest - ends) / cimag(extent));
  const Point drawn = picture->zoom * extent;
  const double needed = fmin(fmax(left + creal(drawn) + right, leastWidth * em), width);
  picture->fontSize = em;
  picture->width = style->size[0] || style->exactWidth ? width : (int)ceil(needed);
  picture->height = style->size[1] ? tallest : (int)ceil(fmax(cimag(drawn), LegendHeight(picture) * em) + ends);
  picture->frame.low = PointAt(round(left + fmax(0, picture->width - left - right - creal(drawn)) / 2),
                               round(em * (margin + titleHeight) + (picture->height - ends - cimag(drawn)) / 2));
  picture->frame.high = picture->frame.low + drawn;
}

static double TextWidth(const Picture *picture, cairo_t *cairo, const char *text, double font) {
  cairo_text_extents_t extents;
  cairo_set_font_size(cairo, font * picture->fontSize);
  cairo_text_extents(cairo, text, &extents);
  return extents.x_advance;
}

/* `align` is 0 for text that starts at x, and 1 for text that ends there; y is the middle of its digits. Text that
 * would leave the picture is set smaller. */
static void Write(const Picture *picture, cairo_t *cairo, const char *text, double x, double y, double align,
                  double font) {
  const double width = TextWidth(picture, cairo, text, font), room = picture->width - 2 - x;
  if (align == 0 && room > 0 && width > room) font *= room / width;
  cairo_set_font_size(cairo, font * picture->fontSize);
  cairo_move_to(cairo, x - align * width, y + 0.36 * font * picture->fontSize);
  cairo_show_text(cairo, text);
}

static void Dash(cairo_t *cairo, Point from, Point along) {
  cairo_move_to(cairo, creal(from), cimag(from));
  cairo_rel_line_to(cairo, creal(along), cimag(along));
  cairo_stroke(cairo);
}

static void DrawAxes(const Picture *picture, cairo_t *cairo) {
  const Box box = picture->style.window;
  const double em = picture->fontSize;
  const Point drawn = (picture->frame.high - picture->frame.low) / em;
  const double fitting = creal(drawn) / (LabelWidth(creal(box.low), creal(box.high)) + 1);
  const Ticks across = TicksChoose(creal(box.low), creal(box.high), fmin(MOST_AXIS_STEPS, fitting), 0);
  const Ticks up = TicksChoose(cimag(box.low), cimag(box.high), fmin(MOST_AXIS_STEPS, cimag(drawn) / 1.5), 0);
  char text[TICK_TEXT_SIZE];
  for (int k = 0; k < across.count && (k == 0 || fitting > 0.7); k++) {
    const Point foot = PicturePixel(picture, PointAt(TickValue(across, k), cimag(box.low)));
    TickLabel(across, k, text);
    Dash(cairo, foot + PointAt(0, tickGap * em), PointAt(0, tickLength * em));
    Write(picture, cairo, text, creal(foot), cimag(foot) + (labelGap + smallFont / 2) * em, 0.5, smallFont);
  }
  for (int k = 0; k < up.count && (k == 0 || cimag(drawn) > 1); k++) {
    const Point foot = PicturePixel(picture, PointAt(creal(box.low), TickValue(up, k)));
    TickLabel(up, k, text);
    Dash(cairo, foot - tickGap * em, -tickLength * em);
    Write(picture, cairo, text, creal(foot) - labelGap * em, cimag(foot), 1, smallFont);
  }
}

static void FormTitle(const Picture *picture, char text[TICK_TEXT_SIZE]) {
  static const char *const titles[PLOT_COUNT] = {"u", "|∇u|", "Regions", "Labels", "Ranks", "Degree"};
  const char *title = picture->style.withLabels ? "Regions and labels" : titles[picture->style.field];
  if (!picture->mesh->globalCellCount) title = "The drawing, as far as it was understood";
  (void)snprintf(text, TICK_TEXT_SIZE, "%s", title);
  if (!PlotShowsValues(&picture->style)) return;
  const int mode = picture->result->options.mode;
  const double *eigenvalues = picture->result->numbers.of[QUANTITY_EIGENVALUES].values;
  if (picture->result->numbers.of[QUANTITY_TORSION].values)
    (void)snprintf(text, TICK_TEXT_SIZE, "%s", picture->style.field == PLOT_U ? "Stress function" : "Shear stress");
  else if (eigenvalues)
    (void)snprintf(text, TICK_TEXT_SIZE, "%s, mode %d, λ = %.6g", title, mode + 1, eigenvalues[mode]);
  else if (picture->result->modeCount > 1)
    (void)snprintf(text, TICK_TEXT_SIZE, "%s, mode %d", title, mode + 1);
}

/* The title is over the domain, and the note on the bar's numbers at the right. */
static void DrawHeading(const Picture *picture, cairo_t *cairo, const char *note, double top) {
  const double em = picture->fontSize, y = top - 0.65 * titleHeight * em, left = creal(picture->frame.low);
  char title[TICK_TEXT_SIZE];
  FormTitle(picture, title);
  const double both = TextWidth(picture, cairo, title, 1) + em + TextWidth(picture, cairo, note, smallFont);
  const double legendEnd = creal(picture->frame.high) + (legendGap + LegendWidth(picture)) * em;
  const double end = fmin(picture->width - margin * em, fmax(legendEnd, left + both));
  Write(picture, cairo, title, fmax(margin * em, fmin(left, end - both)), y, 0, 1);
  Write(picture, cairo, note, end, y, 1, smallFont);
}

/* From y = bottom at the low end of the scale to y = top. A scale of whole numbers is a staircase. */
static void UseBarColours(const ColourScale *scale, cairo_t *cairo, double top, double bottom) {
  cairo_pattern_t *colours = cairo_pattern_create_linear(0, bottom, 0, top);
  const int steps = scale->whole ? (int)lround(scale->high - scale->low) : BAR_STOPS;
  for (int k = 0; k < steps; k++)
    for (int end = 0; end < 2; end++) {
      const double share = (k + (scale->whole ? 0.5 : end)) / steps;
      const Colour colour = ColourOfValue(scale, scale->low + share * (scale->high - scale->low));
      if (scale->whole || end || !k)
        cairo_pattern_add_color_stop_rgb(colours, (double)(k + end) / steps, colour.red, colour.green, colour.blue);
    }
  cairo_set_source(cairo, colours);
  cairo_pattern_destroy(colours);
}

/* A pointed end says that values go on beyond the bar. */
static void DrawBar(const Picture *picture, cairo_t *cairo, double x, double top, double bottom, char note[]) {
  const ColourScale *scale = &picture->scale;
  const double em = picture->fontSize, width = round(barWidth * em);
  const double low = bottom - scale->exceeded[0] * width, high = top + scale->exceeded[1] * width;
  const double rise = (low - high) / (scale->high - scale->low);
  const Point outline[] = {PointAt(0, high),    PointAt(width / 2, top),    PointAt(width, high),
                           PointAt(width, low), PointAt(width / 2, bottom), PointAt(0, low)};
  cairo_new_path(cairo);
  for (size_t k = 0; k < sizeof outline / sizeof *outline; k++)
    cairo_line_to(cairo, x + creal(outline[k]), cimag(outline[k]));
  cairo_close_path(cairo);
  UseBarColours(scale, cairo, high, low);
  cairo_fill_preserve(cairo);
  ColourUse(cairo, ColourFromHex(INK), 1);
  cairo_stroke(cairo);
  for (size_t k = 0; k < picture->levels.count; k++) {
    const double level = picture->levels.items[k];
    ColourUse(cairo, ColourAgainst(ColourOfValue(scale, level)), 1);
    if (level > scale->low && level < scale->high) Dash(cairo, PointAt(x, low - (level - scale->low) * rise), width);
  }
  ColourUse(cairo, ColourFromHex(INK), 1);
  const double most = fmin(MOST_BAR_STEPS, (low - high) / em / 1.2);
  const Ticks ticks = TicksShorten(TicksChoose(scale->low, scale->high, most, scale->whole));
  for (int k = 0; k < ticks.count; k++) {
    char text[TICK_TEXT_SIZE];
    const double y = low - (TickValue(ticks, k) - scale->low) * rise;
    TickLabel(ticks, k, text);
    Dash(cairo, PointAt(x + width, y), tickLength * em);
    Write(picture, cairo, text, x + width + (labelGap - tickGap) * em, y, 0, smallFont);
  }
  TicksNote(ticks, note);
}

/* Cairo draws nothing more once it meets text that is not UTF-8. */
static void Shorten(const char *name, char text[TICK_TEXT_SIZE]) {
  char *valid = g_utf8_make_valid(CopyPrintable(name, false, TICK_TEXT_SIZE, text), -1);
  const bool cut = g_utf8_strlen(valid, -1) > LONGEST_NAME;
  if (cut) *g_utf8_offset_to_pointer(valid, LONGEST_NAME - 1) = 0;
  (void)snprintf(text, TICK_TEXT_SIZE, "%s%s", valid, cut ? "…" : "");
  g_free(valid);
}

static void DrawKey(const Picture *picture, cairo_t *cairo, double x, double top, double bottom) {
  const double em = picture->fontSize, pitch = keyPitch * em, width = round(barWidth * em);
  const int count = KeyRowCount(picture);
  const int fitting = (int)((bottom - top) / pitch), shown = count <= fitting ? count : fitting - 1;
  char text[TICK_TEXT_SIZE];
  for (int k = 0; k < shown; k++) {
    const KeyRow row = KeyRowAt(picture, k);
    const double y = top + (k + 0.5) * pitch;
    KeyDrawSymbol(picture, cairo, row, PointAt(x + width / 2, y), width);
    if (row.name)
      Shorten(row.name, text);
    else
      (void)snprintf(text, sizeof text, "%d", k);
    ColourUse(cairo, ColourFromHex(INK), 1);
    Write(picture, cairo, text, x + (barWidth + labelGap - tickGap) * em, y, 0, smallFont);
  }
  (void)snprintf(text, sizeof text, "%d more", count - shown);
  if (shown < count) Write(picture, cairo, text, x, top + (shown + 0.5) * pitch, 0, smallFont);
}

void PictureAnnotate(const Picture *picture, cairo_t *cairo) {
  const double em = picture->fontSize, x = round(creal(picture->frame.high) + legendGap * em);
  const double slack = fmax(0, LegendHeight(picture) * em - cimag(picture->frame.high - picture->frame.low)) / 2;
  const double top = round(cimag(picture->frame.low) - slack), bottom = round(cimag(picture->frame.high) + slack);
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(cairo, options);
  cairo_font_options_destroy(options);
  cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_line_width(cairo, fmax(1, 0.4 * picture->pixelsPerPoint));
  ColourUse(cairo, ColourFromHex(INK), 1);
  DrawAxes(picture, cairo);
  char note[TICK_TEXT_SIZE] = "";
  if (PlotShowsValues(&picture->style) || picture->style.field == PLOT_DEGREE)
    DrawBar(picture, cairo, x, top, bottom, note);
  else
    DrawKey(picture, cairo, x, top, bottom);
  DrawHeading(picture, cairo, note, top);
}
