/* Lines that enclose nothing. Most are centre lines and the like, but some are outlines with a gap. */
#include "base/grow.h"
#include "base/sets.h"
#include "mesher/drawing/steps.h"

/* Lines that would close a loop but for a gap of this fraction of their length are an outline. The three-quarter circle
 * that stands for a thread has 0.3, and is not. */
static const double widestOutlineGap = 0.1;
/* The same for a line that was meant to end on another. */
static const double widestJunctionGap = 0.02;
/* A line round all the rest is the outer boundary, unless it is nearly straight. Three sides of a square have 1/3, and
 * two have 0.7. */
static const double widestBoundaryGap = 0.6;
/* The cosine of the angle within which two ends are side by side, like those of a double line. */
static const double abreast = 0.9;

/* Flags as dropped each edge from which a free end can be reached without passing a loop. */
static PetscErrorCode FlagOpenLines(Network *network, const Stars *stars, PetscInt *count) {
  SCOPED PetscInt *degrees = NULL;
  PetscCall(PetscCalloc1(network->vertexCount + 1, &degrees));
  for (PetscInt v = 0; v < network->vertexCount; v++) degrees[v] = StarSize(stars, v);
  *count = 0;
  for (PetscInt first = 0; first < network->vertexCount; first++) {
    for (PetscInt v = first; degrees[v] == 1; ++*count) {
      const PetscInt *half = StarOf(stars, v);
      while (network->edges[*half / 2].dropped) half++;
      network->edges[*half / 2].dropped = true;
      degrees[v]--;
      v = HalfEdgeStart(network, *half ^ 1);
      degrees[v]--;
    }
  }
  return 0;
}

typedef struct {
  Point sides[2];
  PetscInt vertex;
} OpenGap;

typedef struct {
  Domain *domain;
  Stars stars;
  ConnectedParts lines; /* by the open lines alone */
  PetscInt *joined;     /* sets of vertices, by all edges and the gaps */
  bool *closesLoop;     /* for each vertex, whether its gap does */
  PetscInt gapCount;
  size_t gapCapacity;
  OpenGap *gaps;
} OpenLines;

static void OpenLinesDestroy(OpenLines *open) {
  StarsDestroy(&open->stars);
  ConnectedPartsDestroy(&open->lines);
  (void)PetscFree(open->joined);
  (void)PetscFree(open->closesLoop);
  (void)PetscFree(open->gaps);
}

static double GapWidth(OpenGap gap) {
  return Length(gap.sides[1] - gap.sides[0]);
}

static double LineLength(OpenLines *open, PetscInt vertex) {
  return open->lines.lengths[SetFind(open->lines.sets, vertex)];
}

static PetscErrorCode AddGap(OpenLines *open, PetscInt vertex, Point across) {
  PetscCall(GROW(open->gaps, open->gapCapacity, open->gapCount + 1));
  open->gaps[open->gapCount++] = (OpenGap){{open->domain->network.vertices[vertex], across}, vertex};
  return 0;
}

static PetscErrorCode BridgeGap(EndPair pair, void *context, bool *accepted) {
  OpenLines *open = context;
  const Network *network = &open->domain->network;
  const PetscInt a = pair.vertices[0], b = pair.vertices[1];
  const bool oneLine = SetFind(open->lines.sets, a) == SetFind(open->lines.sets, b);
  const double alike =
      Dot(HalfEdgeDirection(network, *StarOf(&open->stars, a)), HalfEdgeDirection(network, *StarOf(&open->stars, b)));
  const double length = LineLength(open, a) + (oneLine ? 0 : LineLength(open, b));
  *accepted = pair.width <= widestOutlineGap * length && (oneLine || alike < abreast);
  if (!*accepted) return 0;
  open->closesLoop[a] = SetFind(open->joined, a) == SetFind(open->joined, b);
  SetUnite(open->joined, a, b);
  return AddGap(open, a, network->vertices[b]);
}

typedef struct {
  const Network *network;
  double *reaches;
} ReachesOfEnds;

/* A lone line or arc that meets a closed outline is a centre line. Four of them round a bolt pattern nearly close. */
static PetscErrorCode RetireCentreLine(const Piece *a, const Piece *b, Point where, void *context) {
  const ReachesOfEnds *own = context;
  const NetworkEdge *first = &own->network->edges[a->owner], *second = &own->network->edges[b->owner];
  const PetscInt *ends = first->dropped ? first->ends : second->ends;
  (void)where;
  if (first->dropped != second->dropped && own->reaches[ends[0]] > 0 && own->reaches[ends[1]] > 0)
    own->reaches[ends[0]] = own->reaches[ends[1]] = 0;
  return 0;
}

