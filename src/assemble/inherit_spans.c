#include "assemble/inherit_spans.h"

/* A part of an edge keeps the breakpoints that it holds, but none so close to a new end as to leave a sliver. Chords
 * and the parts of a closed edge start afresh. */
static PetscErrorCode InheritSpans(const Space *old, EdgeOrigin origin, PetscInt edge, Space *space) {
  static const double sliver = 0.25;
  const EdgeTraces traces = origin.parent < 0 ? (EdgeTraces){0} : SpaceEdge(old, origin.parent);
  const bool same = origin.t0 == 0 && origin.t1 == 1 && traces.closed == space->mesh->curves[edge].closed;
  if (origin.parent < 0 || (traces.closed && !same)) return SpaceAddSpan(space, edge, (Span){0, 1, 0});
  const double length = origin.t1 - origin.t0;
  Span part = {0};
  for (int k = 0; k < traces.spanCount && part.start < 1; k++) {
    const Span *span = &traces.spans[k];
    if (span->end <= origin.t0) continue;
    const bool last = span->end >= origin.t1 ||
                      (span[1].end > origin.t1 && origin.t1 - span->end < sliver * (span[1].end - span->end));
    if (!last && span->end - origin.t0 < sliver * (span->end - span->start)) continue;
    /* Measured from the nearer end, so that spans graded towards either stay apart. */
    const double before = (span->end - origin.t0) / length, after = (origin.t1 - span->end) / length;
    part.end = last ? 1 : same ? span->end : before < after ? before : 1 - after;
    part.degree = span->degree;
    PetscCall(SpaceAddSpan(space, edge, part));
    part.start = part.end;
  }
  return 0;
}

/* How far the spans at a vertex are graded, as maxima over its edges. */
enum { GRADING_FINENESS /* 1 / the length of the shortest */, GRADING_DEGREE, GRADING_SIZE };

static PetscErrorCode MeasureGradings(const Space *space, double (*gradings)[GRADING_SIZE]) {
  LacunaMesh mesh = space->mesh;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(space, edge);
    for (int end = 0; end < 2 && !traces.closed && traces.spanCount > 2; end++) {
      const Span *last = &traces.spans[end ? traces.spanCount - 1 : 0];
      double *grading = gradings[mesh->edges[edge].ends[end]];
      if (16 * (last->end - last->start) > 1) continue;
      grading[GRADING_FINENESS] =
          PetscMax(grading[GRADING_FINENESS], 1 / ((last->end - last->start) * CurveLength(&mesh->curves[edge])));
      for (int k = 0; k < traces.spanCount; k++)
        grading[GRADING_DEGREE] = PetscMax(grading[GRADING_DEGREE], traces.spans[k].degree);
    }
  }
  return MeshShare(mesh->vertexCopies, MPIU_REAL, GRADING_SIZE, MPI_MAX, gradings);
}

/* A chord that ends at a singular vertex gets spans as fine as the other edges there, each a quarter of the last. */
static PetscErrorCode GradeChord(PetscInt edge, double (*gradings)[GRADING_SIZE], Space *space) {
  enum { MOST_LAYERS = 24, LEAST_DEGREE = 3 };
  const double length = CurveLength(&space->mesh->curves[edge]);
  double start = 0;
  for (int end = 0; end < 2; end++) {
    const double *grading = gradings[space->mesh->edges[edge].ends[end]];
    const int layers = (int)PetscMin(ceil(log2(PetscMax(length * grading[GRADING_FINENESS], 1)) / 2), MOST_LAYERS);
    for (int k = 0; k <= layers && layers; k++) {
      const int depth = end ? k : layers - k;
      const double stop = !end ? ldexp(1, -2 * depth) : depth == layers ? 1 : 1 - ldexp(1, -2 * depth - 2);
      const double degree = LEAST_DEGREE + (grading[GRADING_DEGREE] - LEAST_DEGREE) * (layers - depth) / layers;
      /* The outermost span reaches to where the other end's grading starts. */
      if (!end && !depth && length * gradings[space->mesh->edges[edge].ends[1]][GRADING_FINENESS] > 1) break;
      PetscCall(SpaceAddSpan(space, edge, (Span){start, stop, (int)ceil(degree)}));
      start = stop;
    }
  }
  return start < 1 ? SpaceAddSpan(space, edge, (Span){0, 1, 0}) : 0;
}

PetscErrorCode InheritSpace(const Space *old, const Ancestry *ancestry, Space *space) {
  LacunaMesh mesh = space->mesh;
  SCOPED_BY(SpaceDestroy) Space plain = {.mesh = mesh};
  SCOPED double(*gradings)[GRADING_SIZE] = NULL;
  PetscCall(PetscCalloc1(mesh->vertexCount, &gradings));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    PetscCall(InheritSpans(old, ancestry->edges[edge], edge, &plain));
  PetscCall(MeasureGradings(&plain, gradings));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (ancestry->edges[edge].parent < 0)
      PetscCall(GradeChord(edge, gradings, space));
    else
      PetscCall(InheritSpans(old, ancestry->edges[edge], edge, space));
  }
  return 0;
}

/* What needed bubbles of some degree in a cell needs about this share of it on a chord, which is shorter. */
void MatchChordsToBubbles(const Cells *old, const Ancestry *ancestry, Space *space) {
  static const double share = 2.0 / 3;
  for (PetscInt cell = 0; cell < space->mesh->cellCount; cell++) {
    const Shape shape = MeshShape(space->mesh, cell);
    const int degree = (int)(share * old->states[ancestry->cells[cell].parent].choice.bubbleDegree);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      Span *span = &space->spans[space->firstSpans[side->edge]];
      if (ancestry->edges[side->edge].parent < 0 && span->end == 1) span->degree = PetscMax(span->degree, degree);
    }
  }
}
