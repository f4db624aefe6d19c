#include "mesher/discs/outline.h"

/* An arc that nearly closes is poorly defined by its ends, so one that sweeps more than this is halved. */
static const double longestArc = 200;

/* Where the outline enters or leaves the disc. */
typedef struct {
  int side, vertex;
  bool enters;
  Point offset; /* from the centre */
} DiscCrossing;

/* Crossings are in order along the outline, so those that enter and those that leave take turns. */
typedef struct {
  const Outline *outline;
  MeshPiece *piece;
  int count;
  DiscCrossing crossings[2 * WALL_COUNT];
} DiscCut;

typedef enum {
  PART_CROSSING,
  PART_LEAD_IN,
  PART_LEAD_OUT,
  PART_ARC,
  PART_SECOND_ARC,
  PART_ARC_MIDDLE,
  PART_KINDS
} Part;

static EntityKey PartKey(const DiscCut *cut, int crossing, Part part) {
  return (EntityKey){cut->outline->index, INT_MIN + crossing * PART_KINDS + (int)part};
}

static int NextSide(const Outline *outline, int side) {
  return side + 1 < outline->count ? side + 1 : 0;
}

static PetscErrorCode StartVertex(const Outline *outline, MeshPiece *piece, int side, int *vertex) {
  return PieceAddVertex(piece, outline->sides[side].startKey, outline->sides[side].start, vertex);
}

static PetscErrorCode AddStraight(MeshPiece *piece, const OutlineSide *side, EntityKey key, int from, int to) {
  return PieceAddLeg(piece,
                     &(Leg){.key = key, .from = from, .to = to, .reversed = side->reversed, .label = side->wall});
}

/* Adds `count` whole sides from `side` on, the first of which starts at *vertex, and moves *vertex to their end. */
static PetscErrorCode AddWholeSides(const Outline *outline, MeshPiece *piece, int side, int count, int *vertex) {
  for (int k = 0; k < count; k++, side = NextSide(outline, side)) {
    const int from = *vertex;
    PetscCall(StartVertex(outline, piece, NextSide(outline, side), vertex));
    PetscCall(AddStraight(piece, &outline->sides[side], outline->sides[side].key, from, *vertex));
  }
  return 0;
}

static PetscErrorCode FindCrossings(DiscCut *cut, int side) {
  const Outline *outline = cut->outline;
  const Box box = cut->piece->mesh->box;
  const Point centre = outline->disc->centre;
  const int wall = outline->sides[side].wall;
  const double radius = outline->disc->radius, distance = WallDistance(box, wall, centre);
  if (fabs(distance) >= radius) return 0;
  const Point normal = WallNormal(wall), tangent = I * normal;
  const double halfChord = sqrt((radius - distance) * (radius + distance));
  const double from = Dot(outline->sides[side].start - centre, tangent);
  const double to = Dot(outline->sides[NextSide(outline, side)].start - centre, tangent);
  for (int sign = -1; sign <= 1; sign += 2) {
    if (sign * halfChord <= from || sign * halfChord >= to) continue;
    DiscCrossing *crossing = &cut->crossings[cut->count];
    *crossing =
        (DiscCrossing){.side = side, .enters = sign < 0, .offset = distance * normal + sign * halfChord * tangent};
    const Point position = WithCoordinate(centre + crossing->offset, wall / 2, WallPosition(box, wall));
    PetscCall(PieceAddVertex(cut->piece, PartKey(cut, cut->count++, PART_CROSSING), position, &crossing->vertex));
  }
  return 0;
}

/* Follows the outline from one crossing to the next. */
static PetscErrorCode AddChain(const DiscCut *cut, int crossing) {
  const Outline *outline = cut->outline;
  const int next = (crossing + 1) % cut->count;
  const DiscCrossing *from = &cut->crossings[crossing], *to = &cut->crossings[next];
  const OutlineSide *first = &outline->sides[from->side], *last = &outline->sides[to->side];
  int vertex = from->vertex;
  if (first != last || next < crossing) {
    const int side = NextSide(outline, from->side);
    PetscCall(StartVertex(outline, cut->piece, side, &vertex));
    PetscCall(AddStraight(cut->piece, first, PartKey(cut, crossing, PART_LEAD_OUT), from->vertex, vertex));
    PetscCall(AddWholeSides(outline, cut->piece, side, (to->side - side + outline->count) % outline->count, &vertex));
  }
  return AddStraight(cut->piece, last, PartKey(cut, next, PART_LEAD_IN), vertex, to->vertex);
}

/* Follows the circle counter-clockwise from a crossing that leaves the disc to the next one, or else back. */
static PetscErrorCode AddArc(const DiscCut *cut, int crossing, bool back) {
  const DiscCrossing *from = &cut->crossings[crossing], *to = &cut->crossings[(crossing + 1) % cut->count];
  double angle = atan2(Cross(from->offset, to->offset), Dot(from->offset, to->offset));
  if (angle < 0) angle += 2 * PETSC_PI;
  const double degrees = angle * 180 / PETSC_PI;
  const int count = degrees > longestArc ? 2 : 1;
  int vertices[3] = {from->vertex, to->vertex, to->vertex};
  if (count == 2) {
    const Point middle = cut->outline->disc->centre + from->offset * cexp(I * angle / 2);
    PetscCall(PieceAddVertex(cut->piece, PartKey(cut, crossing, PART_ARC_MIDDLE), middle, &vertices[1]));
  }
  for (int k = 0; k < count; k++) {
    const int part = back ? count - 1 - k : k;
    const Leg leg = {.key = PartKey(cut, crossing, part ? PART_SECOND_ARC : PART_ARC),
                     .from = vertices[part + back],
                     .to = vertices[part + !back],
                     .reversed = back,
                     .degrees = (back ? -degrees : degrees) / count,
                     .label = DiscLabel(cut->outline->disc)};
    PetscCall(PieceAddLeg(cut->piece, &leg));
  }
  return 0;
}

/* Each stretch of the outline outside the disc closes, with an arc, to a cell of its own. */
static PetscErrorCode AddCutCells(const DiscCut *cut) {
  for (int crossing = 0; crossing < cut->count; crossing++) {
    if (cut->crossings[crossing].enters) continue;
    PetscCall(AddChain(cut, crossing));
    PetscCall(AddArc(cut, crossing, true));
    PetscCall(PieceEndCell(cut->piece, REGION_MATRIX));
  }
  if (cut->outline->disc->region == REGION_HOLE) return 0;
  for (int crossing = 0; crossing < cut->count; crossing++)
    PetscCall(cut->crossings[crossing].enters ? AddChain(cut, crossing) : AddArc(cut, crossing, false));
  return PieceEndCell(cut->piece, cut->outline->disc->region);
}

PetscErrorCode OutlineAddCells(const Outline *outline, MeshPiece *piece) {
  DiscCut cut = {.outline = outline, .piece = piece};
  for (int side = 0; side < outline->count; side++)
    if (outline->sides[side].wall != LABEL_NONE) PetscCall(FindCrossings(&cut, side));
  if (cut.count) return AddCutCells(&cut);
  int vertex;
  PetscCall(StartVertex(outline, piece, 0, &vertex));
  PetscCall(AddWholeSides(outline, piece, 0, outline->count, &vertex));
  if (outline->disc->radius == 0) return PieceEndCell(piece, REGION_MATRIX);
  return PieceEndPuncturedCell(piece, outline->index, outline->disc);
}
