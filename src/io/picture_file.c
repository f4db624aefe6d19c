/* Pictures as PNG, PDF and SVG files. */
#include "base/phase.h"
#include "io/output_file.h"
#include "io/png_file.h"
#include "mesh/markup.h"
#include "options/value.h"
#include "plot/picture.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <strings.h>

typedef enum { PICTURE_PNG, PICTURE_PDF, PICTURE_SVG, PICTURE_FORMAT_COUNT } PictureFormat;

static cairo_status_t WriteBytes(void *stream, const unsigned char *bytes, unsigned count) {
  (void)fwrite(bytes, 1, count, stream); /* OutputFileClose notices a failure, and knows its cause */
  return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t Render(const Picture *picture, PictureFormat format, FILE *stream) {
  const double scale = format == PICTURE_PNG ? 1 : 1 / picture->pixelsPerPoint;
  const double width = scale * picture->width, height = scale * picture->height;
  SCOPED_BY(ImageDestroy) cairo_surface_t *page = NULL;
  if (format == PICTURE_PNG) page = cairo_surface_reference(picture->image);
  if (format == PICTURE_PDF) page = cairo_pdf_surface_create_for_stream(WriteBytes, stream, width, height);
  if (format == PICTURE_SVG) page = cairo_svg_surface_create_for_stream(WriteBytes, stream, width, height);
  /* pdfTeX warns of a version above its own. */
  if (format == PICTURE_PDF) cairo_pdf_surface_restrict_to_version(page, CAIRO_PDF_VERSION_1_4);
#if CAIRO_VERSION >= CAIRO_VERSION_ENCODE(1, 16, 0)
  if (format == PICTURE_SVG) cairo_svg_surface_set_document_unit(page, CAIRO_SVG_UNIT_PT);
#endif
  cairo_t *cairo = cairo_create(page);
  cairo_scale(cairo, scale, scale);
  if (page != picture->image) {
    cairo_set_source_surface(cairo, picture->image, 0, 0);
    cairo_paint(cairo);
  }
  PictureOverlay(picture, cairo);
  const cairo_status_t status = cairo_status(cairo);
  cairo_destroy(cairo);
  if (status) return status;
  if (format == PICTURE_PNG) return PngWrite(page, stream);
  cairo_surface_finish(page);
  return cairo_surface_status(page);
}

static PetscErrorCode WritePicture(const Picture *picture, PictureFormat format, const char *path) {
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  PetscCall(OutputFileOpen(path, &file));
  const cairo_status_t status = Render(picture, format, file.stream);
  if (status) return ErrorRaise(PETSC_ERR_FILE_WRITE, "cannot write %s: %s", path, cairo_status_to_string(status));
  return OutputFileClose(&file);
}

/* A name with no extension, such as a device's, gets PNG. */
static PetscErrorCode ChooseFormat(const char *path, PictureFormat *format) {
  static const char *const extensions[PICTURE_FORMAT_COUNT] = {".png", ".pdf", ".svg"};
  REQUIRE(path, "a picture needs a path");
  const char *dot = strrchr(path, '.');
  for (*format = PICTURE_PNG; *format < PICTURE_FORMAT_COUNT; ++*format)
    if (!dot || strchr(dot, '/') || strcasecmp(dot, extensions[*format]) == 0) return 0;
  REFUSE("%s: pictures are PNG, PDF or SVG files; end the name in .png, .pdf or .svg", path);
}

static PetscErrorCode Plot(LacunaMesh mesh, LacunaResult result, const PlotStyle *style, const char *path) {
  PictureFormat format;
  PetscCall(ChooseFormat(path, &format));
  SCOPED_BY(PictureDestroy)
  Picture picture = {.mesh = mesh, .result = result, .style = *style, .keepsLines = format != PICTURE_PNG};
  PetscCall(PictureCompute(&picture));
  return ErrorAgree(mesh->comm, picture.image ? WritePicture(&picture, format, path) : 0);
}

PetscErrorCode LacunaResultPlot(LacunaResult result, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE(result, "there is no result to plot");
  IN_PHASE(PHASE_OUTPUT);
  PlotStyle style = {.field = result->options.plotField,
                     .size = {result->options.plotSize[0], result->options.plotSize[1]}};
  if (result->numbers.of[QUANTITY_TORSION].values && !OptionGiven(result->given, "plot_field"))
    style.field = PLOT_GRADIENT;
  PetscCall(PlotStyleRead(result->mesh, result->given, &style));
  return Plot(result->mesh, result, &style, path);
}

static void MeshRelease(LacunaMesh *mesh) {
  (void)LacunaMeshDestroy(mesh);
}

PetscErrorCode LacunaMeshPlot(LacunaMesh mesh, const char *field, const char *size, const char *path) {
  PUBLIC_ENTRY;
  const bool faulty = mesh && !mesh->globalCellCount && mesh->drawing && mesh->drawing->faulty;
  REQUIRE(faulty || (mesh && mesh->globalCellCount > 0), "load or set up the mesh before plotting it");
  IN_PHASE(PHASE_OUTPUT);
  PlotStyle style = {.field = PLOT_LABELS};
  if (!field && OptionGiven(mesh->given, "plot_field")) field = OptionText(mesh->given, "plot_field");
  if (!size) size = OptionText(mesh->given, "plot_size");
  style.withLabels = faulty || (!field && (mesh->drawing || mesh->regions.count > 1));
  if (style.withLabels) style.field = PLOT_REGIONS;
  if (field && !faulty) PetscCall(PlotFieldParse(field, &style.field));
  if (size) PetscCall(PlotSizeParse(size, style.size));
  REQUIRE(style.field == PLOT_REGIONS || style.field == PLOT_LABELS || style.field == PLOT_PARTITION,
          "-plot_field %s needs a solution; a mesh has regions, labels and partition", field);
  PetscCall(PlotStyleRead(mesh, mesh->given, &style));
  if (style.field != PLOT_PARTITION) return Plot(mesh, NULL, &style, path);
  SCOPED_BY(MeshRelease) LacunaMesh partitioned = NULL;
  PetscCall(MeshPartition(mesh, NULL, &partitioned));
  return Plot(partitioned, NULL, &style, path);
}
