#include "assemble/enclosure.h"

#include "mesh/inclusions.h"
#include "mesh/positions.h"

PetscErrorCode EnclosuresFind(const Discretization *d, const Cells *cells, const FloatingPieces *floating,
                              Enclosures *enclosures) {
  LacunaMesh mesh = d->mesh;
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(PetscCalloc1(mesh->edgeCount, &enclosures->ofEdge));
  PetscCall(PetscCalloc1(mesh->cellCount, &enclosures->ofCell));
  if (!cells->form.condensed) return 0;
  PetscCall(MeshFindInclusions(mesh, &inclusions));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int side = ShapeLoopEnd(&shape, 0); side < shape.sideCount; side++) {
      const PetscInt edge = shape.sides[side].edge;
      const EdgeTraces traces = SpaceEdge(&d->space, edge);
      if (!traces.closed || !(mesh->edges[edge].boundary || inclusions[edge] >= 0)) continue;
      if (floating->pinned[EdgeEntity(mesh, edge)] || IsDirichlet(EdgeCondition(d, edge))) continue;
      /* The joints of a conductor share an unknown, which only the numbering knows. */
      if (traces.fixed && traces.spanCount > 1) continue;
      enclosures->ofEdge[edge] = true;
    }
  }
  return 0;
}

static double Symmetric(Dense lower, int i, int j) {
  return AT(lower, PetscMax(i, j), PetscMin(i, j));
}

/* What the enclosures are made from. */
typedef struct {
  const Cells *cells;
  const EdgeTerms *terms;
  const Contacts *contacts;
  const Numbering *numbering;
  PetscInt *inclusions;
  Arena scratch, *memory;
} EnclosureWork;

static void EnclosureWorkDestroy(EnclosureWork *work) {
  (void)PetscFree(work->inclusions);
  ArenaDestroy(&work->scratch);
}

static PetscErrorCode Factor(const EnclosureWork *work, PetscInt cell, Dense matrix) {
  if (DenseCholesky(matrix)) return 0;
  const Point where = CellPosition(work->numbering->space->mesh, cell);
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the contrast in the cell around (%g, %g) is beyond double precision",
                    creal(where), cimag(where));
}

/* The inclusion and its contact in series have the matrix B (B + H)^-1 H, in which nothing cancels. Here it is over
 * the inclusion's diffusion, like that of its record. */
static PetscErrorCode EliminateInner(EnclosureWork *work, Side outer, Enclosure *enclosure, Dense *series) {
  const PetscInt edge = outer.edge;
  const Contact *contact = ContactAt(work->contacts, edge);
  const CellState *inclusion = &work->cells->states[work->inclusions[edge]];
  const int n = inclusion->record->size;
  EnclosedContact *inner;
  Dense own;
  PetscCall(ArenaTake(work->memory, 1, &inner));
  *inner = (EnclosedContact){.first = enclosure->count,
                             .entry = work->numbering->firsts[EdgeEntity(work->numbering->space->mesh, edge)] +
                                      !outer.reversed,
                             .next = enclosure->contacts};
  enclosure->contacts = inner;
  PetscCall(DenseTake(work->memory, n, n, &inner->factor));
  PetscCall(DenseTake(work->memory, n, n, &inner->response));
  PetscCall(DenseTake(work->memory, n, 1, &inner->step));
  PetscCall(ArenaReset(&work->scratch));
  PetscCall(DenseTake(&work->scratch, n, n, &own));
  PetscCall(DenseTake(&work->scratch, n, n, series));
  RecordUnpack(inclusion->record, own);
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) {
      AT(own, i, j) = Symmetric(own, i, j);
      AT(inner->response, i, j) = contact->assembled * AT(contact->mass.matrix, 2 + i, 2 + j);
      AT(inner->factor, i, j) = inclusion->diffusion * AT(own, i, j) + AT(inner->response, i, j);
    }
  PetscCall(Factor(work, work->inclusions[edge], inner->factor));
  DenseCholeskySolve(inner->factor, inner->response);
  DenseProduct(1, own, inner->response, 0, *series);
  return 0;
}

/* Adds what lies behind an enclosed edge, whose functions are the next of the enclosure's. */
static PetscErrorCode AddBehind(EnclosureWork *work, Side side, double scale, Enclosure *enclosure) {
  const EdgeTerm *term = work->terms->ofEdge[side.edge];
  const PetscInt inclusion = work->inclusions[side.edge];
  const int first = enclosure->count;
  Dense behind = {0};
  if (inclusion >= 0) scale *= work->cells->states[inclusion].diffusion;
  if (ContactAt(work->contacts, side.edge))
    PetscCall(EliminateInner(work, side, enclosure, &behind));
  else if (inclusion >= 0) {
    PetscCall(ArenaReset(&work->scratch));
    PetscCall(EnclosureEliminate(NULL, work->cells->states[inclusion].record, &work->scratch, &behind));
  } else if (term && term->matrix.values)
    behind = DenseBlock(term->matrix, 2, 2, term->matrix.columns - 2, term->matrix.columns - 2);
  for (int j = 0; j < behind.columns; j++)
    for (int i = j; i < behind.rows; i++) AT(enclosure->factor, first + i, first + j) += scale * AT(behind, i, j);
  return 0;
}

/* On one face. */
static int CountFunctions(const Numbering *numbering, PetscInt edge) {
  const PetscInt *firsts = numbering->firsts + EdgeEntity(numbering->space->mesh, edge);
  return (int)(firsts[1] - firsts[0]) / FaceCount(numbering->sectors, edge);
}

