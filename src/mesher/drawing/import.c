/* Copying a drawing into a network, in which ends that coincide are one vertex. */
#include "mesh/topology.h"
#include "mesher/drawing/steps.h"

/* Fractions of the diagonal. The tolerance covers a file with six decimals, and lies far below any gap that is drawn on
 * purpose. Gaps within the noise are those of double precision, and are not worth a report. */
static const double defaultTolerance = 1e-7, noise = 1e-12;

PetscErrorCode DomainNoteGap(Domain *domain, double width, Point place) {
  if (width <= noise * domain->network.diagonal + 16 * RoundingAt(place)) return 0;
  OccurrencesAdd(&domain->report.gaps, width, place);
  return MarkupAddPlace(&domain->markup, place, MARK_CLOSED_GAP);
}

void DomainNoteOmission(Domain *domain, const char *kind, long count) {
  DrawingReport *report = &domain->report;
  int k = 0;
  while (k < report->omissionCount && strcmp(report->omissions[k].kind, kind) != 0) k++;
  if (!count || k == REPORT_MOST_OMISSIONS) return;
  (void)snprintf(report->omissions[k].kind, REPORT_WORD_SIZE, "%s", kind);
  report->omissions[k].count += count;
  report->omissionCount = PetscMax(report->omissionCount, k + 1);
}

/* Illustration programs write straight lines as Bezier curves too. */
static bool IsStraightBezier(const CurveDefinition *curve) {
  const Point chord = curve->ends[1] - curve->ends[0];
  if (curve->type != CURVE_BEZIER || curve->weighted || chord == 0) return false;
  for (int k = 0; k < curve->valueCount; k += 2) {
    const Point control = PointAt(curve->values[k], curve->values[k + 1]), offset = control - curve->ends[0];
    const double slack = (noise * Length(chord) + RoundingAt(control)) * Length(chord);
    if (fabs(Cross(chord, offset)) > slack || Dot(chord, offset) < -slack || Dot(chord, offset - chord) > slack)
      return false;
  }
  return true;
}

static PetscErrorCode AddPath(Network *network, const Drawing *drawing, int path, int label) {
  const DrawingPath *own = &drawing->paths[path];
  NetworkEdge edge = {.ends = {-1, -1}, .regions = {NO_REGION, NO_REGION}, .label = label, .path = path, .copies = 1};
  edge.loose = !DrawingPathIsClosed(drawing, path);
  for (int k = 0; k < own->curveCount; k++) {
    CurveDefinition curve = DrawingGetCurve(drawing, own->firstCurve + k);
    if (IsStraightBezier(&curve)) curve = (CurveDefinition){.type = CURVE_LINE, .ends = {curve.ends[0], curve.ends[1]}};
    if (curve.closed) {
      edge.ends[0] = edge.ends[1] = -1;
    } else {
      edge.ends[0] = edge.ends[1];
      if (edge.ends[0] < 0) PetscCall(NetworkAddVertex(network, curve.ends[0], &edge.ends[0]));
      PetscCall(NetworkAddVertex(network, curve.ends[1], &edge.ends[1]));
    }
    PetscCall(NetworkAddEdge(network, edge, curve));
  }
  return 0;
}

PetscErrorCode DomainFindCoincident(Domain *domain, PetscInt firstNew, PetscInt **found) {
  const Network *network = &domain->network;
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  PetscCall(StarsCreate(network, &stars));
  PetscCall(CreateIdentity(network->vertexCount, found));
  PetscInt *replacements = *found;
  for (PetscInt v = 0; v < network->vertexCount; v++)
    if (v >= firstNew || StarSize(&stars, v))
      PetscCall(BoxTreeAdd(&tree, (Box){network->vertices[v], network->vertices[v]}, v));
  PetscCall(BoxTreeBuild(&tree));
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (replacements[v] != v || (v < firstNew && !StarSize(&stars, v))) continue;
    const Point position = network->vertices[v];
    BoxTreeSearch(&tree, BoxAround(position, position, network->tolerance));
    for (PetscInt k = 0; k < tree.foundCount; k++) {
      const PetscInt other = tree.found[k];
      const double distance = Length(network->vertices[other] - position);
      if (other <= v || replacements[other] != other || distance > network->tolerance) continue;
      replacements[other] = v;
      PetscCall(DomainNoteGap(domain, distance, position));
    }
  }
  return 0;
}

