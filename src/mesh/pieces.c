#include "mesh/pieces.h"

#include "base/grow.h"
#include "mesh/validate.h"

enum { DEEPEST_BEND = 24, DEEPEST_PAIR = 128 };
static const double steepestSlope = 0.6, touching = 1e-13;

static double Slope(Point chord, Point tangent) {
  if (tangent == 0) return 0;
  const double along = Dot(chord, tangent), across = fabs(Cross(chord, tangent));
  return across < along ? across / along : 1;
}

static double Chord(const Piece *piece) {
  return Length(piece->ends[1] - piece->ends[0]);
}

/* A parabola deviates by chord * slope / 4; twice that is allowed for. */
static void Measure(Piece *piece) {
  if (piece->curve->type == CURVE_LINE) {
    piece->middle = (piece->ends[0] + piece->ends[1]) / 2;
    return;
  }
  const double half = (piece->t[0] + piece->t[1]) / 2;
  const Point chord = piece->ends[1] - piece->ends[0];
  piece->middle = CurvePoint(piece->curve, half);
  piece->slope = Slope(chord, CurveTangent(piece->curve, piece->t[0]));
  if (piece->curve->series) {
    piece->slope = fmax(piece->slope, Slope(chord, CurveTangent(piece->curve, piece->t[1])));
    piece->slope = fmax(piece->slope, Slope(chord, CurveTangent(piece->curve, half)));
    piece->slope = fmax(piece->slope, Slope(chord, piece->middle - piece->ends[0]));
    piece->slope = fmax(piece->slope, Slope(chord, piece->ends[1] - piece->middle));
  }
  piece->deviation = Length(chord) * piece->slope / 2;
}

Piece PieceHalf(const Piece *whole, int which) {
  Piece half = *whole;
  half.t[1 - which] = (whole->t[0] + whole->t[1]) / 2;
  half.ends[1 - which] = whole->middle;
  half.joints[1 - which] = -1;
  Measure(&half);
  return half;
}

static PetscErrorCode Append(Pieces *pieces, const Piece *piece) {
  PetscCall(GROW(pieces->pieces, pieces->room, pieces->count + 1));
  pieces->pieces[pieces->count++] = *piece;
  return 0;
}

static PetscErrorCode AppendHalving(Pieces *pieces, const Piece *whole) {
  Piece stack[DEEPEST_BEND + 1];
  stack[0] = *whole;
  const double shortest = ldexp(whole->t[1] - whole->t[0], 1 - DEEPEST_BEND);
  for (int depth = 1; depth > 0;) {
    const Piece piece = stack[--depth];
    if (piece.slope <= steepestSlope || piece.t[1] - piece.t[0] < shortest ||
        Length(piece.middle - piece.ends[0]) < 16 * RoundingAt(piece.middle)) {
      PetscCall(Append(pieces, &piece));
    } else {
      stack[depth++] = PieceHalf(&piece, 1);
      stack[depth++] = PieceHalf(&piece, 0);
    }
  }
  return 0;
}

/* Enough that no bend hides between the samples of Measure. */
static int FirstPieceCount(const Curve *curve) {
  if (curve->type == CURVE_LINE) return 1;
  if (curve->type == CURVE_ARC) return (int)(fabs(curve->values[0]) / 60) + 1;
  if (curve->type == CURVE_CIRCLE) return 6;
  const int degree = CurveDegree(curve, 1e-4);
  return curve->closed ? 4 * degree + 4 : PetscMax(degree, 2);
}

PetscErrorCode PiecesAddEdge(Pieces *pieces, LacunaMesh mesh, PetscInt edge, PetscInt owner) {
  return PiecesAddCurve(pieces, &mesh->curves[edge], mesh->edges[edge].ends, mesh->vertexCount, owner);
}

