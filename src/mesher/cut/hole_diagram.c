#include "mesher/cut/hole_diagram.h"

#include "base/sets.h"
#include "mesher/cut/predict.h"
#include "mesher/discs/power_cell.h"

/* A joint may move by this share of the least distance between a hole beside it and that hole's edges. */
static const double leewayShare = 0.25;
/* Not less than this share of the hole's radius, so that edges of no length go even where a hole reaches past one. */
static const double leastLeeway = 1e-4;
/* That of an ellipse of 4 : 3. */
static const double leastElongation = 0.28;
enum { MOST_SMALL_NEIGHBOURS = 14 };

/* A corner of one power cell, and the edge that leaves it. */
typedef struct {
  DiagramJoint joint;
  int neighbour; /* negative beyond the box */
} TileCorner;

typedef struct {
  Layout layout; /* in the coordinates z - squeeze conj(z) */
  Point squeeze;
  LIST_OF(TileCorner) corners;
  PetscInt *firstCorners; /* of each disc, and one more */
  PetscInt *sets;         /* of the corners that make one joint */
} PowerCorners;

static void PowerCornersDestroy(PowerCorners *cells) {
  LayoutDestroy(&cells->layout);
  (void)PetscFree(cells->corners.items);
  (void)PetscFree(cells->firstCorners);
  (void)PetscFree(cells->sets);
  *cells = (PowerCorners){0};
}

void HoleDiagramDestroy(HoleDiagram *diagram) {
  (void)PetscFree(diagram->joints.items);
  (void)PetscFree(diagram->edges.items);
}

static Point Squeeze(Point squeeze, Point z) {
  return z - squeeze * conj(z);
}

static Point Unsqueeze(Point squeeze, Point w) {
  return (w + squeeze * conj(w)) / (1 - Dot(squeeze, squeeze));
}

/* Of the polygon of a hole's segments. With z from the centroid, the elongation is the integral of z^2 over that of
 * |z|^2, which is (a^2 - b^2) / (a^2 + b^2) exp(2 i direction) for an ellipse. */
static Point HoleCentroid(const FlatPiece *piece, PetscInt loop, Point *elongation) {
  const FlatSegment *segments = piece->segments.items;
  const Point origin = segments[piece->loops.items[loop].first].ends[0];
  Point moment = 0, square = 0;
  double area = 0, polar = 0;
  for (PetscInt k = piece->loops.items[loop].first; k < piece->loops.items[loop].end; k++) {
    const Point a = segments[k].ends[0] - origin, b = segments[k].ends[1] - origin;
    const double triangle = Cross(a, b) / 2;
    area += triangle;
    moment += triangle * (a + b) / 3;
    square += triangle * (a * a + a * b + b * b) / 6;
    polar += triangle * (Dot(a, a) + Dot(a, b) + Dot(b, b)) / 6;
  }
  *elongation = (square - moment * moment / area) / (polar - Dot(moment, moment) / area);
  return origin + moment / area;
}

/* What makes the mean hole round, so that the tiles of parallel slots are long like them. */
static Point ChooseSqueeze(const FlatPiece *piece, int count, const PlacedDisc discs[]) {
  Point mean = 0, elongation;
  for (int k = 0; k < count; k++) {
    (void)HoleCentroid(piece, discs[k].disc.line, &elongation);
    mean += elongation / count;
  }
  return Length(mean) < leastElongation ? 0 : mean / (1 + sqrt(1 - Dot(mean, mean)));
}

/* The hole itself if it is round. Otherwise a disc inside it, about its centroid, so that no two overlap. */
static Disc DiscInHole(const FlatPiece *piece, Point squeeze, int loop) {
  const FlatSegment *first = piece->segments.items + piece->loops.items[loop].first,
                    *end = piece->segments.items + piece->loops.items[loop].end;
  const Curve *curve = SegmentCurve(piece, first);
  if (curve->type == CURVE_CIRCLE && piece->map.shear == 0 && piece->map.stretch == 1 && squeeze == 0)
    return (Disc){.centre = MapPoint(&piece->map, curve->anchors[0]), .radius = curve->values[2], .line = loop};
  Point elongation;
  Disc disc = {.centre = Squeeze(squeeze, HoleCentroid(piece, loop, &elongation)), .radius = INFINITY, .line = loop};
  for (const FlatSegment *segment = first; segment < end; segment++) {
    const GuideLine side = LineThrough(Squeeze(squeeze, segment->ends[0]), Squeeze(squeeze, segment->ends[1]));
    disc.radius = fmin(disc.radius, fabs(HeightAbove(&side, disc.centre)));
  }
  return disc;
}

