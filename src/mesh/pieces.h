/* Curves cut into gently bent pieces, to find where they touch or come close. A piece lies within `deviation` of its
 * chord; pairs whose chords cannot decide are halved, so a gap g costs about g^(-1/2) steps at worst. */
#ifndef LACUNA_MESH_PIECES_H
#define LACUNA_MESH_PIECES_H

#include "mesh/box_tree.h"
#include "mesh/mesh.h"

typedef struct {
  const Curve *curve;
  PetscInt owner; /* the caller's name for the curve */
  double t[2];
  Point ends[2], middle;
  double slope; /* the greatest tangent of the angle between curve and chord */
  double deviation;
  PetscInt64 joints[2]; /* pieces may meet at ends with the same joint; -1 for none */
} Piece;

/* Start from {0}; PiecesClear keeps the memory. */
typedef struct {
  PetscInt count;
  size_t room;
  Piece *pieces;
  BoxTree tree;
} Pieces;

PetscErrorCode PiecesAddEdge(Pieces *pieces, LacunaMesh mesh, PetscInt edge, PetscInt owner);
/* The same for a curve whose ends are among `vertexCount` vertices. */
PetscErrorCode PiecesAddCurve(Pieces *pieces, const Curve *curve, const PetscInt ends[2], PetscInt vertexCount,
                              PetscInt owner);
Piece PieceHalf(const Piece *whole, int which);
/* Indexes the pieces, and gives the diagonal of the box of their ends. */
PetscErrorCode PiecesIndex(Pieces *pieces, double *size);
/* Leaves in tree.found the pieces that may come within `distance` of piece k. */
void PiecesSearch(Pieces *pieces, PetscInt k, double distance);
void PiecesClear(Pieces *pieces);
void PiecesDestroy(Pieces *pieces);

typedef struct {
  PetscInt owners[2];
  Point where;
} PieceContact;

/* Finds two pieces that cross, or touch to rounding, other than at a joint. */
bool PiecesFindContact(Pieces *pieces, PieceContact *contact);

/* Gets two parts of pieces that are flat to the tolerance, and a point between them. */
typedef PetscErrorCode ContactVisitor(const Piece *a, const Piece *b, Point where, void *context);

/* Visits, once or more, each place other than a joint where pieces come within `tolerance`, and none where they stay
 * three times as far apart. */
PetscErrorCode PiecesVisitContacts(Pieces *pieces, double tolerance, ContactVisitor *visit, void *context);

/* Lowers *gap to the distance between two pieces, to 0.1 %, if that is less. */
void PieceApproach(const Piece *a, const Piece *b, double *gap, Point *where);

#endif
