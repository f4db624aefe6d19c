/* The choice of quadrature nodes along a cell's boundary. */
#ifndef LACUNA_CELL_PANELS_H
#define LACUNA_CELL_PANELS_H

#include "cell/echoes.h"
#include "cell/features.h"
#include "cell/grading.h"
#include "cell/traces.h"

enum { MAX_CELL_NODES = 12000 };

typedef struct {
  double tolerance; /* relative, in energy */
  /* Whether that need hold only for solutions that are smooth across the ends of spans, rather than for each basis
   * function. This takes about half the nodes. */
  bool smooth;
  bool graded;       /* even where a smooth solution would do without */
  bool stretched;    /* the polynomials are orthonormal on the cell, and so vary fully even along its short sides */
  int level;         /* each step up adds about a quarter more nodes */
  double nodeFactor; /* multiplies the nodes of each panel of the automatic rule, unless 0 */
  int kressNodes;    /* for each span; 0 for the automatic rule */
  double kressSigma;
} Quadrature;

typedef enum { PANEL_GAUSS, PANEL_PERIODIC, PANEL_KRESS } PanelKind;

/* A part of a span with one rule. `before`, `width` and `after` are fractions of the span; keeping all three keeps a
 * tiny panel exact at either end. */
typedef struct {
  PanelKind kind;
  int side, span;
  double before, width, after;
  NodeGrading grading; /* of Gauss nodes */
  int firstNode, nodeCount;
} Panel;

/* Ordered by side, then by the curve's own parameter, as are their nodes. */
typedef struct {
  int count, capacity, nodeCount;
  Panel *panels;
  bool plain;     /* the nodes are not fully graded towards the vertices */
  Echoes *echoes; /* for each side, unless the nodes are plain or Kress's */
} Panels;

/* Such a side has no panels. The cell inside a mirror has its nodes as usual. */
static inline bool SideIsMirror(const Contour *contour, const EdgeTraces traces[], int side) {
  return traces[side].mirror && contour->sides[side].loop > 0;
}

/* `traces` has one entry for each side; `polynomialDegree` is that of the polynomials to be integrated with them. */
PetscErrorCode PanelsPlan(Arena *arena, Contour *contour, const EdgeTraces traces[], int polynomialDegree,
                          const Quadrature *quadrature, Panels *plan);

#define TOO_MANY_NODES PETSC_ERR_ARG_SIZ
PetscErrorCode PanelsCheckLimit(const Panels *plan);

#endif
