/* Pictures as PNG files. */
#include "base/phase.h"
#include "io/output_file.h"
#include "plot/picture.h"

#include <strings.h>

static cairo_status_t WriteBytes(void *stream, const unsigned char *bytes, unsigned count) {
  (void)fwrite(bytes, 1, count, stream); /* OutputFileClose notices a failure, and knows its cause */
  return CAIRO_STATUS_SUCCESS;
}

static PetscErrorCode WriteImage(cairo_surface_t *image, const char *path) {
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  PetscCall(OutputFileOpen(path, &file));
  const cairo_status_t status = cairo_surface_write_to_png_stream(image, WriteBytes, file.stream);
  if (status) return ErrorRaise(PETSC_ERR_FILE_WRITE, "cannot write %s: %s", path, cairo_status_to_string(status));
  return OutputFileClose(&file);
}

static PetscErrorCode Plot(LacunaMesh mesh, LacunaResult result, PlotField field, const int size[2], const char *path) {
  REQUIRE(path, "a picture needs a path");
  const char *dot = strrchr(path, '.');
  REQUIRE(!dot || strchr(dot, '/') || strcasecmp(dot, ".png") == 0, "%s: pictures are PNG files; end the name in .png",
          path);
  SCOPED_BY(ImageDestroy) cairo_surface_t *image = NULL;
  PetscCall(PictureDraw(mesh, result, field, size, &image));
  return ErrorAgree(mesh->comm, image ? WriteImage(image, path) : 0);
}

PetscErrorCode LacunaResultPlot(LacunaResult result, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE(result, "there is no result to plot");
  IN_PHASE(PHASE_OUTPUT);
  return Plot(result->mesh, result, result->options.plotField, result->options.plotSize, path);
}

static void MeshRelease(LacunaMesh *mesh) {
  (void)LacunaMeshDestroy(mesh);
}

PetscErrorCode LacunaMeshPlot(LacunaMesh mesh, const char *field, const char *size, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE(mesh && mesh->globalCellCount > 0, "load or set up the mesh before plotting it");
  IN_PHASE(PHASE_OUTPUT);
  PlotField shown = mesh->regions.count > 1 ? PLOT_REGIONS : PLOT_LABELS;
  int pixels[2] = {0, 0};
  if (field) PetscCall(PlotFieldParse(field, &shown));
  if (size) PetscCall(PlotSizeParse(size, pixels));
  REQUIRE(shown == PLOT_REGIONS || shown == PLOT_LABELS || shown == PLOT_PARTITION,
          "-plot_field %s needs a solution; a mesh has regions, labels and partition", field);
  if (shown != PLOT_PARTITION) return Plot(mesh, NULL, shown, pixels, path);
  SCOPED_BY(MeshRelease) LacunaMesh partitioned = NULL;
  PetscCall(MeshPartition(mesh, NULL, &partitioned));
  return Plot(partitioned, NULL, shown, pixels, path);
}
