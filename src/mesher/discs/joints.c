/* A cluster is all the corners that short edges link. It merges at its mean if that harms no cell; otherwise "short" is
 * made stricter and its parts try again. Each end of an edge may use only its half of what the edge can bear, so a
 * cluster need not know what the others do. */
#include "mesher/discs/joints.h"

#include "base/grow.h"

static const double shortEdge = 0.1;    /* of the size of the smaller cell */
static const double gapShare = 0.5;     /* of the gap between a disc and an edge, that a merge may take */
static const double turnShare = 0.45;   /* of the turn at a corner, that each of its edges may take */
static const double lengthShare = 0.35; /* of an edge, that each end may take */

typedef struct {
  double longest; /* of the short edges, in cell sizes; 0 if all are only rounding */
  bool wraps;     /* it meets its own periodic image */
} Cluster;

void JointsDestroy(Joints *joints) {
  ScopedFree(&joints->joints);
  ScopedFree(&joints->members);
}

static PetscErrorCode AddMember(Joints *joints, int corner, Shift shift, Cluster *cluster) {
  Corner *member = &joints->diagram->corners[corner];
  if (member->gathered) {
    cluster->wraps |= !ShiftsEqual(member->shift, shift);
    return 0;
  }
  member->gathered = true;
  member->shift = shift;
  PetscCall(GROW(joints->members, joints->memberCapacity, joints->memberCount + 1));
  joints->members[joints->memberCount++] = corner;
  return 0;
}

/* Adds the neighbour's corner across one of a member's two edges, and the edge's far end if it is short. */
static PetscErrorCode FollowEdge(Joints *joints, int member, bool outgoing, double limit, Cluster *cluster) {
  Diagram *diagram = joints->diagram;
  const Shift shift = diagram->corners[member].shift;
  const int start = outgoing ? member : diagram->corners[member].previous;
  const Corner edge = diagram->corners[start];
  float size = edge.cellSize;
  if (!SiteIsWall(edge.across)) {
    int twin;
    PetscCall(DiagramTwin(diagram, start, &twin));
    const Shift beyond = {(short)(shift.x + edge.across.shift.x), (short)(shift.y + edge.across.shift.y)};
    PetscCall(AddMember(joints, outgoing ? diagram->corners[twin].next : twin, beyond, cluster));
    size = PetscMin(size, diagram->corners[twin].cellSize);
  }
  const double length = Length(diagram->corners[edge.next].offset - edge.offset);
  if (length > diagram->layout->resolution) {
    const double relative = length / (size * diagram->layout->quantum);
    if (relative >= limit) return 0;
    cluster->longest = PetscMax(cluster->longest, relative);
  }
  return AddMember(joints, outgoing ? edge.next : start, shift, cluster);
}

/* An order that does not depend on where the search began. Clusters are small, so insertion will do. */
static void SortMembers(Joints *joints) {
  const Corner *corners = joints->diagram->corners;
  int *members = joints->members;
  for (int k = 1; k < joints->memberCount; k++) {
    const int member = members[k], disc = corners[member].disc;
    int place = k;
    for (; place; place--) {
      const int other = members[place - 1];
      if (corners[other].disc < disc || (corners[other].disc == disc && other < member)) break;
      members[place] = other;
    }
    members[place] = member;
  }
}

/* Leaves the shifts relative to the first member. */
static PetscErrorCode Gather(Joints *joints, int seed, Cluster *cluster) {
  const double limit = PetscMin(shortEdge, joints->diagram->corners[seed].limit);
  *cluster = (Cluster){0};
  joints->memberCount = 0;
  PetscCall(AddMember(joints, seed, (Shift){0, 0}, cluster));
  for (int k = 0; k < joints->memberCount; k++) {
    PetscCall(FollowEdge(joints, joints->members[k], true, limit, cluster));
    PetscCall(FollowEdge(joints, joints->members[k], false, limit, cluster));
  }
  SortMembers(joints);
  Corner *corners = joints->diagram->corners;
  const Shift base = corners[joints->members[0]].shift;
  for (int k = 0; k < joints->memberCount; k++) {
    Shift *shift = &corners[joints->members[k]].shift;
    *shift = (Shift){(short)(shift->x - base.x), (short)(shift->y - base.y)};
  }
  return 0;
}

/* From the centre of the first member's disc. */
static Point MemberPosition(const Joints *joints, int member) {
  const Corner *corners = joints->diagram->corners, *at = &corners[member];
  return SiteOffset(joints->diagram->layout, corners[joints->members[0]].disc, (Site){at->disc, at->shift}) +
         at->offset;
}

