#include "assemble/enclosure.h"

static PetscErrorCode FindInclusions(LacunaMesh mesh, PetscInt **inclusions) {
  PetscCall(PetscMalloc1(mesh->edgeCount, inclusions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) (*inclusions)[edge] = -1;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    if (mesh->cells[cell].sideCount == 1) (*inclusions)[MeshShape(mesh, cell).sides[0].edge] = cell;
  return 0;
}

PetscErrorCode EnclosuresFind(Discretization *d) {
  LacunaMesh mesh = d->mesh;
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(PetscArrayzero(d->enclosed, mesh->edgeCount));
  if (d->purpose != FOR_SOLVING) return 0;
  PetscCall(FindInclusions(mesh, &inclusions));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int side = ShapeLoopEnd(&shape, 0); side < shape.sideCount; side++) {
      const PetscInt edge = shape.sides[side].edge;
      const EdgeTraces traces = SpaceEdge(&d->space, edge);
      if (!traces.closed || !(mesh->edges[edge].boundary || inclusions[edge] >= 0)) continue;
      if (d->pinned[EdgeEntity(mesh, edge)] ||
          IsDirichlet(EquationCondition((Equation[]){ProblemEquation(d->problem)}, &mesh->edges[edge])))
        continue;
      d->enclosed[edge] = true;
    }
  }
  return 0;
}

static double Symmetric(Dense lower, int i, int j) {
  return AT(lower, PetscMax(i, j), PetscMin(i, j));
}

/* Adds what lies behind an enclosed edge, whose functions start at `first` of the enclosure's. */
static void AddBehind(const Discretization *d, PetscInt edge, PetscInt inclusion, double scale, int first,
                      Dense matrix) {
  const EdgeTerm *term = d->terms[edge];
  Dense behind = {0};
  if (inclusion >= 0)
    behind = d->cells[inclusion].record->matrix, scale *= d->cells[inclusion].diffusion;
  else if (term && term->matrix.values)
    behind = DenseBlock(term->matrix, 2, 2, term->matrix.columns - 2, term->matrix.columns - 2);
  for (int j = 0; j < behind.columns; j++)
    for (int i = j; i < behind.rows; i++) AT(matrix, first + i, first + j) += scale * AT(behind, i, j);
}

static PetscErrorCode FactorCell(Discretization *d, PetscInt cell, int count, const PetscInt inclusions[]) {
  const Shape shape = MeshShape(d->mesh, cell);
  CellState *state = &d->cells[cell];
  Enclosure *enclosure;
  PetscCall(ArenaZeros(&d->termMemory, 1, &enclosure));
  PetscCall(ArenaTake(&d->termMemory, count, &enclosure->functions));
  PetscCall(ArenaTake(&d->termMemory, count, &enclosure->entries));
  PetscCall(ArenaTake(&d->termMemory, count, &enclosure->step));
  PetscCall(DenseZeros(&d->termMemory, count, count, &enclosure->factor));
  for (int side = 0, function = 0; side < shape.sideCount; side++) {
    const PetscInt edge = shape.sides[side].edge, *firsts = d->numbering.firsts + EdgeEntity(d->mesh, edge);
    function += d->mesh->edges[edge].ends[0] >= 0;
    if (d->enclosed[edge])
      AddBehind(d, edge, inclusions[edge], 1 / state->diffusion, enclosure->count, enclosure->factor);
    for (PetscInt entry = firsts[0]; entry < firsts[1]; entry++, function++)
      if (d->enclosed[edge])
        enclosure->functions[enclosure->count] = function, enclosure->entries[enclosure->count++] = entry;
  }
  for (int j = 0; j < count; j++)
    for (int i = j; i < count; i++)
      AT(enclosure->factor, i, j) += AT(state->record->matrix, enclosure->functions[i], enclosure->functions[j]);
  state->enclosure = enclosure;
  if (DenseCholesky(enclosure->factor)) return 0;
  const Point where = CellPosition(d->mesh, cell);
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the contrast in the cell around (%g, %g) is beyond double precision",
                    creal(where), cimag(where));
}

PetscErrorCode EnclosuresFactor(Discretization *d) {
  SCOPED PetscInt *inclusions = NULL;
  PetscCall(FindInclusions(d->mesh, &inclusions));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Shape shape = MeshShape(d->mesh, cell);
    PetscInt count = 0;
    for (int side = 1; side < shape.sideCount; side++) {
      const PetscInt *firsts = d->numbering.firsts + EdgeEntity(d->mesh, shape.sides[side].edge);
      if (d->enclosed[shape.sides[side].edge]) count += firsts[1] - firsts[0];
    }
    d->cells[cell].enclosure = NULL;
    if (count) PetscCall(FactorCell(d, cell, (int)count, inclusions));
  }
  return 0;
}

/* With the factor L of the enclosed block and their rows B, the Schur complement is A - (L^-1 B)^T (L^-1 B). */
PetscErrorCode EnclosureEliminate(const Discretization *d, PetscInt cell, Arena *arena, Dense *lower) {
  const Enclosure *enclosure = d->cells[cell].enclosure;
  const Dense matrix = *lower = d->cells[cell].record->matrix;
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

void EnclosuresRelax(const Discretization *d, const double residual[], double u[]) {
  for (const CellState *state = d->cells; state < d->cells + d->mesh->cellCount; state++) {
    const Enclosure *enclosure = state->enclosure;
    if (!enclosure) continue;
    double *x = enclosure->step;
    for (int k = 0; k < enclosure->count; k++) x[k] = residual[enclosure->entries[k]] / state->diffusion;
    DenseCholeskySolve(enclosure->factor, DenseView(enclosure->count, 1, x));
    for (int k = 0; k < enclosure->count; k++) u[enclosure->entries[k]] += x[k];
  }
}
