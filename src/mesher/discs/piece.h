/* Fills in one rank's piece of a mesh, cell after cell. */
#ifndef LACUNA_MESHER_DISCS_PIECE_H
#define LACUNA_MESHER_DISCS_PIECE_H

#include "mesher/discs/keys.h"

typedef struct {
  LacunaMesh mesh;
  DiscRange own;
  KeyTable vertexKeys, edgeKeys;
  PetscInt sideCount, cellStart;
  size_t vertexCapacity, edgeCapacity, curveCapacity, sideCapacity, cellCapacity;
} MeshPiece;

/* An open edge as a loop runs along it. */
typedef struct {
  EntityKey key;
  int from, to;
  bool reversed;  /* the edge's own direction is the opposite one */
  double degrees; /* swept on the way; 0 for a line */
  int label;
} Leg;

PetscErrorCode PieceCreate(LacunaMesh mesh, int discCount, MeshPiece *piece);
void PieceDestroy(MeshPiece *piece);

/* A key that was added before gives the same vertex or edge again. */
PetscErrorCode PieceAddVertex(MeshPiece *piece, EntityKey key, Point position, int *vertex);
PetscErrorCode PieceAddLeg(MeshPiece *piece, const Leg *leg);

/* Makes a cell of the legs added since the last one. */
PetscErrorCode PieceEndCell(MeshPiece *piece, int region);
/* The same for a matrix cell round a whole disc, followed by the disc itself unless it is a hole. */
PetscErrorCode PieceEndPuncturedCell(MeshPiece *piece, int index, const Disc *disc);

/* Collective. Gives the ids; MeshFinish comes next. */
PetscErrorCode PieceNumber(MeshPiece *piece);

#endif