PetscErrorCode PiecesAddCurve(Pieces *pieces, const Curve *curve, const PetscInt ends[2], PetscInt vertexCount,
                              PetscInt owner) {
  const PetscInt first = pieces->count;
  const int count = FirstPieceCount(curve);
  const Point start = curve->closed ? CurvePoint(curve, 0) : curve->anchors[0];
  Piece piece = {.curve = curve, .owner = owner, .ends = {start, start}};
  for (int k = 1; k <= count; k++) {
    piece.t[0] = piece.t[1];
    piece.ends[0] = piece.ends[1];
    piece.t[1] = (double)k / count;
    piece.ends[1] = k < count ? CurvePoint(curve, piece.t[1]) : curve->closed ? start : curve->anchors[1];
    Measure(&piece);
    PetscCall(curve->type == CURVE_LINE ? Append(pieces, &piece) : AppendHalving(pieces, &piece));
  }
  /* Vertices are joints under their own indices; the knots between pieces come after them. */
  for (PetscInt k = first; k < pieces->count; k++)
    for (int end = 0; end < 2; end++) pieces->pieces[k].joints[end] = (PetscInt64)vertexCount + k + end;
  PetscInt64 *opening = &pieces->pieces[first].joints[0];
  if (!curve->closed) *opening = ends[0];
  pieces->pieces[pieces->count - 1].joints[1] = curve->closed ? *opening : ends[1];
  return 0;
}

static Box PieceBounds(const Piece *piece, double margin) {
  return BoxAround(piece->ends[0], piece->ends[1], piece->deviation + margin);
}

PetscErrorCode PiecesIndex(Pieces *pieces, double *size) {
  Box all = BoxEmpty();
  BoxTreeClear(&pieces->tree);
  for (PetscInt k = 0; k < pieces->count; k++) {
    all = BoxWith(BoxWith(all, pieces->pieces[k].ends[0]), pieces->pieces[k].ends[1]);
    PetscCall(BoxTreeAdd(&pieces->tree, PieceBounds(&pieces->pieces[k], 0), k));
  }
  *size = Length(all.high - all.low);
  return BoxTreeBuild(&pieces->tree);
}

void PiecesSearch(Pieces *pieces, PetscInt k, double distance) {
  BoxTreeSearch(&pieces->tree, PieceBounds(&pieces->pieces[k], distance));
}

void PiecesClear(Pieces *pieces) {
  pieces->count = 0;
}

void PiecesDestroy(Pieces *pieces) {
  (void)PetscFree(pieces->pieces);
  BoxTreeDestroy(&pieces->tree);
}

/* The distance between the chords, and the point halfway. */
static double ChordDistance(const Piece *a, const Piece *b, Point *where) {
  const Piece *both[2] = {a, b};
  double least = INFINITY, sides[2][2];
  for (int k = 0; k < 2; k++) {
    const Point start = both[k]->ends[0], chord = both[k]->ends[1] - start;
    const double square = Dot(chord, chord);
    for (int end = 0; end < 2; end++) {
      const Point offset = both[1 - k]->ends[end] - start;
      const double along = Dot(offset, chord);
      const Point away = offset - (along <= 0 ? 0 : along >= square ? 1 : along / square) * chord;
      sides[k][end] = Cross(chord, offset);
      if (Dot(away, away) >= least) continue;
      least = Dot(away, away);
      *where = start + offset - away / 2;
    }
  }
  if ((sides[0][0] < 0) == (sides[0][1] < 0) || (sides[1][0] < 0) == (sides[1][1] < 0)) return sqrt(least);
  /* The signs are noise when the chords are collinear, so the crossing must also lie along the first chord. */
  const Point crossing = b->ends[0] + sides[0][0] / (sides[0][0] - sides[0][1]) * (b->ends[1] - b->ends[0]);
  if (Dot(crossing - a->ends[0], crossing - a->ends[1]) > 0) return sqrt(least);
  *where = crossing;
  return 0;
}

/* Whether pieces that start from one point stay in cones that do not meet. */
static bool ConesAreApart(const Piece *a, int aEnd, const Piece *b, int bEnd) {
  const Point u = a->ends[1 - aEnd] - a->ends[aEnd], v = b->ends[1 - bEnd] - b->ends[bEnd];
  const double spread = 1.25 * (a->slope + b->slope) + 1e-10;
  if (spread < 1.5 && Dot(u, v) <= 0) return true;
  return atan2(fabs(Cross(u, v)), Dot(u, v)) > spread;
}

typedef struct {
  double tolerance;
  double shortest; /* curves that leave a joint along one tangent are not followed closer to it than this */
} Closeness;

typedef enum { APART, TOUCHING, HALVE_FIRST, HALVE_SECOND } Verdict;

