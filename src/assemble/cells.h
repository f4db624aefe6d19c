/* The matrices of a rank's cells. Nothing here is collective unless it says so. */
#ifndef LACUNA_ASSEMBLE_CELLS_H
#define LACUNA_ASSEMBLE_CELLS_H

#include "assemble/record.h"
#include "assemble/source.h"

enum { MAX_BUBBLE_DEGREE = 30 };

/* What the records hold. */
typedef struct {
  bool condensed; /* no bubbles */
  bool mass;
  bool estimated; /* what the error estimate needs */
} CellForm;

/* What refinement has decided for a cell. It follows the cell to another rank. */
typedef struct {
  int level;        /* of the quadrature */
  int bubbleDegree; /* where a tolerance chooses the bubbles; 0 until it has */
  bool refined;     /* its first space was not enough */
} CellChoice;

/* The cell's stiffness matrix is `diffusion` times the record's, its load `diffusion` times `source` times the
 * record's, and its integrals and mass matrix `area` times the record's. */
typedef struct {
  Record *record; /* NULL until the cell is built, and after CellsDrop */
  double diffusion, area, source;
  SourceFit fit; /* of a source that varies */
  CellChoice choice;
} CellState;

/* Start from {0}. */
typedef struct {
  CellForm form;
  PetscInt count;
  CellState *states;
  double sourceAllowance; /* for the error in energy from fitting sources, over the whole mesh */
  RecordStore records;
  Arena fitMemory, scratch;
  Krylov krylov;
} Cells;

PetscErrorCode CellsCreate(PetscInt count, CellForm form, Cells *cells);
void CellsDestroy(Cells *cells);

/* Builds the cells that lack a record. */
PetscErrorCode CellsBuild(const Discretization *d, Cells *cells);
/* Has a cell built again. */
void CellsDrop(Cells *cells, PetscInt cell);
/* Drops every record. */
void CellsSetForm(Cells *cells, CellForm form);

/* Refuses a cell whose sides alone put it over the limit on nodes. Planning them would take quadratic time. */
PetscErrorCode CellsCheckSides(const Discretization *d);
/* What each cell takes to build, in floating-point operations. */
PetscErrorCode CellsCost(const Discretization *d, Cells *cells, double costs[]);
/* Collective. Sets the allowance from a low guess at the energy that the sources give. */
PetscErrorCode CellsGuessAllowance(const Discretization *d, Cells *cells);
/* The cell's share of the allowance. */
double CellAllowance(const Discretization *d, const Cells *cells, PetscInt cell);

/* Collective. With a fixed degree nothing else looks at the cells' checks: fails if one fell short, and warns if the
 * source was fitted poorly. */
PetscErrorCode CellsCheck(const Discretization *d, const Cells *cells);

#endif