/* Lists the gaps between free ends that keep a loop from closing. */
static PetscErrorCode FindGapsInLoops(OpenLines *open) {
  const Network *network = &open->domain->network;
  SCOPED double *reaches = NULL;
  PetscCall(PetscCalloc1(network->vertexCount + 1, &reaches));
  PetscCall(PetscCalloc1(network->vertexCount + 1, &open->closesLoop));
  PetscCall(CreateIdentity(network->vertexCount, &open->joined));
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++)
    if (edge->ends[0] >= 0) SetUnite(open->joined, edge->ends[0], edge->ends[1]);
  for (PetscInt v = 0; v < network->vertexCount; v++)
    if (StarSize(&open->stars, v) == 1) reaches[v] = 2 * widestOutlineGap * LineLength(open, v);
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  PetscCall(NetworkIndex(network, &pieces));
  PetscCall(PiecesVisitContacts(&pieces, network->tolerance, RetireCentreLine, &(ReachesOfEnds){network, reaches}));
  PetscCall(PairFreeEnds(network, reaches, BridgeGap, open));
  for (PetscInt v = 0; v < network->vertexCount; v++)
    if (open->closesLoop[v]) open->closesLoop[SetFind(open->joined, v)] = true;
  PetscInt kept = 0;
  for (PetscInt k = 0; k < open->gapCount; k++)
    if (open->closesLoop[SetFind(open->joined, open->gaps[k].vertex)]) open->gaps[kept++] = open->gaps[k];
  open->gapCount = kept;
  return 0;
}

typedef struct {
  OpenLines *open;
  PetscInt line;
} LineOfNetwork;

static bool EdgeAvoidsLine(PetscInt edge, const void *context) {
  const LineOfNetwork *own = context;
  const NetworkEdge *other = &own->open->domain->network.edges[edge];
  return !other->dropped || SetFind(own->open->lines.sets, other->ends[0]) != own->line;
}

/* Lists the free ends that stop just short of another line. */
static PetscErrorCode FindGapsAtJunctions(OpenLines *open) {
  const Network *network = &open->domain->network;
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (StarSize(&open->stars, v) != 1) continue;
    const LineOfNetwork line = {open, SetFind(open->lines.sets, v)};
    const double reach = widestJunctionGap * LineLength(open, v);
    NearestEdge nearest;
    PetscCall(NetworkFindNearest(network, &pieces, network->vertices[v], reach, EdgeAvoidsLine, &line, &nearest));
    if (nearest.edge >= 0) PetscCall(AddGap(open, v, CurvePoint(&network->edges[nearest.edge].curve, nearest.t)));
  }
  return 0;
}

static bool BoxHolds(Box outer, Box inner) {
  const Box both = BoxUnion(outer, inner);
  return both.low == outer.low && both.high == outer.high;
}

/* Lists the gap of a bent line that goes round all closed outlines. Also finds the line that is most nearly closed. */
static PetscErrorCode FindGapInBoundary(OpenLines *open, OpenGap *tightest, double *share) {
  const Network *network = &open->domain->network;
  SCOPED Box *boxes = NULL;
  SCOPED PetscInt *firstEnds = NULL;
  PetscCall(PetscCalloc1(network->vertexCount + 1, &boxes));
  PetscCall(PetscCalloc1(network->vertexCount + 1, &firstEnds));
  for (PetscInt v = 0; v < network->vertexCount; v++) boxes[v] = BoxEmpty(), firstEnds[v] = -1;
  Box closed = BoxEmpty();
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    Box *box = edge->dropped ? &boxes[SetFind(open->lines.sets, edge->ends[0])] : &closed;
    *box = BoxUnion(*box, CurveBounds(&edge->curve));
  }
  *share = INFINITY;
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    const PetscInt line = SetFind(open->lines.sets, v);
    if (StarSize(&open->stars, v) != 1) continue;
    if (firstEnds[line] < 0) firstEnds[line] = v;
    if (firstEnds[line] == v) continue;
    const OpenGap gap = {{network->vertices[v], network->vertices[firstEnds[line]]}, v};
    const double own = GapWidth(gap) / open->lines.lengths[line];
    if (own < *share) *share = own, *tightest = gap;
    if (own < widestBoundaryGap && !open->gapCount && BoxHolds(boxes[line], closed))
      PetscCall(AddGap(open, v, gap.sides[1]));
  }
  return 0;
}