static Verdict Judge(const Piece *a, const Piece *b, Closeness closeness, Point *where) {
  int shared = 0, aEnd = 0, bEnd = 0;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      if (a->joints[i] >= 0 && a->joints[i] == b->joints[j]) shared++, aEnd = i, bEnd = j;
  if (shared) {
    if (shared == 1 && ConesAreApart(a, aEnd, b, bEnd)) return APART;
    if (fmax(Chord(a), Chord(b)) <= closeness.shortest) return APART;
    return Chord(a) > Chord(b) ? HALVE_FIRST : HALVE_SECOND;
  }
  const double deviation = a->deviation + b->deviation;
  if (ChordDistance(a, b, where) > deviation + closeness.tolerance) return APART;
  if (deviation <= closeness.tolerance) return TOUCHING;
  return a->deviation > b->deviation ? HALVE_FIRST : HALVE_SECOND;
}

typedef struct {
  Closeness closeness;
  ContactVisitor *visit;
  void *context;
} ContactSearch;

static PetscErrorCode VisitPair(const Piece *a, const Piece *b, const ContactSearch *search, int depth) {
  Point where = 0;
  const Verdict verdict = Judge(a, b, search->closeness, &where);
  if (verdict == TOUCHING) return search->visit(a, b, where, search->context);
  for (int which = 0; which < 2 && verdict != APART && depth < DEEPEST_PAIR; which++) {
    const Piece half = PieceHalf(verdict == HALVE_FIRST ? a : b, which);
    const PetscErrorCode code = VisitPair(&half, verdict == HALVE_FIRST ? b : a, search, depth + 1);
    if (code) return code;
  }
  return 0;
}

static bool CannotCrossItself(const Curve *curve) {
  return curve->type == CURVE_ARC || curve->type == CURVE_CIRCLE || curve->type == CURVE_ELLIPSE;
}

PetscErrorCode PiecesVisitContacts(Pieces *pieces, double tolerance, ContactVisitor *visit, void *context) {
  for (PetscInt k = 0; k < pieces->count; k++) {
    const Piece *a = &pieces->pieces[k];
    const double chord = Chord(a), rounding = tolerance + RoundingAt(a->ends[0]) + RoundingAt(a->ends[1]);
    PiecesSearch(pieces, k, rounding + touching * chord);
    for (PetscInt j = 0; j < pieces->tree.foundCount; j++) {
      const Piece *b = &pieces->pieces[pieces->tree.found[j]];
      if (b <= a || (a->curve == b->curve && CannotCrossItself(a->curve))) continue;
      const double size = fmin(chord, Chord(b)), near = rounding + touching * size;
      const ContactSearch search = {{near, fmax(1e-3 * size, 30 * sqrt(near * size))}, visit, context};
      const PetscErrorCode code = VisitPair(a, b, &search, 0);
      if (code) return code;
    }
  }
  return 0;
}

/* Any code but 0 ends the search. */
static PetscErrorCode KeepFirstContact(const Piece *a, const Piece *b, Point where, void *contact) {
  *(PieceContact *)contact = (PieceContact){{PetscMin(a->owner, b->owner), PetscMax(a->owner, b->owner)}, where};
  return LACUNA_BAD_INPUT;
}

bool PiecesFindContact(Pieces *pieces, PieceContact *contact) {
  return PiecesVisitContacts(pieces, 0, KeepFirstContact, contact) != 0;
}

void PieceApproach(const Piece *a, const Piece *b, double *gap, Point *where) {
  Point between = 0;
  const double distance = ChordDistance(a, b, &between), deviation = a->deviation + b->deviation;
  if (distance - deviation >= *gap) return;
  if (deviation <= 1e-3 * distance + 4 * RoundingAt(between)) {
    if (distance < *gap) *gap = distance, *where = between;
    return;
  }
  const Piece *bent = a->deviation > b->deviation ? a : b, *other = bent == a ? b : a;
  const Piece halves[2] = {PieceHalf(bent, 0), PieceHalf(bent, 1)};
  const int nearer = Length(halves[1].middle - between) < Length(halves[0].middle - between);
  PieceApproach(&halves[nearer], other, gap, where);
  PieceApproach(&halves[1 - nearer], other, gap, where);
}
