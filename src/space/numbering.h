/* Numbers for the functions of a space. A rank's local vector has an entry for each sector of each vertex, then for
 * each own function of each edge, once for each face, then for the interior functions of each cell. The global vector
 * has the unknowns. All entries of a conductor share one. */
#ifndef LACUNA_SPACE_NUMBERING_H
#define LACUNA_SPACE_NUMBERING_H

#include "space/discretization.h"

/* Consecutive unknowns. */
typedef struct {
  PetscInt first, count;
} IndexBlock;

/* Local entry k is unknown globals[k] plus unknown bases[k], either of which is -1 for none. Across a tight contact,
 * one side is the base of the other, whose own unknown is then the jump: so a tiny resistance swamps nothing else. */
typedef struct {
  const Space *space;
  const Sectors *sectors;
  PetscInt entityCount, localSize;
  PetscInt *firsts; /* of each entity, in the local vector */
  PetscInt *globals;
  PetscInt *bases;      /* NULL if there is no resistance */
  IndexBlock *blocks;   /* for each entity: its own unknowns */
  PetscInt *conductors; /* for each vertex and edge: the unknown of its conductor, or -1; NULL if there is none */
  PetscLayout layout;
  PetscSF scatters[2]; /* from the unknowns of other ranks to the local entries, by `globals` and by `bases` */
} Numbering;

/* Each may be NULL. */
typedef struct {
  const int *interiorCounts; /* for each cell */
  const bool *eliminated;    /* for each edge: its functions have no unknowns */
  const bool *pinned;        /* for each vertex and edge: its conductor has none, or else its first function */
  const bool *tight;         /* for each edge with a resistance */
} NumberingChoices;

/* Collective. */
PetscErrorCode NumberingCreate(const Discretization *d, const NumberingChoices *choices, Numbering *numbering);
void NumberingDestroy(Numbering *numbering);

/* A cell's entities, in the order of its element's functions. Returns how many: at most MostEntities. */
int MostEntities(LacunaMesh mesh);
int CellEntities(LacunaMesh mesh, PetscInt cell, PetscInt entities[]);

/* The local entries of a cell's functions, in its element's order. */
void NumberingCell(const Numbering *numbering, PetscInt cell, PetscInt entries[]);

/* The local entries of one face of an edge: of its two ends (-1 if it is closed) and own functions. Returns how many.
 */
int NumberingEdge(const Numbering *numbering, PetscInt edge, int face, PetscInt entries[]);

/* The local entries that make up the function 1: sectors and joints. Entity k has this many, from its first. */
int NumberingCoarseCount(const Numbering *numbering, PetscInt entity);

static inline bool NumberingOwns(const Numbering *numbering, PetscInt unknown) {
  return unknown >= numbering->layout->rstart && unknown < numbering->layout->rend;
}

static inline PetscInt NumberingBase(const Numbering *numbering, PetscInt entry) {
  return numbering->bases ? numbering->bases[entry] : -1;
}

static inline PetscInt NumberingConductor(const Numbering *numbering, PetscInt entity) {
  return numbering->conductors && entity < CellEntity(numbering->space->mesh, 0) ? numbering->conductors[entity] : -1;
}

/* Collective. With the matrix P that takes unknowns to local entries: global = P^T local, and local += P global. */
PetscErrorCode NumberingGather(const Numbering *numbering, const double local[], Vec global);
PetscErrorCode NumberingAddTo(const Numbering *numbering, Vec global, double local[]);

/* Collective. An assembled AIJ matrix of zeros, with the entries that the cells give. */
PetscErrorCode NumberingCreateMatrix(const Numbering *numbering, Mat *matrix);

#endif
