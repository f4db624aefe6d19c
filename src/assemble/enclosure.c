#include "assemble/enclosure.h"

#include "mesh/positions.h"

static PetscErrorCode FindInclusions(LacunaMesh mesh, PetscInt **inclusions) {
  PetscCall(PetscMalloc1(mesh->edgeCount, inclusions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) (*inclusions)[edge] = -1;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    if (mesh->cells[cell].sideCount == 1) (*inclusions)[MeshShape(mesh, cell).sides[0].edge] = cell;
  return 0;
}

PetscErrorCode EnclosuresFind(const Discretization *d, const Cells *cells, const FloatingPieces *floating,
                              Enclosures *enclosures) {
  LacunaMesh mesh = d->mesh;
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(PetscCalloc1(mesh->edgeCount, &enclosures->ofEdge));
  PetscCall(PetscCalloc1(mesh->cellCount, &enclosures->ofCell));
  if (!cells->form.condensed) return 0;
  PetscCall(FindInclusions(mesh, &inclusions));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int side = ShapeLoopEnd(&shape, 0); side < shape.sideCount; side++) {
      const PetscInt edge = shape.sides[side].edge;
      const EdgeTraces traces = SpaceEdge(&d->space, edge);
      if (!traces.closed || !(mesh->edges[edge].boundary || inclusions[edge] >= 0)) continue;
      if (floating->pinned[EdgeEntity(mesh, edge)] || IsDirichlet(EdgeCondition(d, edge))) continue;
      if (FaceCount(&d->sectors, edge) == 2 || (traces.fixed && traces.spanCount > 1)) continue;
      enclosures->ofEdge[edge] = true;
    }
  }
  return 0;
}

static double Symmetric(Dense lower, int i, int j) {
  return AT(lower, PetscMax(i, j), PetscMin(i, j));
}

/* Adds what lies behind an enclosed edge, whose functions start at `first` of the enclosure's. */
static void AddBehind(const Cells *cells, const EdgeTerm *term, PetscInt inclusion, double scale, int first,
                      Dense matrix) {
  Dense behind = {0};
  if (inclusion >= 0)
    behind = cells->states[inclusion].record->matrix, scale *= cells->states[inclusion].diffusion;
  else if (term && term->matrix.values)
    behind = DenseBlock(term->matrix, 2, 2, term->matrix.columns - 2, term->matrix.columns - 2);
  for (int j = 0; j < behind.columns; j++)
    for (int i = j; i < behind.rows; i++) AT(matrix, first + i, first + j) += scale * AT(behind, i, j);
}

static PetscErrorCode FactorCell(const Cells *cells, const EdgeTerms *terms, const Numbering *numbering, PetscInt cell,
                                 int count, const PetscInt inclusions[], Enclosures *enclosures) {
  LacunaMesh mesh = numbering->space->mesh;
  const Shape shape = MeshShape(mesh, cell);
  const CellState *state = &cells->states[cell];
  Enclosure *enclosure;
  PetscCall(ArenaZeros(&enclosures->memory, 1, &enclosure));
  PetscCall(ArenaTake(&enclosures->memory, count, &enclosure->functions));
  PetscCall(ArenaTake(&enclosures->memory, count, &enclosure->entries));
  PetscCall(ArenaTake(&enclosures->memory, count, &enclosure->step));
  PetscCall(DenseZeros(&enclosures->memory, count, count, &enclosure->factor));
  for (int side = 0, function = 0; side < shape.sideCount; side++) {
    const PetscInt edge = shape.sides[side].edge, *firsts = numbering->firsts + EdgeEntity(mesh, edge);
    function += mesh->edges[edge].ends[0] >= 0;
    if (!enclosures->ofEdge[edge]) {
      function += (int)(firsts[1] - firsts[0]) / FaceCount(numbering->sectors, edge);
      continue;
    }
    AddBehind(cells, terms->ofEdge[edge], inclusions[edge], 1 / state->diffusion, enclosure->count, enclosure->factor);
    for (PetscInt entry = firsts[0]; entry < firsts[1]; entry++)
      enclosure->functions[enclosure->count] = function++, enclosure->entries[enclosure->count++] = entry;
  }
  for (int j = 0; j < count; j++)
    for (int i = j; i < count; i++)
      AT(enclosure->factor, i, j) += AT(state->record->matrix, enclosure->functions[i], enclosure->functions[j]);
  enclosures->ofCell[cell] = enclosure;
  if (DenseCholesky(enclosure->factor)) return 0;
  const Point where = CellPosition(mesh, cell);
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the contrast in the cell around (%g, %g) is beyond double precision",
                    creal(where), cimag(where));
}

PetscErrorCode EnclosuresFactor(const Cells *cells, const EdgeTerms *terms, const Numbering *numbering,
                                Enclosures *enclosures) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(FindInclusions(mesh, &inclusions));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    PetscInt count = 0;
    for (int side = 1; side < shape.sideCount; side++) {
      const PetscInt *firsts = numbering->firsts + EdgeEntity(mesh, shape.sides[side].edge);
      if (enclosures->ofEdge[shape.sides[side].edge]) count += firsts[1] - firsts[0];
    }
    if (count) PetscCall(FactorCell(cells, terms, numbering, cell, (int)count, inclusions, enclosures));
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
  const Dense matrix = *lower = record->matrix;
  Dense coupling;
  if (!enclosure) return 0;
  PetscCall(DenseTake(arena, matrix.rows, enclosure->count, &coupling));
  for (int k = 0; k < enclosure->count; k++)
    for (int i = 0; i < matrix.rows; i++) AT(coupling, i, k) = Symmetric(matrix, i, enclosure->functions[k]);
  DenseDivideByTransposed(enclosure->factor, coupling);
  PetscCall(DenseDuplicate(arena, matrix, lower));
  DenseSubtractOuter(coupling, *lower);
  return 0;
}

void EnclosureMultiply(const Enclosure *enclosure, const Record *record, double g[], double y[]) {
  RecordMultiply(record, g, y);
  if (!enclosure) return;
  for (int k = 0; k < enclosure->count; k++) enclosure->step[k] = -y[enclosure->functions[k]];
  DenseCholeskySolve(enclosure->factor, DenseView(enclosure->count, 1, enclosure->step));
  for (int k = 0; k < enclosure->count; k++) g[enclosure->functions[k]] = enclosure->step[k];
  RecordMultiply(record, g, y);
}

void EnclosuresRelax(const Enclosures *enclosures, const Cells *cells, const double residual[], double u[]) {
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    const Enclosure *enclosure = enclosures->ofCell[cell];
    if (!enclosure) continue;
    double *x = enclosure->step;
    for (int k = 0; k < enclosure->count; k++) x[k] = residual[enclosure->entries[k]] / cells->states[cell].diffusion;
    DenseCholeskySolve(enclosure->factor, DenseView(enclosure->count, 1, x));
    for (int k = 0; k < enclosure->count; k++) u[enclosure->entries[k]] += x[k];
  }
}