static PetscErrorCode FactorCell(EnclosureWork *work, PetscInt cell, int count, Enclosures *enclosures) {
  const Numbering *numbering = work->numbering;
  LacunaMesh mesh = numbering->space->mesh;
  const Shape shape = MeshShape(mesh, cell);
  const CellState *state = &work->cells->states[cell];
  Enclosure *enclosure;
  PetscCall(ArenaZeros(work->memory, 1, &enclosure));
  PetscCall(ArenaTake(work->memory, count, &enclosure->functions));
  PetscCall(ArenaTake(work->memory, count, &enclosure->entries));
  PetscCall(ArenaTake(work->memory, count, &enclosure->step));
  PetscCall(DenseZeros(work->memory, count, count, &enclosure->factor));
  int function = 0;
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const PetscInt *firsts = numbering->firsts + EdgeEntity(mesh, side->edge);
    if (!enclosures->ofEdge[side->edge]) {
      function += (mesh->edges[side->edge].ends[0] >= 0) + CountFunctions(numbering, side->edge);
      continue;
    }
    PetscCall(AddBehind(work, *side, 1 / state->diffusion, enclosure));
    for (PetscInt entry = firsts[0] + SideFace(numbering->sectors, *side); entry < firsts[1];
         entry += FaceCount(numbering->sectors, side->edge))
      enclosure->functions[enclosure->count] = function++, enclosure->entries[enclosure->count++] = entry;
  }
  for (int j = 0; j < count; j++)
    for (int i = j; i < count; i++)
      AT(enclosure->factor, i, j) += RecordColumn(state->record, enclosure->functions[j])[enclosure->functions[i]];
  enclosures->ofCell[cell] = enclosure;
  return Factor(work, cell, enclosure->factor);
}

PetscErrorCode EnclosuresFactor(const Cells *cells, const EdgeTerms *terms, const Contacts *contacts,
                                const Numbering *numbering, Enclosures *enclosures) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED_BY(EnclosureWorkDestroy)
  EnclosureWork work = {cells, terms, contacts, numbering, .memory = &enclosures->memory};
  PetscCall(MeshFindInclusions(mesh, &work.inclusions));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    int count = 0;
    for (int side = 1; side < shape.sideCount; side++)
      if (enclosures->ofEdge[shape.sides[side].edge]) count += CountFunctions(numbering, shape.sides[side].edge);
    if (count) PetscCall(FactorCell(&work, cell, count, enclosures));
  }
  return 0;
}

void EnclosuresDestroy(Enclosures *enclosures) {
  (void)PetscFree(enclosures->ofEdge);
  (void)PetscFree(enclosures->ofCell);
  ArenaDestroy(&enclosures->memory);
}

/* With the factor L of the enclosed block and their rows B, the Schur complement is A - (L^-1 B)^T (L^-1 B). */
PetscErrorCode EnclosureEliminate(const Enclosure *enclosure, const Record *record, Arena *arena, Dense *lower) {
  Dense coupling, correction;
  int *kept, count = 0;
  PetscCall(DenseTake(arena, record->size, record->size, lower));
  RecordUnpack(record, *lower);
  if (!enclosure) return 0;
  PetscCall(ArenaTake(arena, record->size, &kept));
  for (int i = 0; i < record->size; i++)
    if (i - count == enclosure->count || enclosure->functions[i - count] != i) kept[count++] = i;
  PetscCall(DenseTake(arena, count, enclosure->count, &coupling));
  PetscCall(DenseZeros(arena, count, count, &correction));
  for (int k = 0; k < enclosure->count; k++)
    for (int i = 0; i < count; i++) AT(coupling, i, k) = Symmetric(*lower, kept[i], enclosure->functions[k]);
  if (!count) return 0;
  DenseDivideByTransposed(enclosure->factor, coupling);
  DenseSubtractOuter(coupling, correction);
  for (int j = 0; j < count; j++)
    for (int i = j; i < count; i++) AT(*lower, kept[i], kept[j]) += AT(correction, i, j);
  return 0;
}

void EnclosuresRelax(const Enclosures *enclosures, const Cells *cells, const double residual[], double u[]) {
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    const Enclosure *enclosure = enclosures->ofCell[cell];
    if (!enclosure) continue;
    const Dense x = DenseView(enclosure->count, 1, enclosure->step);
    for (int k = 0; k < x.rows; k++) x.values[k] = residual[enclosure->entries[k]];
    for (const EnclosedContact *inner = enclosure->contacts; inner; inner = inner->next) {
      for (int k = 0; k < inner->step.rows; k++) inner->step.values[k] = residual[inner->entry + 2 * k];
      DenseInnerProducts(1, inner->response, inner->step, 1, DenseRows(x, inner->first, inner->step.rows));
    }
    for (int k = 0; k < x.rows; k++) x.values[k] /= cells->states[cell].diffusion;
    DenseCholeskySolve(enclosure->factor, x);
    for (int k = 0; k < x.rows; k++) u[enclosure->entries[k]] += x.values[k];
    for (const EnclosedContact *inner = enclosure->contacts; inner; inner = inner->next) {
      DenseCholeskySolve(inner->factor, inner->step);
      DenseProduct(1, inner->response, DenseRows(x, inner->first, inner->step.rows), 1, inner->step);
      for (int k = 0; k < inner->step.rows; k++) u[inner->entry + 2 * k] += inner->step.values[k];
    }
  }
}
