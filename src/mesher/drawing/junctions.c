/* Giving a network a vertex wherever its edges meet. */
#include "geometry/meeting.h"
#include "mesher/drawing/steps.h"

/* Edges that overlap leave their common point at less than this angle, in radians. */
static const double widestOverlap = 1e-2;

/* Whether a half-edge that starts at the parameter t of a curve goes on along it. */
static bool RunsAlong(const Network *network, PetscInt half, const Curve *curve, double t) {
  const Curve *own = &network->edges[half / 2].curve;
  const Point tangent = CurveTangent(curve, t), direction = HalfEdgeDirection(network, half);
  if (fabs(Cross(tangent, direction)) > widestOverlap * Length(tangent)) return false;
  const double rest = curve->closed ? 1 : Dot(tangent, direction) > 0 ? 1 - t : t;
  const double share = fmin(1, rest * CurveLength(curve) / CurveLength(own)) / 2;
  const Point probe = CurvePoint(own, half % 2 ? 1 - share : share);
  return Length(CurvePoint(curve, CurveClosest(curve, probe)) - probe) <= 2 * network->tolerance;
}

static bool StarRunsAlong(const Network *network, const Stars *stars, PetscInt vertex, const Curve *curve, double t) {
  for (PetscInt k = 0; k < StarSize(stars, vertex); k++)
    if (RunsAlong(network, StarOf(stars, vertex)[k], curve, t)) return true;
  return false;
}

PetscErrorCode DomainSplitAtVertices(Domain *domain, bool overlapsOnly, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  SCOPED CutList list = {0};
  PetscCall(StarsCreate(network, &stars));
  PetscCall(NetworkIndex(network, &pieces));
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (!StarSize(&stars, v)) continue;
    const Point position = network->vertices[v];
    BoxTreeSearch(&pieces.tree, BoxAround(position, position, network->tolerance));
    for (PetscInt k = 0; k < pieces.tree.foundCount; k++) {
      const PetscInt e = pieces.pieces[pieces.tree.found[k]].owner;
      const NetworkEdge *edge = &network->edges[e];
      if (edge->ends[0] == v || edge->ends[1] == v) continue;
      const double t = CurveClosest(&edge->curve, position), distance = Length(CurvePoint(&edge->curve, t) - position);
      if (distance > network->tolerance || (!edge->curve.closed && (t == 0 || t == 1))) continue;
      if (overlapsOnly && !StarRunsAlong(network, &stars, v, &edge->curve, t)) continue;
      PetscCall(DomainNoteGap(domain, distance, position));
      LIST_APPEND(&list, (Cut){e, v, t});
    }
  }
  *found = list.count > 0;
  return NetworkSplit(network, (PetscInt)list.count, list.items);
}

typedef struct {
  PetscInt edges[2];
  CurvePair pair;
} EdgeContact;

typedef LIST_OF(EdgeContact) EdgeContactList;

static double ParameterNear(const Piece *piece, Point point) {
  const Point chord = piece->ends[1] - piece->ends[0];
  const double share = chord == 0 ? 0 : Dot(point - piece->ends[0], chord) / Dot(chord, chord);
  return piece->t[0] + fmin(fmax(share, 0), 1) * (piece->t[1] - piece->t[0]);
}

static PetscErrorCode RecordContact(const Piece *a, const Piece *b, Point where, void *context) {
  EdgeContactList *list = context;
  if (a->owner > b->owner || (a->owner == b->owner && a->t[0] > b->t[0])) return RecordContact(b, a, where, context);
  LIST_APPEND(list, (EdgeContact){{a->owner, b->owner},
                                  {{a->curve, b->curve}, {ParameterNear(a, where), ParameterNear(b, where)}}});
  return 0;
}

static int CompareContacts(const void *first, const void *second) {
  const EdgeContact *a = first, *b = second;
  for (int k = 0; k < 2; k++)
    if (a->edges[k] != b->edges[k]) return a->edges[k] < b->edges[k] ? -1 : 1;
  return (a->pair.t[0] > b->pair.t[0]) - (a->pair.t[0] < b->pair.t[0]);
}

/* The end of one of the edges from which the two run together as far as the contact, or -1. */
static PetscInt AdjoiningEnd(const Network *network, const EdgeContact *contact, int which) {
  const NetworkEdge *edge = &network->edges[contact->edges[which]], *other = &network->edges[contact->edges[!which]];
  const Point place = CurvePoint(&edge->curve, contact->pair.t[which]);
  for (int end = 0; end < 2 && !edge->curve.closed; end++) {
    const bool nearer = (contact->pair.t[which] > 0.5) == end;
    if (nearer && Length(place - edge->curve.anchors[end]) <= 2 * network->tolerance) return edge->ends[end];
    for (int otherEnd = 0; otherEnd < 2 && edge != other; otherEnd++) {
      CurvePair shared = contact->pair;
      shared.t[which] = end;
      shared.t[!which] = otherEnd;
      if (edge->ends[end] == other->ends[otherEnd] && CurvePairsAdjoin(&shared, &contact->pair, 2 * network->tolerance))
        return edge->ends[end];
    }
  }
  return -1;
}