static PetscErrorCode SnapVertices(Domain *domain) {
  Network *network = &domain->network;
  SCOPED PetscInt *replacements = NULL;
  PetscCall(DomainFindCoincident(domain, network->vertexCount, &replacements));
  long shrunk = 0;
  for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    const bool closed = edge->ends[0] < 0 || replacements[edge->ends[0]] == replacements[edge->ends[1]];
    edge->dropped = closed && CurveLength(&edge->curve) <= 8 * network->tolerance;
    shrunk += edge->dropped;
  }
  DomainNoteOmission(domain, omittedKindNames[OMITTED_ZERO_LENGTH], shrunk);
  NetworkCompact(network);
  return NetworkReconnect(network, replacements);
}

typedef struct {
  uint64_t vertices; /* a hash of them, in any order */
  double length;
  int path;
} PathSignature;

static int CompareSignatures(const void *first, const void *second) {
  const PathSignature *a = first, *b = second;
  if (a->vertices != b->vertices) return a->vertices < b->vertices ? -1 : 1;
  return (a->length > b->length) - (a->length < b->length);
}

/* Two outlines may share edges, but an outline that is drawn twice is still one. */
static PetscErrorCode DiscountRepeatedPaths(Network *network, int pathCount) {
  SCOPED PathSignature *signatures = NULL;
  SCOPED bool *repeated = NULL;
  PetscCall(PetscCalloc1(pathCount, &signatures));
  PetscCall(PetscCalloc1(pathCount, &repeated));
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    PathSignature *own = &signatures[edge->path];
    own->path = edge->path;
    own->length += CurveLength(&edge->curve);
    for (int end = 0; end < 2 && edge->ends[0] >= 0; end++) own->vertices += Scramble((uint64_t)edge->ends[end] + 1);
  }
  qsort(signatures, (size_t)pathCount, sizeof *signatures, CompareSignatures);
  for (const PathSignature *own = signatures + 1; own < signatures + pathCount; own++) {
    if (own->vertices && own->vertices == own[-1].vertices && own->length - own[-1].length <= 8 * network->tolerance)
      repeated[own->path] = true;
  }
  for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++)
    if (repeated[edge->path] && !edge->loose) edge->copies = 0;
  return 0;
}

PetscErrorCode DomainImport(Domain *domain, const Drawing *drawing, bool labelByLayer, double join) {
  Network *network = &domain->network;
  domain->drawing = drawing;
  REQUIRE(drawing->curveCount > 0, "the drawing has no lines or curves");
  for (int k = 0, label; labelByLayer && k < drawing->layers.count; k++)
    PetscCall(NamesAdd(&network->labels, drawing->layers.names[k], &label));
  for (int path = 0; path < drawing->pathCount; path++)
    PetscCall(AddPath(network, drawing, path, labelByLayer ? drawing->paths[path].layer : -1));
  NetworkMeasure(network, defaultTolerance);
  domain->join = isnan(join) ? DEFAULT_JOIN * network->diagonal : join;
  if (domain->join < network->tolerance) NetworkMeasure(network, fmax(domain->join / network->diagonal, noise));
  domain->report.extent = NetworkBounds(network);
  domain->report.fromHatches = drawing->fromHatches;
  (void)snprintf(domain->report.unit, REPORT_WORD_SIZE, "%s", drawing->unit ? drawing->unit : "");
  for (int k = 0; k < OMITTED_KIND_COUNT; k++) DomainNoteOmission(domain, omittedKindNames[k], drawing->omitted[k]);
  PetscCall(SnapVertices(domain));
  return DiscountRepeatedPaths(network, drawing->pathCount);
}
