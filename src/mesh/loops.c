/* Putting the edges of a cell, listed in any order and direction, into oriented loops. */
#include "mesh/validate.h"

/* The first two sides of the current cell that end at a vertex. */
typedef struct {
  int count, sides[2];
} Meeting;

typedef struct {
  const NumberedMesh *numbered;
  Meeting *meetings;  /* for each vertex */
  PetscInt *lastCell; /* for each edge, 1 + the last cell that listed it */
  Side *given;        /* the current cell's sides; an edge of -1 marks one that is placed */
} LoopWalk;

static PetscErrorCode RecordMeetings(const LoopWalk *walk, PetscInt cell) {
  LacunaMesh mesh = walk->numbered->mesh;
  for (int k = 0; k < mesh->cells[cell].sideCount; k++) {
    const PetscInt edge = walk->given[k].edge, *ends = mesh->edges[edge].ends;
    REQUIRE(walk->lastCell[edge] != cell + 1,
            "%s has %s, through %s, twice: it is listed twice, or is a slit, which needs a different cell on each side",
            SayCell(walk->numbered, cell).text, SayEdge(walk->numbered, edge).text,
            SayPoint(CurvePoint(&mesh->curves[edge], 0.5)).text);
    walk->lastCell[edge] = cell + 1;
    for (int end = 0; end < 2 && ends[0] >= 0; end++) {
      Meeting *meeting = &walk->meetings[ends[end]];
      if (meeting->count < 2) meeting->sides[meeting->count] = k;
      meeting->count++;
    }
  }
  return 0;
}

static PetscErrorCode CheckMeetings(const LoopWalk *walk, PetscInt cell) {
  LacunaMesh mesh = walk->numbered->mesh;
  PetscInt crowded = -1;
  for (int k = 0; k < mesh->cells[cell].sideCount; k++) {
    const PetscInt edge = walk->given[k].edge, *ends = mesh->edges[edge].ends;
    for (int end = 0; end < 2 && ends[0] >= 0; end++) {
      REQUIRE(walk->meetings[ends[end]].count > 1, "%s has an open loop: %s ends at %s, where no other edge of it does",
              SayCell(walk->numbered, cell).text, SayEdge(walk->numbered, edge).text,
              SayVertex(walk->numbered, ends[end]).text);
      if (walk->meetings[ends[end]].count > 2) crowded = ends[end];
    }
  }
  REQUIRE(crowded < 0, "%s touches itself: %d of its edges meet at %s, where a loop has two; divide the cell there",
          SayCell(walk->numbered, cell).text, walk->meetings[crowded].count, SayVertex(walk->numbered, crowded).text);
  return 0;
}

/* Follows the loop that holds given side `k`, and returns its length. */
static int Follow(const LoopWalk *walk, int k, Side loop[]) {
  LacunaMesh mesh = walk->numbered->mesh;
  int length = 0;
  for (PetscInt vertex = mesh->edges[walk->given[k].edge].ends[0]; walk->given[k].edge >= 0;) {
    const PetscInt edge = walk->given[k].edge;
    loop[length] = (Side){.edge = edge, .reversed = mesh->edges[edge].ends[0] != vertex};
    walk->given[k].edge = -1;
    vertex = MeshSideVertex(mesh, loop[length++], 1);
    if (vertex < 0) break;
    Meeting *meeting = &walk->meetings[vertex];
    meeting->count = 0;
    k = meeting->sides[meeting->sides[0] == k];
  }
  loop[length - 1].endsLoop = true;
  return length;
}

static void ReverseOrder(Side *first, Side *last) {
  for (; first < last; first++, last--) {
    const Side moved = *first;
    *first = *last;
    *last = moved;
  }
}

/* The first side stays first, so that a mesh that is saved and read again has the same loops. */
static void TurnLoop(int length, Side loop[]) {
  ReverseOrder(loop + 1, loop + length - 1);
  for (int k = 0; k < length; k++) loop[k] = (Side){loop[k].edge, !loop[k].reversed, k == length - 1};
}

static PetscErrorCode FindCellLoops(const LoopWalk *walk, PetscInt cell) {
  LacunaMesh mesh = walk->numbered->mesh;
  const int sideCount = mesh->cells[cell].sideCount;
  Side *sides = mesh->sides + mesh->cells[cell].firstSide;
  memcpy(walk->given, sides, (size_t)sideCount * sizeof(Side));
  PetscCall(RecordMeetings(walk, cell));
  PetscCall(CheckMeetings(walk, cell));

  /* Every loop is made a hole; the largest is then turned and brought to the front. */
  int placed = 0, outer = 0, outerLength = 0;
  double largest = -1;
  for (int k = 0; k < sideCount; k++) {
    if (walk->given[k].edge < 0) continue;
    const int length = Follow(walk, k, sides + placed);
    const double area = ShapeArea(&(Shape){length, sides + placed, mesh->curves});
    if (area > 0) TurnLoop(length, sides + placed);
    if (!(fabs(area) <= largest)) largest = fabs(area), outer = placed, outerLength = length;
    placed += length;
  }
  TurnLoop(outerLength, sides + outer);
  memcpy(walk->given, sides + outer, (size_t)outerLength * sizeof(Side));
  memmove(sides + outerLength, sides, (size_t)outer * sizeof(Side));
  memcpy(sides, walk->given, (size_t)outerLength * sizeof(Side));
  return 0;
}

PetscErrorCode MeshFindLoops(const NumberedMesh *numbered) {
  LacunaMesh mesh = numbered->mesh;
  int mostSides = 1;
  for (PetscInt c = 0; c < mesh->cellCount; c++) mostSides = PetscMax(mostSides, mesh->cells[c].sideCount);
  SCOPED Meeting *meetings = NULL;
  SCOPED PetscInt *lastCell = NULL;
  SCOPED Side *given = NULL;
  PetscCall(PetscCalloc1(mesh->vertexCount + 1, &meetings));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &lastCell));
  PetscCall(PetscMalloc1(mostSides, &given));
  const LoopWalk walk = {numbered, meetings, lastCell, given};
  for (PetscInt c = 0; c < mesh->cellCount; c++) PetscCall(FindCellLoops(&walk, c));
  return 0;
}
