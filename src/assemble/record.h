/* What is kept of a cell's matrices: in its frame, for unit diffusion, and for a source scaled by a number s. So one
 * record serves all cells that are similar. */
#ifndef LACUNA_ASSEMBLE_RECORD_H
#define LACUNA_ASSEMBLE_RECORD_H

#include "cell/element.h"

#include <stdint.h>

/* All that a record is built from. Cells share a record if their recipes agree; see congruence.h. */
typedef struct {
  ElementRequest element;
  double reaction; /* in the cell's frame; only its mean if the element has coefficients */
  bool condensed;  /* the bubbles are eliminated: they follow from the traces' coefficients g and from s */
} RecordRecipe;

/* One block of memory: this header, then its arrays. Below, n is `size`. */
typedef struct Record {
  int size; /* the number of functions: the traces, then the bubbles unless they are condensed */
  int extraCount, spanCount;
  bool condensed, reacts, hasMass;
  bool varies; /* it was built with coefficients */

  double *stiffness;        /* with its reaction; the lower triangle, packed. Use RecordColumn or RecordMultiply */
  uint16_t *skew;           /* the antisymmetric part that the quadrature left, to 8 bits; use RecordMultiplySkew */
  Dense mass;               /* n by n, if `hasMass` */
  Dense laplacian;          /* a row for each coefficient of the Laplacian; use RecordLaplacian */
  Dense mirrorWaves;        /* a row for each wave of a mirror; use RecordMirrorWaves */
  double *load, *integrals; /* n each */
  double *skewLoad;         /* n, with extra waves: the antisymmetric part of the load */
  double *absorption;       /* n, if it `reacts`: the matrix times the function 1, free of the diffusion's rounding */
  float *extras;            /* extraCount by n + 2; use RecordExtraFluxes */
  float *thickness;         /* spanCount; see Element */
  float *spanDiffusions;    /* spanCount, if it `varies`; use RecordSpanDiffusion */
  MisfitForm misfit;        /* the error of the quadrature, in g and, if condensed, s; may be empty */
  bool *constant;           /* n: the functions that add up to 1 */
  double bubbleEnergy, bubbleIntegral; /* for g = 0 and s = 1 */

  double defect;
  int level, nodeCount;

  /* For its RecordStore. */
  size_t bytes;
  PetscInt users;
  struct Record *copy;
} Record;

/* Entry (i, j) of the stiffness matrix is RecordColumn(record, j)[i], for i >= j. */
static inline double *RecordColumn(const Record *record, int j) {
  return record->stiffness + (size_t)j * (size_t)(2 * record->size - j - 1) / 2;
}

/* Whether the bubbles respond to the traces. */
static inline bool RecordIsCoupled(const Record *record) {
  return record->reacts || record->varies;
}

/* The diffusion along one of the cell's spans, over the cell's. Its extra fluxes are to be multiplied by both. */
static inline double RecordSpanDiffusion(const Record *record, int span) {
  return record->varies ? record->spanDiffusions[span] : 1;
}

/* Owns records. They lie in an arena, which is faster to fill than separate blocks. Start from {0}. */
typedef struct {
  Arena memory;
  size_t usedBytes, droppedBytes;
} RecordStore;

/* The record has one user. Returns LACUNA_NOT_CONVERGED if the bubbles cannot be eliminated. */
PetscErrorCode RecordCreate(Arena *scratch, const RecordRecipe *recipe, const Element *element, RecordStore *store,
                            Record **record);
/* One user fewer. The memory of a record with none comes back when the others move to a new store. */
void RecordDrop(RecordStore *store, Record **record);
/* Points *record at its copy in `store`, which the first of its users makes. */
PetscErrorCode RecordMove(RecordStore *store, Record **record);
void RecordStoreDestroy(RecordStore *store);

typedef enum { RECORD_STIFFNESS = 1, RECORD_VECTORS = 2, RECORD_EXTRAS = 4, RECORD_SKEW = 8 } RecordParts;

/* Brings these parts into the cache, with what RecordCentre reads. */
void RecordFetch(const Record *record, unsigned parts);

/* The stiffness matrix, in the lower triangle of `lower`. */
void RecordUnpack(const Record *record, Dense lower);

/* Subtracts a multiple of the function 1 from g and returns it. Products keep their digits that way in a stiff cell. */
double RecordCentre(const Record *record, double g[]);

/* y = the stiffness matrix times g, and y = its antisymmetric part times g. */
void RecordMultiply(const Record *record, const double g[], double y[]);
void RecordMultiplySkew(const Record *record, const double g[], double y[]);

/* For the function g + level, with the source s: its flux against each extra wave. */
void RecordExtraFluxes(const Record *record, const double g[], double level, double s, double fluxes[]);
/* For a centred function g, with the source s: the coefficients of the waves of the cell's mirror. */
void RecordMirrorWaves(const Record *record, const double g[], double s, double waves[]);
/* For the function g, with the source s: the laplacian.rows coefficients of its Laplacian. */
void RecordLaplacian(const Record *record, const double g[], double s, double coefficients[]);

#endif
