/* Point values. A question goes to each rank that may hold the point; a rank answers if one of its cells does; the
 * asker keeps the answer with the best claim. */
#include "result/probe.h"

#include "base/exchange.h"
#include "base/grow.h"
#include "base/phase.h"
#include "result/locator.h"
#include "result/periods.h"
#include "result/rough_field.h"

#include <float.h>

typedef struct {
  Point point, shift; /* the point asked for is point - shift */
  PetscInt index;
  PetscMPIInt asker;
} Question;

/* How well a cell holds a point. Nothing in it depends on the partition. */
typedef struct {
  enum { OUTSIDE, ON_BOUNDARY, INSIDE } place;
  Point shift;
  PetscInt cellId;
} PointClaim;

typedef struct {
  PointClaim claim;
  PetscInt index;
  double value;
  Point gradient;
} Answer;

/* A question and a local cell that may hold its point. */
typedef struct {
  PetscInt question, cell;
} Pair;

typedef LIST_OF(Question) QuestionList;
typedef LIST_OF(Answer) AnswerList;
typedef LIST_OF(PetscMPIInt) RankList;
typedef LIST_OF(Pair) PairList;

/* The pairs sorted by cell: those of cell c are starts[c] up to starts[c + 1]. */
typedef struct {
  size_t *starts;
  PetscInt *questions;
  Point *points;
} Groups;

static void GroupsDestroy(Groups *groups) {
  (void)PetscFree3(groups->starts, groups->questions, groups->points);
}

static bool IsBetter(PointClaim a, PointClaim b) {
  if (a.place != b.place) return a.place > b.place;
  if ((a.shift == 0) != (b.shift == 0)) return a.shift == 0;
  if (a.cellId != b.cellId) return a.cellId < b.cellId;
  if (creal(a.shift) != creal(b.shift)) return creal(a.shift) < creal(b.shift);
  return cimag(a.shift) < cimag(b.shift);
}

