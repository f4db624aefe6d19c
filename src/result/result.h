/* A solution in a form that depends on no basis and no partition: a series on each span of each edge, and a polynomial
 * Laplacian in each cell. */
#ifndef LACUNA_RESULT_RESULT_H
#define LACUNA_RESULT_RESULT_H

#include "cell/frame.h"
#include "cell/span.h"
#include "mesh/drawing_report.h"
#include "mesh/mesh.h"
#include "result/locator.h"
#include "result/numbers.h"
#include <lacuna/result.h>

/* In the order of the choices of plot_field. */
typedef enum { PLOT_U, PLOT_GRADIENT, PLOT_REGIONS, PLOT_LABELS, PLOT_PARTITION, PLOT_DEGREE, PLOT_COUNT } PlotField;

enum { RESOLUTION_AUTOMATIC = -1 };

/* What LacunaResultSet sets. */
typedef struct {
  int mode; /* from 0 */
  PlotField plotField;
  int plotSize[2]; /* 0 where it is left to choose */
  int resolution;
} ResultOptions;

/* Every array comes from PetscMalloc and belongs to the result. */
struct LacunaResultData {
  LacunaMesh mesh;
  int modeCount;
  Point *drifts; /* for each mode: u(x + period) = u(x) + drift . period; zero except after homogenizing */

  /* Edge e has the spans firstSpans[e] up to firstSpans[e + 1]. In mode m, span s has the coefficients
   * traces[m * traceSize + k] for firstTraces[s] <= k < firstTraces[s + 1]: of the Legendre polynomials P_0 ...
   * P_degree in (2 t - start - end) / (end - start), or of the periodic series in span.h. Where u jumps across an edge,
   * each of its spans has two series: for its left, then for its right. */
  PetscInt *firstSpans;
  Span *spans;
  size_t *firstTraces, traceSize;
  double *traces;

  /* In mode m, the Laplacian of u in cell c, in the coordinates xi of frames[c], has the coefficients
   * laplacians[m * laplacianSize + k] for firstLaplacians[c] <= k < firstLaplacians[c + 1]: none, or (q + 1)(q + 2) / 2
   * for degree q. They belong to the Zernike polynomials R_n^l(|xi|) cos(l arg xi) and R_n^l(|xi|) sin(l arg xi), with
   * R_n^l(1) = 1, ordered by n, then by l = n mod 2, ..., n, cosine before sine, and with no sine for l = 0. */
  Frame *frames;
  size_t *firstLaplacians, laplacianSize;
  double *laplacians;

  /* How exactly interior values are to be computed, and whether the traces are smooth across vertices to that
   * accuracy, as they are when a tolerance chose the space. */
  double accuracy;
  bool smooth;

  /* The same on every rank. */
  Numbers numbers;
  Numbers uncertainties; /* absolute, from -digits */
  int probeCount;
  double *probeUncertainties; /* likewise, of u at each probe and then of the gradients; not stored */
  DrawingReport drawing;      /* with no pieces unless the mesh was loaded from a drawing */
  char version[32];           /* of the Lacuna that solved it */
  char *problemText;          /* what LacunaProblemGetSummary gave; only stored */

  ResultOptions options;
  struct OptionValue *given; /* all options that LacunaResultSet took, for options/value.h */
  char *summaryText;

  /* The spatial index, from the first probe on. */
  Locator locator;
  /* What fitting the coarse triangles left for the picture; see rough_field.h. */
  struct KeptFits *fits;
};

/* An empty result with a reference to the mesh, no numbers and zero drifts. */
PetscErrorCode ResultCreate(LacunaMesh mesh, int modeCount, LacunaResult *result);
/* For SCOPED_BY. */
void ResultRelease(LacunaResult *result);

PetscErrorCode PlotFieldParse(const char *name, PlotField *field);
PetscErrorCode PlotSizeParse(const char *text, int size[2]);

#endif
