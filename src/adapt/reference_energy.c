#include "adapt/reference_energy.h"

#include "assemble/span_rule.h"

#include <float.h>

/* A variation of u with less than this share of its energy is lost in the rounding of fitted data, and one with less
 * than its square in that of u itself. */
static const double leastVariation = 1e-12;
/* A step of height J adds J^2 / angle to the energy for each e-fold of the spans towards it, of which there are at most
 * this many. The tolerance is relative to the rest. */
static const double stepEfolds = 35;

/* The solution is constant if all data call for the same value: f / c, the Dirichlet values and the ambient values. */
typedef struct {
  double high, minusLow;
} CalledValues;

static void CallFor(CalledValues *called, double value) {
  called->high = fmax(called->high, value), called->minusLow = fmax(called->minusLow, -value);
}

/* Whether they differ by more than their rounding. */
static bool Differ(CalledValues called) {
  enum { ULPS = 64 };
  return called.high + called.minusLow > ULPS * DBL_EPSILON * fmax(fabs(called.minusLow), fabs(called.high));
}

static bool EquilibriumVaries(const Material *material) {
  return DatumVaries(&material->varyingReaction) || DatumVaries(&material->source);
}

/* Takes the data that are numbers. Tells whether those are all. */
static bool CallForNumbers(const Discretization *d, CalledValues *called) {
  bool unknown = false;
  *called = (CalledValues){d->dirichletRange.high, -d->dirichletRange.low};
  for (const Material *material = d->equation.materials; material < d->equation.materials + d->mesh->regions.count;
       material++) {
    unknown |= EquilibriumVaries(material) || (material->reaction == 0 && material->source.value != 0);
    if (!EquilibriumVaries(material) && material->reaction != 0)
      CallFor(called, material->source.value / material->reaction);
  }
  for (const Condition *condition = d->equation.conditions; condition < d->equation.conditions + d->mesh->labels.count;
       condition++) {
    const bool robin = condition->kind == CONDITION_ROBIN;
    unknown |= robin ? DatumVaries(&condition->ambient) : !IsDirichlet(condition) && !DatumIsZero(&condition->value);
    if (robin && !DatumVaries(&condition->ambient)) CallFor(called, condition->ambient.value);
  }
  return !unknown && called->high >= -called->minusLow;
}

/* Where nothing takes up a load, no constant will do. */
static void CallForNone(CalledValues *called) {
  CallFor(called, -1), CallFor(called, 1);
}

static PetscErrorCode SampleCell(const System *system, Arena *arena, PetscInt cell, CalledValues *called) {
  const Material *material = CellMaterial(system->d, cell);
  SCOPED_BY(SamplesDestroy) Samples source = {0};
  double *reactions;
  if (!EquilibriumVaries(material) && material->reaction != 0)
    CallFor(called, material->source.value / material->reaction);
  if (!EquilibriumVaries(material) && (material->reaction != 0 || material->source.value == 0)) return 0;
  const Datum reaction =
      DatumVaries(&material->varyingReaction) ? material->varyingReaction : (Datum){.value = material->reaction};
  PetscCall(ArenaReset(arena));
  PetscCall(SourceSample(arena, system->d, cell, SystemCell(system, cell)->choice.bubbleDegree, &source));
  PetscCall(ArenaTake(arena, source.rule.count, &reactions));
  PetscCall(DatumEvaluate(&reaction, system->mesh, source.rule.count, source.rule.points, reactions));
  for (int i = 0; i < source.rule.count; i++) {
    if (reactions[i] >= DBL_MIN) CallFor(called, source.values[i] / reactions[i]);
    if (reactions[i] == 0 && fabs(source.values[i]) >= DBL_MIN) CallForNone(called);
  }
  return 0;
}