static PetscErrorCode Ask(LacunaResult result, PetscInt count, const double points[], const double values[],
                          QuestionList *questions, RankList *ranks) {
  REQUIRE(count >= 0, "cannot probe %" PetscInt_FMT " points", count);
  REQUIRE(!count || (points && values), "probing needs an array of points and one for the values");
  int rank, size;
  PetscCallMPI(MPI_Comm_rank(result->mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(result->mesh->comm, &size));
  for (PetscInt k = 0; k < count; k++) {
    const Point point = PointAt(points[2 * (size_t)k], points[2 * (size_t)k + 1]);
    if (!isfinite(Length(point))) continue;
    Point shifts[MOST_SHIFTS];
    const int shiftCount = PeriodsBetween(result->mesh, (Box){point, point}, LocatorExtent(result->locator), shifts);
    for (int s = 0; s < shiftCount; s++)
      for (int holder = 0; holder < size; holder++) {
        if (!LocatorRankIsNear(result->locator, holder, point + shifts[s])) continue;
        LIST_APPEND(questions, (Question){point + shifts[s], shifts[s], k, rank});
        LIST_APPEND(ranks, holder);
      }
  }
  return 0;
}

static PetscErrorCode GroupByCell(PetscInt cellCount, const PairList *pairs, const Question questions[],
                                  Groups *groups) {
  PetscCall(PetscCalloc3((size_t)cellCount + 2, &groups->starts, pairs->count + 1, &groups->questions, pairs->count + 1,
                         &groups->points));
  for (size_t k = 0; k < pairs->count; k++) groups->starts[pairs->items[k].cell + 2]++;
  for (PetscInt cell = 0; cell < cellCount; cell++) groups->starts[cell + 2] += groups->starts[cell + 1];
  for (size_t k = 0; k < pairs->count; k++) {
    const size_t slot = groups->starts[pairs->items[k].cell + 1]++;
    groups->questions[slot] = pairs->items[k].question;
    groups->points[slot] = questions[pairs->items[k].question].point;
  }
  return 0;
}

static PetscErrorCode FindCandidates(LacunaResult result, PetscInt count, const Question questions[], Groups *groups) {
  SCOPED PairList pairs = {0};
  for (PetscInt k = 0; k < count; k++) {
    const PetscInt *cells, found = LocatorFindCells(result->locator, questions[k].point, &cells);
    for (PetscInt c = 0; c < found; c++) LIST_APPEND(&pairs, (Pair){k, cells[c]});
  }
  return GroupByCell(result->mesh->cellCount, &pairs, questions, groups);
}

/* A point is on the boundary if the rounding of its coordinates, or of the curves, could put it there. */
static PointClaim MakeClaim(const Question *question, PetscInt cellId, double cellSize, double distance) {
  const double band = 4e-14 * cellSize + 2 * DBL_EPSILON * (Length(question->point) + Length(question->shift));
  return (PointClaim){distance > band ? INSIDE : distance >= -band ? ON_BOUNDARY : OUTSIDE, question->shift, cellId};
}

/* For each question, the best local claim, and the cell that makes it. */
static PetscErrorCode Locate(LacunaResult result, PetscInt count, const Question questions[], PointClaim claims[],
                             PetscInt holders[]) {
  LacunaMesh mesh = result->mesh;
  SCOPED_BY(GroupsDestroy) Groups groups = {0};
  SCOPED double *distances = NULL;
  PetscCall(FindCandidates(result, count, questions, &groups));
  PetscCall(PetscMalloc1(groups.starts[mesh->cellCount] + 1, &distances));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const size_t first = groups.starts[cell], last = groups.starts[cell + 1];
    if (first == last) continue;
    const Shape shape = MeshShape(mesh, cell);
    const Box box = ShapeBounds(&shape);
    PetscCall(ShapeSignedDistance(&shape, (int)(last - first), groups.points + first, distances + first));
    for (size_t k = first; k < last; k++) {
      const PetscInt q = groups.questions[k];
      const PointClaim claim = MakeClaim(&questions[q], mesh->cells[cell].id, Length(box.high - box.low), distances[k]);
      if (IsBetter(claim, claims[q])) claims[q] = claim, holders[q] = cell;
    }
  }
  return 0;
}

static PetscErrorCode Evaluate(LacunaResult result, const Groups *groups, double values[], Point gradients[]) {
  SCOPED_BY(RoughFieldDestroy) RoughField field = NULL;
  PetscCall(RoughFieldCreate(result, &field));
  for (PetscInt cell = 0; cell < result->mesh->cellCount; cell++) {
    const size_t first = groups->starts[cell], last = groups->starts[cell + 1];
    if (first == last) continue;
    PetscCall(RoughFieldSetCell(field, cell, result->options.mode, (Roughness){0, 0}));
    PetscCall(
        RoughFieldEvaluate(field, (int)(last - first), groups->points + first, values + first, gradients + first));
  }
  return 0;
}

static PetscErrorCode Reply(LacunaResult result, PetscInt count, const Question questions[], AnswerList *answers,
                            RankList *askers) {
  SCOPED PointClaim *claims = NULL;
  SCOPED PetscInt *holders = NULL;
  SCOPED PairList held = {0};
  PetscCall(PetscCalloc1(count, &claims));
  PetscCall(PetscCalloc1(count, &holders));
  PetscCall(Locate(result, count, questions, claims, holders));
  for (PetscInt k = 0; k < count; k++)
    if (claims[k].place != OUTSIDE) LIST_APPEND(&held, (Pair){k, holders[k]});
  if (!held.count) return 0;

  SCOPED_BY(GroupsDestroy) Groups groups = {0};
  SCOPED double *values = NULL;
  SCOPED Point *gradients = NULL;
  PetscCall(GroupByCell(result->mesh->cellCount, &held, questions, &groups));
  PetscCall(PetscMalloc1(held.count, &values));
  PetscCall(PetscMalloc1(held.count, &gradients));
  PetscCall(Evaluate(result, &groups, values, gradients));
  for (size_t k = 0; k < held.count; k++) {
    const Question *question = &questions[groups.questions[k]];
    const double value = values[k] - Dot(result->drifts[result->options.mode], question->shift);
    LIST_APPEND(answers, (Answer){claims[groups.questions[k]], question->index, value, gradients[k]});
    LIST_APPEND(askers, question->asker);
  }
  return 0;
}