/* One bit for each wall that the cluster lies on. */
static unsigned WallsTouched(const Joints *joints) {
  const Corner *corners = joints->diagram->corners;
  unsigned walls = 0;
  for (int k = 0; k < joints->memberCount; k++) {
    const Corner *member = &corners[joints->members[k]];
    if (SiteIsWall(member->across)) walls |= 1U << SiteWall(member->across);
    if (SiteIsWall(corners[member->previous].across)) walls |= 1U << SiteWall(corners[member->previous].across);
  }
  return walls;
}

static Point OntoWalls(Box box, unsigned walls, Point point) {
  for (int wall = 0; walls >> wall; wall++)
    if (walls >> wall & 1U) point = WithCoordinate(point, wall / 2, WallPosition(box, wall));
  return point;
}

/* The angle through which the boundary turns at a corner. */
static double Turn(const Diagram *diagram, int corner) {
  const Point before = DiagramNormal(diagram, diagram->corners[corner].previous);
  const Point after = DiagramNormal(diagram, corner);
  return atan2(Cross(before, after), Dot(before, after));
}

/* Whether the cell stays convex and clear of its disc if the end `moved` of a lasting edge moves by `move`. `turn` is
 * that of the merged corner: moving inwards flattens it, and moving outwards flattens the far one. */
static bool EdgeBears(const Diagram *diagram, int moved, bool outgoing, Point move, double turn) {
  const Corner *near = &diagram->corners[moved];
  const int far = outgoing ? near->next : near->previous, edge = outgoing ? moved : far;
  const Point along = diagram->corners[far].offset - near->offset;
  const double length = Length(along), shrink = Dot(move, along) / length;
  if (!(shrink <= lengthShare * length)) return false;
  if (SiteIsWall(diagram->corners[edge].across)) return true;
  const Point direction = DiagramNormal(diagram, edge), normal = direction / Length(direction);
  const double inward = -Dot(move, normal), lever = turnShare * (length / 2 - shrink);
  if (inward <= 0) return -inward <= lever * Turn(diagram, far);
  const double gap = Dot(near->offset, normal) - diagram->layout->discs[near->disc].disc.radius;
  return inward <= lever * turn && inward <= gapShare * gap;
}

static bool EdgeVanishes(const Corner corners[], int edge) {
  const Corner *from = &corners[edge], *to = &corners[from->next];
  return from->gathered && to->gathered && ShiftsEqual(from->shift, to->shift);
}

static bool CellsBear(const Joints *joints, Point target) {
  const Diagram *diagram = joints->diagram;
  int covered = 0;
  for (int k = 0; k < joints->memberCount; k++) {
    const int first = joints->members[k];
    if (EdgeVanishes(diagram->corners, diagram->corners[first].previous)) continue;
    int last = first;
    double turn = Turn(diagram, first);
    for (covered++; EdgeVanishes(diagram->corners, last); covered++) {
      last = diagram->corners[last].next;
      turn += Turn(diagram, last);
    }
    if (!EdgeBears(diagram, first, false, target - MemberPosition(joints, first), turn)) return false;
    if (!EdgeBears(diagram, last, true, target - MemberPosition(joints, last), turn)) return false;
  }
  return covered == joints->memberCount; /* or else a whole cell would vanish */
}

/* Returns whether the cluster may merge. */
static bool PlaceJoint(const Joints *joints, const Cluster *cluster, Joint *joint) {
  const Diagram *diagram = joints->diagram;
  const Box box = diagram->layout->box;
  const int leader = joints->members[0], disc = diagram->corners[leader].disc;
  const Point centre = diagram->layout->discs[disc].disc.centre;
  const unsigned walls = WallsTouched(joints);
  Point sum = 0;
  for (int k = 0; k < joints->memberCount; k++) sum += MemberPosition(joints, joints->members[k]);
  const Point target = OntoWalls((Box){box.low - centre, box.high - centre}, walls, sum / joints->memberCount);
  *joint = (Joint){OntoWalls(box, walls, centre + target), disc, leader - diagram->firstCorners[disc]};
  if (cluster->longest == 0) return true;
  const bool spansBox = (walls & walls >> 1U & (1U << WALL_LEFT | 1U << WALL_BOTTOM)) != 0;
  return !cluster->wraps && !spansBox && CellsBear(joints, target);
}

PetscErrorCode JointsResolve(Joints *joints, int corner) {
  while (joints->diagram->corners[corner].joint < 0) {
    Cluster cluster;
    PetscCall(Gather(joints, corner, &cluster));
    PetscCall(GROW(joints->joints, joints->capacity, joints->count + 1));
    const int joint = PlaceJoint(joints, &cluster, &joints->joints[joints->count]) ? joints->count++ : -1;
    for (int k = 0; k < joints->memberCount; k++) {
      Corner *member = &joints->diagram->corners[joints->members[k]];
      member->gathered = false;
      member->joint = joint;
      member->limit = (float)(0.8 * cluster.longest);
    }
  }
  return 0;
}
