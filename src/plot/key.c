#include "plot/key.h"

#include "plot/marks.h"

Colour ColourOfRegion(const Picture *picture, int region) {
  return picture->style.withLabels && picture->mesh->regions.count == 1 ? ColourFromHex(PLAIN_AREA)
                                                                        : ColourOfArea(region);
}

static int AreaCount(const Picture *picture) {
  int ranks = 0;
  if (picture->style.field == PLOT_PARTITION) (void)MPI_Comm_size(picture->mesh->comm, &ranks);
  return picture->style.field == PLOT_REGIONS ? picture->mesh->regions.count : ranks;
}

static int LabelCount(const Picture *picture) {
  return PlotShowsLabels(&picture->style) ? picture->mesh->labels.count : 0;
}

int KeyRowCount(const Picture *picture) {
  KeyRow rows[MOST_MARK_ROWS];
  return AreaCount(picture) + LabelCount(picture) + MarksListRows(picture, rows);
}

KeyRow KeyRowAt(const Picture *picture, int index) {
  LacunaMesh mesh = picture->mesh;
  if (index < AreaCount(picture))
    return (KeyRow){picture->style.field == PLOT_REGIONS ? mesh->regions.names[index] : NULL,
                    ColourOfRegion(picture, index), SYMBOL_AREA};
  index -= AreaCount(picture);
  if (index < LabelCount(picture)) return (KeyRow){mesh->labels.names[index], ColourOfLine(index), SYMBOL_LINE};
  KeyRow rows[MOST_MARK_ROWS] = {0};
  MarksListRows(picture, rows);
  return rows[index - LabelCount(picture)];
}

size_t KeyLongestName(const Picture *picture) {
  size_t longest = PictureShowsMarks(picture) ? LONGEST_MARK_NAME : 0;
  for (int k = 0; k < AreaCount(picture) + LabelCount(picture); k++) {
    const char *name = KeyRowAt(picture, k).name;
    if (name) longest = PetscMax(longest, strlen(name));
  }
  return longest;
}

void KeyDrawSymbol(const Picture *picture, cairo_t *cairo, KeyRow row, Point place, double width) {
  const double left = creal(place) - width / 2, em = picture->fontSize;
  const double height = row.symbol == SYMBOL_AREA ? width : round((row.symbol == SYMBOL_LINE ? 0.2 : 0.1) * em);
  const double top = round(cimag(place) - height / 2);
  ColourUse(cairo, row.colour, 1);
  cairo_new_path(cairo);
  if (row.symbol == SYMBOL_RING) {
    cairo_set_line_width(cairo, width / 7);
    cairo_arc(cairo, creal(place), cimag(place), width / 2, 0, 2 * PETSC_PI);
    cairo_stroke(cairo);
    return;
  }
  const double length = row.symbol == SYMBOL_DASHES ? 0.4 * width : width;
  cairo_rectangle(cairo, left, top, length, height);
  cairo_rectangle(cairo, left + width - length, top, length, height);
  cairo_fill(cairo);
}
