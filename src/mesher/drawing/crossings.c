/* Splitting edges where they cross or touch, or refusing that. */
#include "geometry/meeting.h"
#include "mesher/drawing/steps.h"

typedef struct {
  PetscInt edges[2];
  CurvePair pair;
  CurveRelation relation;
  Point place;
  PetscInt ends[2]; /* the vertex of each edge that is as good as at the place, or -1 */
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
  LIST_APPEND(list, (EdgeContact){.edges = {a->owner, b->owner},
                                  .pair = {{a->curve, b->curve}, {ParameterNear(a, where), ParameterNear(b, where)}}});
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

/* Whether a crossing is within -join of an end of each edge, as in the tiny loop that an offset leaves at a corner. */
static bool IsKnot(const Domain *domain, const CurvePair *pair, Point place) {
  for (int k = 0; k < 2; k++) {
    const Curve *curve = pair->curves[k];
    if (curve->closed || Length(curve->anchors[pair->t[k] > 0.5] - place) > domain->join) return false;
  }
  return true;
}

/* Pulls the vertices within -join of each knot together there. */
static PetscErrorCode TightenKnots(Domain *domain, Pieces *pieces, const CutList *knots) {
  Network *network = &domain->network;
  SCOPED PetscInt *replacements = NULL;
  PetscCall(CreateIdentity(network->vertexCount, &replacements));
  for (size_t k = 0; k < knots->count; k++) {
    const Point place = network->vertices[knots->items[k].vertex];
    double width = 0;
    BoxTreeSearch(&pieces->tree, BoxAround(place, place, domain->join));
    for (PetscInt j = 0; j < 2 * pieces->tree.foundCount; j++) {
      const PetscInt end = network->edges[pieces->pieces[pieces->tree.found[j / 2]].owner].ends[j % 2];
      if (end < 0 || replacements[end] != end || Length(network->vertices[end] - place) > domain->join) continue;
      replacements[end] = knots->items[k].vertex;
      width = fmax(width, Length(network->vertices[end] - place));
    }
    PetscCall(DomainNoteGap(domain, width, place));
  }
  return NetworkReconnect(network, replacements);
}

/* Leaves one contact for each place where two edges meet. */
static PetscErrorCode FindContacts(const Network *network, Pieces *pieces, EdgeContactList *list) {
  PetscCall(NetworkIndex(network, pieces));
  PetscCall(PiecesVisitContacts(pieces, network->tolerance / 4, RecordContact, list));
  if (list->count) qsort(list->items, list->count, sizeof(EdgeContact), CompareContacts);
  size_t kept = 0;
  for (size_t k = 0; k < list->count; k++) {
    EdgeContact contact = list->items[k];
    contact.relation = CurvePairMeet(&contact.pair, network->tolerance);
    if (contact.relation == CURVES_MISS || IsKnown(network, list->items, list->items + kept, &contact)) continue;
    contact.place = CurvePoint(contact.pair.curves[0], contact.pair.t[0]);
    for (int j = 0; j < 2; j++) contact.ends[j] = AdjoiningEnd(network, &contact, j);
    list->items[kept++] = contact;
  }
  list->count = kept;
  return 0;
}

/* Refuses the crossings between outlines, but for knots, which it lists with a new vertex each. */
static PetscErrorCode JudgeCrossings(Domain *domain, const EdgeContactList *list, CutList *knots) {
  const EdgeContact *first = NULL;
  PetscInt count = 0;
  for (size_t k = 0; k < list->count; k++) {
    const EdgeContact *contact = &list->items[k];
    if (contact->relation != CURVES_CROSS || contact->ends[0] >= 0 || contact->ends[1] >= 0) continue;
    if (IsKnot(domain, &contact->pair, contact->place)) {
      Cut knot = {0};
      PetscCall(NetworkAddVertex(&domain->network, contact->place, &knot.vertex));
      LIST_APPEND(knots, knot);
    } else {
      if (!count++) first = contact;
      PetscCall(MarkupAddPlace(&domain->markup, contact->place, MARK_CROSSING));
    }
  }
  return first ? RefuseCrossing(domain, count, first->place, first->edges) : 0;
}

PetscErrorCode DomainSplitAtContacts(Domain *domain, bool mayCross, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  SCOPED EdgeContactList list = {0};
  SCOPED CutList cuts = {0}, knots = {0};
  SCOPED PetscInt *replacements = NULL;
  PetscCall(FindContacts(network, &pieces, &list));
  if (!mayCross) PetscCall(JudgeCrossings(domain, &list, &knots));
  *found = knots.count > 0;
  if (*found) return TightenKnots(domain, &pieces, &knots);
  const PetscInt firstNew = network->vertexCount;
  for (size_t k = 0; k < list.count; k++) {
    const EdgeContact *contact = &list.items[k];
    if (contact->ends[0] >= 0 && contact->ends[1] >= 0) continue;
    PetscInt vertex = PetscMax(contact->ends[0], contact->ends[1]);
    if (vertex < 0) PetscCall(NetworkAddVertex(network, contact->place, &vertex));
    const Point other = CurvePoint(contact->pair.curves[1], contact->pair.t[1]);
    PetscCall(DomainNoteGap(domain, Length(other - contact->place), contact->place));
    for (int j = 0; j < 2; j++)
      if (contact->ends[j] < 0) LIST_APPEND(&cuts, (Cut){contact->edges[j], vertex, contact->pair.t[j]});
  }
  *found = cuts.count > 0;
  if (!*found) return 0;
  PetscCall(DomainFindCoincident(domain, firstNew, &replacements));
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
