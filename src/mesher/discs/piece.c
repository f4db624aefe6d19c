#include "mesher/discs/piece.h"

#include "base/grow.h"

enum { CIRCLE_TAG = INT_MAX };

PetscErrorCode PieceCreate(LacunaMesh mesh, int discCount, MeshPiece *piece) {
  *piece = (MeshPiece){.mesh = mesh};
  PetscCall(DiscsOfRank(mesh->comm, discCount, &piece->own));
  /* A typical disc brings 2 vertices, 4 edges and 8 sides; those on the rim of the piece bring more. */
  const size_t count = (size_t)(piece->own.last - piece->own.first), rim = 16 * (size_t)sqrt((double)count) + 1;
  PetscCall(KeyTableCreate(mesh->comm, discCount, 2 * count + rim, &piece->vertexKeys));
  PetscCall(KeyTableCreate(mesh->comm, discCount, 4 * count + rim, &piece->edgeKeys));
  PetscCall(GROW(mesh->vertices, piece->vertexCapacity, 2 * count + rim));
  PetscCall(GROW(mesh->edges, piece->edgeCapacity, 4 * count + rim));
  PetscCall(GROW(mesh->curves, piece->curveCapacity, 4 * count + rim));
  PetscCall(GROW(mesh->sides, piece->sideCapacity, 8 * count + rim));
  return GROW(mesh->cells, piece->cellCapacity, 2 * count + rim);
}

void PieceDestroy(MeshPiece *piece) {
  KeyTableDestroy(&piece->vertexKeys);
  KeyTableDestroy(&piece->edgeKeys);
}

PetscErrorCode PieceAddVertex(MeshPiece *piece, EntityKey key, Point position, int *vertex) {
  LacunaMesh mesh = piece->mesh;
  PetscCall(KeyTableAdd(&piece->vertexKeys, key, vertex));
  if (*vertex < mesh->vertexCount) return 0;
  PetscCall(GROW(mesh->vertices, piece->vertexCapacity, *vertex + 1));
  mesh->vertices[mesh->vertexCount++] = (Vertex){.position = position};
  return 0;
}

static PetscErrorCode AddEdge(MeshPiece *piece, Edge edge, const CurveDefinition *curve) {
  LacunaMesh mesh = piece->mesh;
  PetscCall(GROW(mesh->edges, piece->edgeCapacity, mesh->edgeCount + 1));
  PetscCall(GROW(mesh->curves, piece->curveCapacity, mesh->edgeCount + 1));
  PetscCall(CurveCreate(curve, &mesh->curves[mesh->edgeCount]));
  mesh->edges[mesh->edgeCount++] = edge;
  return 0;
}

static PetscErrorCode AddSide(MeshPiece *piece, Side side) {
  PetscCall(GROW(piece->mesh->sides, piece->sideCapacity, piece->sideCount + 1));
  piece->mesh->sides[piece->sideCount++] = side;
  return 0;
}

PetscErrorCode PieceAddLeg(MeshPiece *piece, const Leg *leg) {
  LacunaMesh mesh = piece->mesh;
  int edge;
  PetscCall(KeyTableAdd(&piece->edgeKeys, leg->key, &edge));
  if (edge == mesh->edgeCount) {
    const int start = leg->reversed ? leg->to : leg->from, end = leg->reversed ? leg->from : leg->to;
    const double degrees = leg->reversed ? -leg->degrees : leg->degrees;
    const CurveDefinition curve = {.type = degrees != 0 ? CURVE_ARC : CURVE_LINE,
                                   .ends = {mesh->vertices[start].position, mesh->vertices[end].position},
                                   .valueCount = degrees != 0,
                                   .values = &degrees};
    PetscCall(AddEdge(piece, (Edge){.ends = {start, end}, .label = leg->label}, &curve));
  }
  return AddSide(piece, (Side){.edge = edge, .reversed = leg->reversed});
}

PetscErrorCode PieceEndCell(MeshPiece *piece, int region) {
  LacunaMesh mesh = piece->mesh;
  PetscCall(GROW(mesh->cells, piece->cellCapacity, mesh->cellCount + 1));
  mesh->sides[piece->sideCount - 1].endsLoop = true;
  mesh->cells[mesh->cellCount++] =
      (Cell){.firstSide = piece->cellStart, .sideCount = (int)(piece->sideCount - piece->cellStart), .region = region};
  piece->cellStart = piece->sideCount;
  return 0;
}

PetscErrorCode PieceEndPuncturedCell(MeshPiece *piece, int index, const Disc *disc) {
  const double values[3] = {creal(disc->centre), cimag(disc->centre), disc->radius};
  const CurveDefinition circle = {.type = CURVE_CIRCLE, .closed = true, .valueCount = 3, .values = values};
  int edge;
  PetscCall(KeyTableAdd(&piece->edgeKeys, (EntityKey){index, CIRCLE_TAG}, &edge));
  PetscCall(AddEdge(piece, (Edge){.ends = {-1, -1}, .label = DiscLabel(disc)}, &circle));
  piece->mesh->sides[piece->sideCount - 1].endsLoop = true;
  PetscCall(AddSide(piece, (Side){.edge = edge, .reversed = true}));
  PetscCall(PieceEndCell(piece, REGION_MATRIX));
  if (disc->region == REGION_HOLE) return 0;
  PetscCall(AddSide(piece, (Side){.edge = edge}));
  return PieceEndCell(piece, disc->region);
}

PetscErrorCode PieceNumber(MeshPiece *piece) {
  LacunaMesh mesh = piece->mesh;
  SCOPED PetscInt *vertexIds = NULL, *edgeIds = NULL;
  PetscInt end;
  PetscCall(KeyTableNumber(&piece->vertexKeys, mesh->comm, &vertexIds));
  PetscCall(KeyTableNumber(&piece->edgeKeys, mesh->comm, &edgeIds));
  PetscCallMPI(MPI_Scan(&mesh->cellCount, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  for (PetscInt k = 0; k < mesh->vertexCount; k++) mesh->vertices[k].id = vertexIds[k];
  for (PetscInt k = 0; k < mesh->edgeCount; k++) mesh->edges[k].id = edgeIds[k];
  for (PetscInt k = 0; k < mesh->cellCount; k++) mesh->cells[k].id = end - mesh->cellCount + k;
  return 0;
}