/* The layout's own vertices are rounded so coarsely that the tiles of a regular pattern would not be congruent. */
static Point PowerCentre(const Disc *own, const Disc *first, const Disc *second) {
  const Point a = first->centre - own->centre, b = second->centre - own->centre;
  const double p = Dot(a, a) + (own->radius - first->radius) * (own->radius + first->radius),
               q = Dot(b, b) + (own->radius - second->radius) * (own->radius + second->radius);
  return own->centre + I * (q * a - p * b) / (2 * Cross(a, b));
}

/* How far a hole stays behind its edge with a neighbour. */
static double Clearance(const FlatPiece *piece, Point squeeze, const Disc *own, const Disc *other) {
  const FlatLoop loop = piece->loops.items[own->line];
  const GuideLine axis = LineThrough(own->centre, other->centre);
  const double apart = DistanceAlong(&axis, other->centre);
  double reach = own->radius;
  for (PetscInt k = loop.first; k < loop.end; k++)
    reach = PetscMax(reach, DistanceAlong(&axis, Squeeze(squeeze, piece->segments.items[k].ends[0])));
  return (apart + (own->radius - other->radius) * (own->radius + other->radius) / apart) / 2 - reach;
}

static PetscErrorCode AddCorners(const FlatPiece *piece, int index, const PowerCell *cell, PowerCorners *cells) {
  const PlacedDisc *discs = cells->layout.discs;
  const Disc *own = &discs[index].disc;
  double clearance = piece->size;
  for (const PowerSide *side = cell->sides; side < cell->sides + cell->count; side++)
    if (!SiteIsWall(side->border.site))
      clearance = fmin(clearance, Clearance(piece, cells->squeeze, own, &discs[side->border.site.disc].disc));
  const double leeway = fmax(leewayShare * clearance, leastLeeway * own->radius);
  for (int k = 0; k < cell->count; k++) {
    const int before = cell->sides[(k ? k : cell->count) - 1].border.site.disc, after = cell->sides[k].border.site.disc;
    Point position = own->centre + cell->sides[k].start * cells->layout.quantum;
    if (before >= 0 && after >= 0) {
      const Point exact = PowerCentre(own, &discs[before].disc, &discs[after].disc);
      if (Length(exact - position) < leeway) position = exact;
    }
    LIST_APPEND(&cells->corners,
                (TileCorner){{Unsqueeze(cells->squeeze, position), leeway / (1 + Length(cells->squeeze))}, after});
  }
  cells->firstCorners[index + 1] = (PetscInt)cells->corners.count;
  return 0;
}

static PetscInt NextCorner(const PowerCorners *cells, int disc, PetscInt corner) {
  return corner + 1 < cells->firstCorners[disc + 1] ? corner + 1 : cells->firstCorners[disc];
}

/* Adds each edge once, between corners, and unites those with the neighbour's. */
static PetscErrorCode AddEdges(PowerCorners *cells, HoleDiagram *diagram) {
  const TileCorner *corners = cells->corners.items;
  const PlacedDisc *discs = cells->layout.discs;
  for (int disc = 0; disc < cells->layout.count; disc++)
    for (PetscInt k = cells->firstCorners[disc]; k < cells->firstCorners[disc + 1]; k++) {
      const int other = corners[k].neighbour;
      if (other < disc) continue;
      for (PetscInt j = cells->firstCorners[other]; j < cells->firstCorners[other + 1]; j++) {
        if (corners[j].neighbour != disc) continue;
        SetUnite(cells->sets, k, NextCorner(cells, other, j));
        SetUnite(cells->sets, NextCorner(cells, disc, k), j);
        LIST_APPEND(&diagram->edges, (DiagramEdge){{k, j}, {discs[disc].disc.line, discs[other].disc.line}});
      }
    }
  return 0;
}

