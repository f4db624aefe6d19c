/* A problem in a finite element space: its cells' matrices, its boundary terms and the numbers of its functions. */
#ifndef LACUNA_ASSEMBLE_DISCRETIZATION_H
#define LACUNA_ASSEMBLE_DISCRETIZATION_H

#include "assemble/record.h"
#include "assemble/source.h"
#include "problem/vertices.h"
#include "space/numbering.h"

enum { MAX_BUBBLE_DEGREE = 30 };

typedef enum {
  FOR_SOLVING,    /* bubbles are condensed, and a piece that would float is held at one point */
  FOR_STIFFNESS,  /* all functions stay */
  FOR_MASS,       /* likewise, with mass matrices */
  FOR_EIGENMODES, /* likewise, with zero data */
} Purpose;

/* The cell's stiffness matrix is `diffusion` times the record's, its load `diffusion` times `source` times the
 * record's, and its integrals and mass matrix `area` times the record's. */
typedef struct {
  const Record *record;              /* NULL until the cell is built, and after its space changes */
  const struct Enclosure *enclosure; /* see enclosure.h; or NULL */
  double diffusion, area, source;
  SourceFit fit;    /* of a source that varies */
  int level;        /* of the quadrature */
  bool refined;     /* its first space was not enough */
  int bubbleDegree; /* with reaction under a tolerance; 0 until it is chosen */
  int piece;        /* of those that float, or -1 */
} CellState;

/* Rows are an edge's two vertices, its own functions, then the extra modes of each span. */
typedef struct {
  double *load;  /* Neumann and Robin */
  Dense matrix;  /* Robin, with a column for each function */
  Dense *series; /* Dirichlet: the modes of the data on each span, well past its degree */
  double size;   /* the integral of |load| */
  double doubt;  /* how far the integral of the load may be off */
} EdgeTerm;

typedef struct Discretization {
  LacunaProblem problem;
  LacunaMesh mesh;
  Purpose purpose;
  bool adaptive;    /* a tolerance chooses the space */
  double tolerance; /* the problem's, or the least that rounding allows */
  Quadrature quadrature;
  double sourceAllowance; /* for the error in energy from fitting sources, over the whole mesh */

  VertexState *vertices;
  Range dirichletRange;
  bool *fixedEdges;
  Space space;
  CellState *cells;
  EdgeTerm **terms; /* for each edge, or NULL */
  int floatingCount;
  bool *pinned;   /* for each vertex and edge */
  bool *enclosed; /* for each edge */
  Numbering numbering;
  int largestRecord;

  Arena recordMemory, fitMemory, termMemory, scratch;
  Krylov krylov;
} Discretization;

/* Collective. Chooses the first space, partitions the problem's mesh for it, and gives the outcome to the problem. */
PetscErrorCode DiscretizationCreate(LacunaProblem problem, Purpose purpose, Discretization **discretization);

void DiscretizationDestroy(Discretization **discretization);
/* Collective. Builds the cells that lack a record, and everything that follows from the space. */
PetscErrorCode DiscretizationUpdate(Discretization *discretization);

/* Collective. Partitions again if that would build the cells that lack a record much sooner. */
PetscErrorCode DiscretizationRebalance(Discretization *discretization);

/* Collective. With a fixed degree nothing else looks at the cells' checks: fails if one fell short, and warns if the
 * source was fitted poorly. */
PetscErrorCode DiscretizationCheckCells(const Discretization *discretization);

/* Drops a discretization that an error left half made, and returns the code for the caller to see. */
PetscErrorCode ProblemFail(LacunaProblem problem, PetscErrorCode code);

Quadrature ProblemQuadrature(LacunaProblem problem, bool adaptive);

/* The check bounds the worst pair of functions, so a cell that cannot pass it has some leeway; and rounding has more.
 */
static inline double AcceptedDefect(const Quadrature *quadrature) {
  return PetscMax(3 * quadrature->tolerance, 1e-11);
}

/* Drops every record. */
void DiscretizationSetPurpose(Discretization *discretization, Purpose purpose);

/* Collective. The dimension of the space. */
PetscErrorCode DiscretizationDimension(const Discretization *discretization, PetscInt64 *dimension);

static inline const Material *CellMaterial(LacunaProblem problem, PetscInt cell) {
  return &problem->materials[problem->mesh->cells[cell].region];
}

/* A point to name a cell by in messages. */
Point CellPosition(LacunaMesh mesh, PetscInt cell);

/* cells.c. Not collective. */
PetscErrorCode CellsBuild(Discretization *discretization);
/* Refuses a cell whose sides alone put it over the limit on nodes. Planning them would take quadratic time. */
PetscErrorCode CellsCheckSides(const Discretization *discretization);
PetscErrorCode CellsCost(Discretization *discretization, double costs[]);
/* Adds a low guess at the energy that the sources of this rank's cells give. */
PetscErrorCode CellsGuessEnergy(Discretization *discretization, double *energy);
double CellAllowance(const Discretization *discretization, PetscInt cell);

/* edge_terms.c. Not collective. */
PetscErrorCode EdgeTermsBuild(Discretization *discretization);
/* The sum of squares of the prescribed flux against a span's modes beyond the extra ones, as far as sampling shows
 * them. `g` has the edge's functions, in the order of an EdgeTerm. Resets the arena. */
PetscErrorCode EdgeTermUnseen(const Discretization *discretization, Arena *arena, PetscInt edge, int span,
                              const double g[], double *energy);
/* Writes the Dirichlet values into a local vector. */
void EdgeTermsLift(const Discretization *discretization, double local[]);

/* pieces.c. Collective. Finds the connected pieces that nothing holds, and pins a function of each. */
PetscErrorCode PiecesFind(Discretization *discretization);
/* Collective. Refuses loads that do not add up to zero on a floating piece, and gives the mean density of each. */
PetscErrorCode PiecesBalance(const Discretization *discretization, double densities[]);
/* Collective. Shifts a local vector to mean zero on each floating piece. */
PetscErrorCode PiecesCentre(const Discretization *discretization, double local[]);

#endif
