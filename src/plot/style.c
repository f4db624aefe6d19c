#include "plot/style.h"

#include "mesh/box_tree.h"
#include "mesh/markup.h"
#include "mesh/window.h"
#include "options/value.h"

/* Of the diagonal: room for the marks on the rim of a faulty drawing. */
static const double faultMargin = 0.02;

static void WarnOfIdleOptions(MPI_Comm comm, const OptionValue *given, const PlotStyle *style) {
  static const char *const names[] = {"plot_range", "plot_palette", "plot_contours", "plot_levels"};
  for (size_t k = 0; k < sizeof names / sizeof *names && !PlotShowsValues(style); k++)
    if (OptionGiven(given, names[k]))
      Notify(comm, LACUNA_WARNING, "-%s is ignored: it needs -plot_field u or gradient", names[k]);
}

/* The picture of a drawing also shows what was left out, which may be one straight line. */
static Box WholeWindow(LacunaMesh mesh, const PlotStyle *style) {
  if (!mesh->drawing || !style->withLabels || mesh->periodic[0] || mesh->periodic[1]) return mesh->box;
  const Box extent = mesh->drawing->report.extent;
  if (mesh->globalCellCount) return BoxUnion(mesh->box, extent);
  return BoxAround(extent.low, extent.high, faultMargin * Length(extent.high - extent.low));
}

PetscErrorCode PlotStyleRead(LacunaMesh mesh, const OptionValue *given, PlotStyle *style) {
  const OptionValue *window = OptionGiven(given, "plot_window"), *range = OptionGiven(given, "plot_range"),
                    *levels = OptionGiven(given, "plot_levels");
  style->millimetres = OptionNumber(given, "plot_width");
  style->exactWidth = OptionGiven(given, "plot_width");
  style->palette = (Palette)OptionNumber(given, "plot_palette");
  style->range = range ? range->numbers : NULL;
  style->contourCount = (int)OptionNumber(given, "plot_contours");
  style->levelCount = levels ? (int)levels->count : 0;
  style->levels = levels ? levels->numbers : NULL;
  style->edges = (EdgeVisibility)OptionNumber(given, "plot_edges");
  if (style->edges == EDGES_FADING && PlotHasContours(style)) style->edges = EDGES_OFF;
  WarnOfIdleOptions(mesh->comm, given, style);
  const Box box = style->window = WholeWindow(mesh, style);
  if (!window) return 0;
  const double *corners = window->numbers;
  style->window = (Box){PointAt(corners[0], corners[1]), PointAt(corners[2], corners[3])};
  return MeshCheckWindow(mesh, box, style->window);
}