/* Each set of corners gets their mean position and least leeway, under the number of its first. */
static PetscErrorCode PlaceJoints(PowerCorners *cells, HoleDiagram *diagram) {
  SCOPED int *counts = NULL;
  PetscCall(PetscCalloc1(cells->corners.count, &counts));
  diagram->joints.count = 0;
  for (PetscInt k = 0; k < (PetscInt)cells->corners.count; k++) {
    const DiagramJoint own = cells->corners.items[k].joint;
    const PetscInt set = SetFind(cells->sets, k);
    LIST_APPEND(&diagram->joints, own);
    DiagramJoint *joint = &diagram->joints.items[set];
    joint->position += (own.position - joint->position) / ++counts[set];
    joint->leeway = fmin(joint->leeway, own.leeway);
  }
  size_t kept = 0;
  for (size_t k = 0; k < diagram->edges.count; k++) {
    DiagramEdge edge = diagram->edges.items[k];
    for (int end = 0; end < 2; end++) edge.joints[end] = SetFind(cells->sets, edge.joints[end]);
    if (edge.joints[0] != edge.joints[1]) diagram->edges.items[kept++] = edge;
  }
  diagram->edges.count = kept;
  return 0;
}

static void UniteShortEdges(PowerCorners *cells, const HoleDiagram *diagram) {
  for (const DiagramEdge *edge = diagram->edges.items; edge < diagram->edges.items + diagram->edges.count; edge++) {
    const DiagramJoint a = diagram->joints.items[edge->joints[0]], b = diagram->joints.items[edge->joints[1]];
    if (Length(b.position - a.position) < 2 * fmin(a.leeway, b.leeway))
      SetUnite(cells->sets, edge->joints[0], edge->joints[1]);
  }
}

/* A bore with many small holes round it would get a thin ring with a side for each. As a wall, it ends their edges. */
static bool DwarfsNeighbours(const PowerCorners *cells, int disc) {
  const PlacedDisc *discs = cells->layout.discs;
  int count = 0;
  for (PetscInt k = cells->firstCorners[disc]; k < cells->firstCorners[disc + 1]; k++) {
    const int other = cells->corners.items[k].neighbour;
    count += other >= 0 && 2 * discs[other].disc.radius < discs[disc].disc.radius;
  }
  return count > MOST_SMALL_NEIGHBOURS;
}

/* A disc's line is its hole's loop, and is all that need be set. */
static PetscErrorCode FindCorners(const FlatPiece *piece, int count, PlacedDisc discs[], PowerCorners *cells) {
  SCOPED_BY(PowerCellDestroy) PowerCell cell = {0};
  cells->squeeze = ChooseSqueeze(piece, count, discs);
  for (int k = 0; k < count; k++) discs[k].disc = DiscInHole(piece, cells->squeeze, discs[k].disc.line);
  const Point inside = discs->disc.centre;
  PetscCall(LayoutCreateLocal(BoxAround(inside, inside, 3 * piece->size), count, discs, &cells->layout));
  PetscCall(PetscCalloc1(count + 1, &cells->firstCorners));
  for (int k = 0; k < count; k++) {
    PetscCall(PowerCellCompute(&cells->layout, k, &cell));
    PetscCall(AddCorners(piece, k, &cell, cells));
  }
  return 0;
}

PetscErrorCode HoleDiagramCreate(const FlatPiece *piece, int leastHoles, HoleDiagram *diagram) {
  SCOPED LIST_OF(PlacedDisc) discs = {0};
  SCOPED_BY(PowerCornersDestroy) PowerCorners cells = {0};
  for (PetscInt loop = 1; loop < (PetscInt)piece->loops.count; loop++)
    if (HoleIsSmoothAndStout(piece, loop)) LIST_APPEND(&discs, (PlacedDisc){.disc.line = (int)loop});
  if (!discs.items || (int)discs.count < leastHoles) return 0;
  PetscCall(FindCorners(piece, (int)discs.count, discs.items, &cells));
  for (int k = 0; k < cells.layout.count; k++)
    if (!DwarfsNeighbours(&cells, k)) discs.items[diagram->holeCount++] = cells.layout.discs[k];
  if (diagram->holeCount < cells.layout.count) {
    PowerCornersDestroy(&cells);
    PetscCall(FindCorners(piece, diagram->holeCount, discs.items, &cells));
  }
  PetscCall(PetscMalloc1(cells.corners.count, &cells.sets));
  for (PetscInt k = 0; k < (PetscInt)cells.corners.count; k++) cells.sets[k] = k;
  PetscCall(AddEdges(&cells, diagram));
  PetscCall(PlaceJoints(&cells, diagram));
  UniteShortEdges(&cells, diagram);
  return PlaceJoints(&cells, diagram);
}