static PetscErrorCode SampleEdge(const System *system, Arena *arena, PetscInt edge, CalledValues *called) {
  const Condition *condition = EdgeCondition(system->d, edge);
  const EdgeTerm *term = system->terms.ofEdge[edge];
  const bool loaded = term && term->load, robin = loaded && term->matrix.values;
  if (loaded && !robin && term->size > 0) CallForNone(called);
  if (!robin && !IsDirichlet(condition)) return 0;
  const Datum *datum = robin ? &condition->ambient : &condition->value;
  for (int span = 0; span < SpaceEdge(&system->d->space, edge).spanCount; span++) {
    SpanRule rule;
    double *values, *transfers = NULL;
    PetscCall(ArenaReset(arena));
    PetscCall(SpanRuleForFit(arena, &system->d->space, edge, span, true, &rule));
    PetscCall(ArenaTake(arena, rule.count, &values));
    PetscCall(DatumEvaluateOnEdge(datum, system->mesh, edge, rule.count, rule.points, values));
    if (robin) {
      PetscCall(ArenaTake(arena, rule.count, &transfers));
      PetscCall(DatumEvaluateOnEdge(&condition->value, system->mesh, edge, rule.count, rule.points, transfers));
    }
    for (int i = 0; i < rule.count; i++)
      if (!robin || transfers[i] != 0) CallFor(called, values[i]);
  }
  return 0;
}

static PetscErrorCode SamplePieces(const System *system, const FloatingPieces *pieces, CalledValues ofPiece[]) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int piece = 0; piece < pieces->count; piece++) ofPiece[piece] = (CalledValues){-INFINITY, -INFINITY};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const Shape shape = MeshShape(system->mesh, cell);
    CalledValues *called = &ofPiece[pieces->ofEntity[CellEntity(system->mesh, cell)]];
    PetscCall(SampleCell(system, &arena, cell, called));
    for (int side = 0; side < shape.sideCount; side++)
      PetscCall(SampleEdge(system, &arena, shape.sides[side].edge, called));
  }
  return 0;
}

/* Separate pieces may each be constant, at different values. */
static PetscErrorCode FindVaryingPiece(const System *system, int *varies) {
  SCOPED_BY(FloatingPiecesDestroy) FloatingPieces pieces = {0};
  SCOPED CalledValues *ofPiece = NULL;
  PetscCall(AllPiecesFind(system->d, system->cells, &system->terms, &pieces));
  PetscCall(PetscMalloc1(pieces.count, &ofPiece));
  PetscCall(ErrorAgree(system->mesh->comm, SamplePieces(system, &pieces, ofPiece)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, ofPiece, 2 * pieces.count, MPI_DOUBLE, MPI_MAX, system->mesh->comm));
  *varies = 0;
  for (int piece = 0; piece < pieces.count; piece++) *varies |= Differ(ofPiece[piece]);
  return 0;
}

/* Whether u jumps across a contact by far more than its rounding. Then it has energy, however little. */
static PetscErrorCode FindJump(const System *system, const double u[], int *jumps) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(system, &work));
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    if (!ContactAt(&system->contacts, edge)) continue;
    double size = 0, jump = 0;
    for (int i = 0, count = JumpVectorsGather(system, edge, u, &work); i < count; i++)
      if (work.entries[i] >= 0) size = fmax(size, fabs(u[work.entries[i]])), jump = fmax(jump, fabs(work.g[i]));
    *jumps |= jump > leastVariation * size;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, jumps, 1, MPI_INT, MPI_MAX, system->mesh->comm));
  return 0;
}

PetscErrorCode ReferenceEnergy(const System *system, const Solution *solution, double variation, double *reference) {
  static const double aboveUnderflow = 1e-280;
  const Totals *totals = &solution->totals;
  if (system->cells->form.mass) {
    *reference = PetscMax(solution->eigenvalue, EigenvalueScale(system->d));
    return 0;
  }
  CalledValues called;
  const bool known = CallForNumbers(system->d, &called);
  int varies = Differ(called), jumps = 0;
  bool faint = totals->energy <= (totals->loads > 0 ? 0 : totals->noise);
  const bool lost = faint && totals->energy > 0, level = variation < leastVariation * totals->energy;
  if (varies ? lost : !known && (lost || level)) PetscCall(FindVaryingPiece(system, &varies));
  faint &= !(lost && varies);
  if (faint && totals->energy > 0 && system->contacts.anyWeak) PetscCall(FindJump(system, solution->u, &jumps));
  const double least = varies ? leastVariation * leastVariation : leastVariation;
  *reference = faint && !jumps ? totals->noise / DBL_EPSILON + aboveUnderflow
               : known && !varies
                   ? totals->energy
                   : PetscMax(variation, least * totals->energy) / (system->d->hasSteps ? stepEfolds : 1);
  return 0;
}