/* A little more than the width, in two digits. */
static double JoinThatCloses(double width) {
  const double unit = pow(10, floor(log10(width)) - 1);
  return unit * (floor(width / unit * (1 + 1e-6)) + 1);
}

static PetscErrorCode RefuseGaps(OpenLines *open) {
  Domain *domain = open->domain;
  OpenGap widest = open->gaps[0];
  for (const OpenGap *gap = open->gaps; gap < open->gaps + open->gapCount; gap++) {
    if (GapWidth(*gap) > GapWidth(widest)) widest = *gap;
    PetscCall(MarkupAddPlace(&domain->markup, (gap->sides[0] + gap->sides[1]) / 2, MARK_OPEN_GAP));
  }
  char path[DRAWING_PLACE_SIZE], more[DRAWING_PLACE_SIZE] = "";
  if (open->gapCount > 1) (void)snprintf(more, sizeof more, ", the widest of %" PetscInt_FMT, open->gapCount);
  DrawingDescribePath(domain->drawing, domain->network.edges[*StarOf(&open->stars, widest.vertex) / 2].path, path);
  REFUSE("an outline is open: %s ends at %s, with a gap of %.3g to %s%s. Gaps up to %.3g are closed; use -join %.2g to "
         "close this one, or -layers to leave the outline out. `lacuna mesh -plot` marks the places",
         path, SayPoint(widest.sides[0]).text, GapWidth(widest), SayPoint(widest.sides[1]).text, more, domain->join,
         JoinThatCloses(GapWidth(widest)));
}

static PetscErrorCode LeaveOutDropped(Domain *domain) {
  Network *network = &domain->network;
  for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    if (!edge->dropped) continue;
    OccurrencesAdd(&domain->report.openLines, CurveLength(&edge->curve), CurvePoint(&edge->curve, 0.5));
    PetscCall(MarkupTakeCurve(&domain->markup, &edge->curve, LINE_LEFT_OUT));
  }
  NetworkCompact(network);
  return 0;
}

PetscErrorCode DomainDropOpenLines(Domain *domain, bool fillAll) {
  Network *network = &domain->network;
  SCOPED_BY(OpenLinesDestroy) OpenLines open = {.domain = domain};
  PetscInt count;
  PetscCall(StarsCreate(network, &open.stars));
  PetscCall(FlagOpenLines(network, &open.stars, &count));
  if (!count) return 0;
  OpenGap tightest = {0};
  double share;
  PetscCall(ConnectedPartsCreate(network, true, &open.lines));
  PetscCall(FindGapsInLoops(&open));
  if (fillAll && !open.gapCount) PetscCall(FindGapsAtJunctions(&open));
  PetscCall(FindGapInBoundary(&open, &tightest, &share));
  if (open.gapCount) return RefuseGaps(&open);
  REQUIRE(
      count < network->edgeCount,
      "the drawing has no closed outline: the line that comes nearest has its ends at %s and %s, a gap of %.3g. Use "
      "-fill all if the lines cross or end on each other, or -join to close wider gaps",
      SayPoint(tightest.sides[0]).text, SayPoint(tightest.sides[1]).text, GapWidth(tightest));
  if (share < widestBoundaryGap)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "a bent line with ends at %s and %s is open, and is left out; if it is an outline, close its gap of %.3g "
           "with -join %.2g",
           SayPoint(tightest.sides[0]).text, SayPoint(tightest.sides[1]).text, GapWidth(tightest),
           JoinThatCloses(GapWidth(tightest)));
  return LeaveOutDropped(domain);
}

PetscErrorCode DomainTraceFaces(Domain *domain) {
  Network *network = &domain->network;
  PetscCall(SubdivisionTrace(network, &domain->faces));
  bool found = false;
  for (PetscInt e = 0; e < network->edgeCount; e++)
    if (domain->faces.cycleOf[2 * e] == domain->faces.cycleOf[2 * e + 1]) network->edges[e].dropped = found = true;
  if (!found) return 0;
  PetscCall(LeaveOutDropped(domain));
  return SubdivisionTrace(network, &domain->faces);
}