static PetscErrorCode RefuseCrossing(const Domain *domain, PetscInt count, Point place, const PetscInt edges[2]) {
  const int paths[2] = {domain->network.edges[edges[0]].path, domain->network.edges[edges[1]].path};
  char first[DRAWING_PLACE_SIZE], second[DRAWING_PLACE_SIZE], more[DRAWING_PLACE_SIZE] = "";
  if (count > 1) (void)snprintf(more, sizeof more, ", the first of %" PetscInt_FMT " places", count);
  REFUSE("outlines cross at %s%s: %s meets %s. Use -fill all to fill every face that they enclose, or -layers to leave "
         "some out. `lacuna mesh -plot` marks the places",
         SayPoint(place).text, more, DrawingDescribePath(domain->drawing, paths[0], first),
         paths[0] == paths[1] ? "itself" : DrawingDescribePath(domain->drawing, paths[1], second));
}

/* Whether the contact is one of those, from `first` on, that were already found between its edges. */
static bool IsKnown(const Network *network, const EdgeContact *first, const EdgeContact *end, const EdgeContact *own) {
  for (const EdgeContact *known = end; known-- > first && !memcmp(known->edges, own->edges, sizeof own->edges);)
    if (CurvePairsAdjoin(&known->pair, &own->pair, 2 * network->tolerance)) return true;
  return false;
}

PetscErrorCode DomainSplitAtContacts(Domain *domain, bool mayCross, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  SCOPED EdgeContactList list = {0};
  SCOPED CutList cuts = {0};
  PetscCall(NetworkIndex(network, &pieces));
  PetscCall(PiecesVisitContacts(&pieces, network->tolerance / 4, RecordContact, &list));
  if (list.count) qsort(list.items, list.count, sizeof(EdgeContact), CompareContacts);
  const PetscInt firstNew = network->vertexCount;
  PetscInt kept = 0, crossings = 0;
  EdgeContact firstCrossing = {0};
  for (size_t k = 0; k < list.count; k++) {
    EdgeContact contact = list.items[k];
    const CurveRelation relation = CurvePairMeet(&contact.pair, network->tolerance);
    if (relation == CURVES_MISS || IsKnown(network, list.items, list.items + kept, &contact)) continue;
    list.items[kept++] = contact;
    const PetscInt ends[2] = {AdjoiningEnd(network, &contact, 0), AdjoiningEnd(network, &contact, 1)};
    if (ends[0] >= 0 && ends[1] >= 0) continue;
    const Point place = CurvePoint(contact.pair.curves[0], contact.pair.t[0]);
    PetscInt vertex = PetscMax(ends[0], ends[1]);
    if (vertex < 0 && relation == CURVES_CROSS && !mayCross) {
      if (!crossings++) firstCrossing = contact;
      PetscCall(MarkupAddPlace(&domain->markup, place, MARK_CROSSING));
    }
    if (vertex < 0) PetscCall(NetworkAddVertex(network, place, &vertex));
    PetscCall(DomainNoteGap(domain, Length(CurvePoint(contact.pair.curves[1], contact.pair.t[1]) - place), place));
    for (int j = 0; j < 2; j++)
      if (ends[j] < 0) LIST_APPEND(&cuts, (Cut){contact.edges[j], vertex, contact.pair.t[j]});
  }
  const CurvePair *pair = &firstCrossing.pair;
  if (crossings) return RefuseCrossing(domain, crossings, CurvePoint(pair->curves[0], pair->t[0]), firstCrossing.edges);
  *found = cuts.count > 0;
  SCOPED PetscInt *replacements = NULL;
  if (*found) PetscCall(DomainFindCoincident(domain, firstNew, &replacements));
  for (size_t k = 0; k < cuts.count; k++) cuts.items[k].vertex = replacements[cuts.items[k].vertex];
  return NetworkSplit(network, (PetscInt)cuts.count, cuts.items);
}

/* A path that goes straight through a vertex with four edges parts the other two. */
PetscErrorCode DomainRefuseCrossedVertices(Domain *domain) {
  const Network *network = &domain->network;
  PetscInt count = 0, first = -1;
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (StarSize(&domain->faces.stars, v) != 4) continue;
    int paths[4], copies = 0;
    for (int k = 0; k < 4; k++) {
      const NetworkEdge *edge = &network->edges[StarOf(&domain->faces.stars, v)[k] / 2];
      paths[k] = edge->path;
      copies = PetscMax(copies, edge->copies);
    }
    if (copies > 1 || paths[0] == paths[1] || paths[2] == paths[3] || paths[1] == paths[2] || paths[3] == paths[0] ||
        (paths[0] != paths[2] && paths[1] != paths[3]))
      continue;
    if (!count++) first = v;
    PetscCall(MarkupAddPlace(&domain->markup, network->vertices[v], MARK_CROSSING));
  }
  if (!count) return 0;
  const PetscInt *halves = StarOf(&domain->faces.stars, first);
  return RefuseCrossing(domain, count, network->vertices[first], (PetscInt[]){halves[0] / 2, halves[1] / 2});
}
