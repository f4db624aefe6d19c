/* The matrices of a rank's cells. Nothing here is collective unless it says so. */
#ifndef LACUNA_ASSEMBLE_CELLS_H
#define LACUNA_ASSEMBLE_CELLS_H

#include "assemble/coefficient_fit.h"
#include "assemble/record.h"

/* A cell that needs more than CUT_BUBBLE_DEGREE is cut if it can be: its cost grows like the fourth power. */
enum { CUT_VARYING_DEGREE = 15, CUT_BUBBLE_DEGREE = 20, MAX_BUBBLE_DEGREE = 30 };

/* What the records hold. */
typedef struct {
  bool condensed; /* no bubbles */
  bool mass;
  bool estimated;  /* what the error estimate needs */
  int eigenvalues; /* how many eigenfunctions the bubbles are to resolve */
} CellForm;

/* What refinement has decided for a cell. It follows the cell to another rank. */
typedef struct {
  int level;        /* of the quadrature */
  int bubbleDegree; /* where a tolerance chooses the bubbles; 0 until it has */
  bool refined;     /* its first space was not enough */
  bool whole;       /* it is not to be cut, or cannot be */
  bool suspect;     /* see FitGoal */
  int parentDegree; /* the bubble degree of the cell with varying coefficients that it was cut from, or 0 */
  int hardCuts;     /* how many of its ancestors were cut for being too hard to build */
} CellChoice;

/* The cell's stiffness matrix is `diffusion` times the record's, its load `diffusion` times `source` times the
 * record's, and its integrals and mass matrix `area` times the record's. */
typedef struct {
  Record *record; /* NULL until the cell is built, and after CellsDrop */
  double diffusion, area, source;
  double measure; /* 2 pi r at its centre in a body of revolution, else 1; `diffusion`, `area` and `fit` include it */
  CoefficientFit coefficients;
  double uniformReaction; /* in the frame, if the record is condensed and has a uniform source; else 0 */
  SourceFit fit;          /* of a source that varies */
  CellChoice choice;
} CellState;

/* Whether its Laplacian is any polynomial of a chosen degree, rather than the fitted source. */
static inline bool CellHasAllBubbles(const CellState *state) {
  return RecordIsCoupled(state->record) || state->record->hasMass;
}

/* The same on every rank. */
typedef struct {
  double sourceAllowance;   /* for the error in energy from fitting sources, over the whole mesh */
  double integralAllowance; /* the like for the error in their integrals */
  double eigenvalue;        /* a guess at the largest that is wanted */
} CellScales;

/* Start from {0}. */
typedef struct {
  CellForm form;
  PetscInt count;
  CellState *states;
  CellScales scales;
  double work; /* the cost of all that this rank has built; see CellsCost */
  RecordStore records;
  Arena fitMemory, scratch;
  Krylov krylov;
} Cells;

PetscErrorCode CellsCreate(PetscInt count, Cells *cells);
void CellsDestroy(Cells *cells);

/* Builds the cells that lack a record. One that is too hard is left without, unless its choice is to stay whole. */
PetscErrorCode CellsBuild(const Discretization *d, Cells *cells);
/* Has a cell built again. */
void CellsDrop(Cells *cells, PetscInt cell);

/* Refuses a cell whose sides alone put it over the limit on nodes. Planning them would take quadratic time. */
PetscErrorCode CellsCheckSides(const Discretization *d);
/* What a record took to build, or each cell would, in floating-point operations. */
double RecordCost(const Record *record);
PetscErrorCode CellsCost(const Discretization *d, Cells *cells, double costs[]);
/* Collective. Sets the allowances, from a low guess at the energy that the sources give, and the eigenvalue. */
PetscErrorCode CellsGuessScales(const Discretization *d, Cells *cells);
/* The cell's share of the allowance. */
double CellAllowance(const Discretization *d, const Cells *cells, PetscInt cell);

/* Collective. With a fixed degree nothing else looks at the cells' checks: fails if one fell short, and warns if the
 * source was fitted poorly. */
PetscErrorCode CellsCheck(const Discretization *d, const Cells *cells);

#endif
