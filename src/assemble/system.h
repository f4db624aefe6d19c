/* The discrete problem in one space: the cells, the boundary terms, and the numbers of the functions. */
#ifndef LACUNA_ASSEMBLE_SYSTEM_H
#define LACUNA_ASSEMBLE_SYSTEM_H

#include "assemble/assembly.h"
#include "assemble/enclosure.h"

/* It borrows from its assembly, and is of no use once that changes. Start from {0}. */
typedef struct {
  LacunaMesh mesh;
  const Discretization *d;
  const Cells *cells;
  EdgeTerms terms;
  Contacts contacts;
  FloatingPieces floating; /* looked for only if the cells are condensed */
  Enclosures enclosures;
  Numbering numbering;
  int largestRecord;
} System;

/* Collective. Builds the cells that lack a record, and everything that follows from the space. */
PetscErrorCode SystemCreate(Assembly *assembly, System *system);
void SystemDestroy(System *system);

static inline const CellState *SystemCell(const System *system, PetscInt cell) {
  return &system->cells->states[cell];
}

/* For a loop over the cells that is at `cell`: fetches these RecordParts of the next one's record. */
void SystemFetchNext(const System *system, PetscInt cell, unsigned parts);

/* A function of a cell, as a constant and the rest. */
typedef struct {
  double level;  /* the constant, or 0 where `source` has taken it in */
  double source; /* the scale of the source that goes with the rest */
} CentredCell;

/* Takes a constant off g. With a uniform reaction c and source f, u - level solves the problem with f - c level, and
 * that keeps the digits of a small variation about a large value. */
CentredCell CellCentre(const System *system, PetscInt cell, double g[]);

/* The floating piece that holds the cell, or -1. */
static inline int SystemPiece(const System *system, PetscInt cell) {
  return system->floating.count ? system->floating.ofEntity[CellEntity(system->mesh, cell)] : -1;
}

/* Collective. The dimension of the space. */
PetscErrorCode SystemDimension(const System *system, PetscInt64 *dimension);

#endif