static PetscErrorCode KeepBest(PetscInt answerCount, const Answer answers[], PetscInt count, double values[],
                               double gradients[]) {
  SCOPED const Answer **best = NULL;
  PetscCall(PetscCalloc1(count, &best));
  for (const Answer *answer = answers; answer != answers + answerCount; answer++)
    if (!best[answer->index] || IsBetter(answer->claim, best[answer->index]->claim)) best[answer->index] = answer;
  for (size_t k = 0; k < (size_t)count; k++) {
    values[k] = best[k] ? best[k]->value : NAN;
    if (!gradients) continue;
    gradients[2 * k] = best[k] ? creal(best[k]->gradient) : NAN;
    gradients[2 * k + 1] = best[k] ? cimag(best[k]->gradient) : NAN;
  }
  return 0;
}

static PetscErrorCode WarnOfMisses(MPI_Comm comm, PetscInt count, const double points[], const double values[]) {
  int rank, size, firstRank;
  long long misses = 0;
  double first[2] = {0, 0};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  for (size_t k = 0; k < (size_t)count; k++)
    if (isnan(values[k]) && !misses++) memcpy(first, points + 2 * k, sizeof first);
  const int candidate = misses ? rank : size;
  PetscCallMPI(MPI_Allreduce(&candidate, &firstRank, 1, MPI_INT, MPI_MIN, comm));
  if (firstRank == size) return 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &misses, 1, MPI_LONG_LONG, MPI_SUM, comm));
  PetscCallMPI(MPI_Bcast(first, 2, MPI_DOUBLE, firstRank, comm));
  if (misses == 1)
    Notify(comm, LACUNA_WARNING, "the probe at (%.15g, %.15g) is outside the domain or in a hole, and has no value",
           first[0], first[1]);
  else
    Notify(comm, LACUNA_WARNING,
           "%lld probes are outside the domain or in a hole, and have no value; the first is at (%.15g, %.15g)", misses,
           first[0], first[1]);
  return 0;
}

PetscErrorCode ResultProbe(LacunaResult result, PetscInt count, const double points[], double u[], double gradient[]) {
  IN_PHASE(PHASE_OUTPUT);
  MPI_Comm comm = result->mesh->comm;
  if (!result->locator) PetscCall(LocatorCreate(result->mesh, &result->locator));

  SCOPED QuestionList asked = {0};
  SCOPED RankList holders = {0}, askers = {0};
  SCOPED AnswerList given = {0};
  SCOPED Question *questions = NULL;
  SCOPED Answer *answers = NULL;
  PetscInt questionCount, answerCount;
  PetscCall(ErrorAgree(comm, Ask(result, count, points, u, &asked, &holders)));
  PetscCall(ExchangeItems(comm, sizeof(Question), (PetscInt)asked.count, holders.items, asked.items, &questionCount,
                          &questions));
  PetscCall(ErrorAgree(comm, Reply(result, questionCount, questions, &given, &askers)));
  PetscCall(
      ExchangeItems(comm, sizeof(Answer), (PetscInt)given.count, askers.items, given.items, &answerCount, &answers));
  return ErrorAgree(comm, KeepBest(answerCount, answers, count, u, gradient));
}

PetscErrorCode LacunaResultProbe(LacunaResult result, PetscInt count, const double points[], double u[],
                                 double gradient[]) {
  PUBLIC_ENTRY;
  REQUIRE(result, "there is no result to probe");
  PetscCall(ResultProbe(result, count, points, u, gradient));
  return WarnOfMisses(result->mesh->comm, count, points, u);
}
