/* What is kept of a cell's matrices: in its frame, for unit diffusion, and for a source scaled by a number s. So one
 * record serves all cells that are similar. */
#ifndef LACUNA_ASSEMBLE_RECORD_H
#define LACUNA_ASSEMBLE_RECORD_H

#include "cell/element.h"

/* A condensed record has only the trace functions: its bubbles follow from their coefficients g and from s. */
typedef struct {
  int size;
  bool condensed, reacts;
  bool *constant; /* the functions that add up to 1 */
  /* The stiffness matrix, reaction included, on and below the diagonal. Above it is the antisymmetric part that the
   * quadrature left in it, and `skewLoad` is the like for the load. */
  Dense matrix;
  Dense mass;
  double *absorption; /* with reaction: the matrix times the function 1, free of the diffusion's rounding */
  double *load, *skewLoad, *integrals;
  double bubbleEnergy, bubbleIntegral; /* for g = 0 and s = 1 */
  /* The Laplacian's coefficients, from the last entries of (g, s) if condensed, and else of all the coefficients. */
  Dense laplacian;
  /* The flux against each extra mode: a column for each of g, then for s, then for the function 1. */
  int extraCount, spanCount;
  float *extras, *thickness;
  double defect;
  int level, nodeCount;
} Record;

/* `reaction` is in the cell's frame. The record lives in `memory`. */
PetscErrorCode RecordCreate(Arena *scratch, const Element *element, double reaction, bool condensed, Arena *memory,
                            Record **record);

/* Subtracts a multiple of the function 1 from g and returns it. Products keep their digits that way in a stiff cell. */
double RecordCentre(const Record *record, double g[]);

/* y = the stiffness matrix times g, and y = its antisymmetric part times g. */
void RecordMultiply(const Record *record, const double g[], double y[]);
void RecordMultiplySkew(const Record *record, const double g[], double y[]);

#endif
