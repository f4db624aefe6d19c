/* Refining a mesh: edges are split exactly, and cells are replaced by pieces along straight chords. */
#ifndef LACUNA_MESH_REFINE_H
#define LACUNA_MESH_REFINE_H

#include "mesh/mesh.h"

/* An edge of a refined mesh is its parent's curve from t0 to t1 > t0. On a closed parent t1 may pass 1; an unsplit
 * edge has 0 and 1. The parent of a chord is -1. */
typedef struct {
  PetscInt parent;
  double t0, t1;
} EdgeOrigin;

/* An unchanged cell has its parent's sides, unsplit and in the same order and directions. */
typedef struct {
  PetscInt parent;
  bool unchanged;
} CellOrigin;

/* One entry for each local edge and cell of the refined mesh; parents are local indices. The parts of an edge are
 * consecutive and in order, and so are the pieces of a cell. Old vertices keep their indices. */
typedef struct {
  EdgeOrigin *edges;
  CellOrigin *cells;
} Ancestry;

void AncestryDestroy(Ancestry *ancestry);

/* A *base* is a local edge of the mesh, or a chord; chords are numbered on from the edges. */
typedef struct {
  PetscInt base;
  double t;
} BasePoint;

/* A piece's use of a base, between two of its splits or ends. On a closed base it runs through t = 0 if high <= low,
 * and is the whole base, wherever that is split, if high is 1. */
typedef struct {
  PetscInt base;
  double low, high;
  bool reversed, endsLoop;
} Stretch;

/* A piece of a cell, with its loops in the order of a Shape. */
typedef struct {
  PetscInt count;
  size_t room;
  Stretch *items;
} Stretches;

PetscErrorCode StretchesAdd(Stretches *list, Stretch stretch);
void StretchesDestroy(Stretches *list);

/* Ascending; strictly between 0 and 1, or from 0 on a closed base. */
typedef struct {
  PetscInt count;
  size_t room;
  double *parameters;
} BaseSplits;

/* How many are at most t. */
PetscInt SplitsUpTo(const BaseSplits *splits, double t);

typedef struct {
  PetscInt cell;
  BasePoint ends[2];
  Curve curve;
  BaseSplits splits;
} RefinementChord;

typedef struct {
  PetscInt count;
  size_t room;
  Stretches *items;
} CellPieces;

PetscErrorCode CellPiecesAdd(CellPieces *pieces, Stretches *piece); /* takes the piece, and leaves it empty */
void CellPiecesDestroy(CellPieces *pieces);

/* The changes to make to a mesh. */
typedef struct {
  LacunaMesh mesh;
  BaseSplits *edgeSplits;
  PetscSFNode *otherCopies; /* of each edge, on another rank or across a periodic side; rank -1 for none */
  CellPieces *pieces;       /* of each cell; none if it stays whole */
  PetscInt chordCount, unsentCount;
  size_t chordRoom, unsentRoom;
  RefinementChord *chords;
  BasePoint *unsent; /* splits that other ranks have yet to hear of */
  int rank;
} Refinement;

/* Collective. Start from {0}. */
PetscErrorCode RefinementCreate(LacunaMesh mesh, Refinement *refinement);
void RefinementDestroy(Refinement *refinement);

/* Both pointers last until the next chord is added. */
const Curve *RefinementCurve(const Refinement *refinement, PetscInt base);
BaseSplits *RefinementSplits(const Refinement *refinement, PetscInt base);
/* The periodic twin of a base if this rank holds it, or -1. */
PetscInt RefinementLocalTwin(const Refinement *refinement, PetscInt base);

/* Does nothing at an end of an open base, or at an earlier split. */
PetscErrorCode RefinementSplit(Refinement *refinement, BasePoint point);
/* Splits the bases at both ends. An end whose base is -1 is a new vertex at its `positions`, and later chords may end
 * there on this one. The ids of a cell's chords and pieces follow the order in which they are added. */
PetscErrorCode RefinementAddChord(Refinement *refinement, PetscInt cell, const BasePoint ends[2],
                                  const Point positions[2], PetscInt *base);
/* Collective. Gives all copies and twins of each edge the same splits. */
PetscErrorCode RefinementShareSplits(Refinement *refinement);

/* Both fill `divided` with stretches that have no split inside: those of a whole cell, or of a piece. The first
 * also takes a refinement that holds nothing but its mesh. */
PetscErrorCode RefinementDivideCell(const Refinement *refinement, PetscInt cell, Stretches *divided);
PetscErrorCode RefinementDividePiece(const Refinement *refinement, const Stretches *piece, Stretches *divided);

/* Collective. Pieces stay on their cell's rank. Labels, regions, the box, periodic joins and the area are kept, chords
 * have no label, and ids do not depend on the ranks. */
PetscErrorCode MeshRefine(Refinement *refinement, LacunaMesh *refined, Ancestry *ancestry);

#endif
