#include "linear/dual.h"

static PetscErrorCode DeriveEquation(const Discretization *d, DualProblem *dual) {
  PetscCall(EquationWithZeroData(d->mesh, &d->equation, &dual->equation));
  for (int label = 0; label < d->mesh->labels.count; label++)
    if (IsDirichlet(&d->equation.conditions[label])) dual->equation.conditions[label] = d->equation.conditions[label];
  dual->d = *d;
  dual->d.equation = DerivedEquationView(&dual->equation);
  return 0;
}

static PetscErrorCode RemoveSources(const Cells *cells, DualProblem *dual) {
  dual->cells = *cells;
  PetscCall(ArenaTake(&dual->memory, cells->count, &dual->cells.states));
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    CellState *state = &dual->cells.states[cell];
    *state = cells->states[cell];
    state->source = 0;
    state->fit = (SourceFit){0};
  }
  return 0;
}

static PetscErrorCode ReplaceLoads(const System *system, const double u[], DualProblem *dual) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  EdgeTerm **terms;
  PetscCall(CellVectorsCreate(system, &work));
  PetscCall(ArenaZeros(&dual->memory, system->mesh->edgeCount, &terms));
  dual->system.terms.ofEdge = terms;
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    EdgeTerm *term = system->terms.ofEdge[edge];
    if (!term || !term->matrix.values) {
      terms[edge] = term && term->series ? term : NULL;
      continue;
    }
    PetscCall(ArenaTakeBytes(&dual->memory, sizeof *term, false, &terms[edge]));
    *terms[edge] = *term;
    PetscCall(ArenaTake(&dual->memory, term->matrix.rows, &terms[edge]->load));
    (void)EdgeVectorsGather(system, edge, u, &work);
    DenseProduct(1, term->matrix, DenseView(term->matrix.columns, 1, work.g), 0,
                 DenseView(term->matrix.rows, 1, terms[edge]->load));
  }
  return 0;
}

PetscErrorCode DualProblemCreate(const System *system, const double u[], DualProblem *dual) {
  dual->system = *system;
  dual->system.d = &dual->d;
  dual->system.cells = &dual->cells;
  PetscCall(DeriveEquation(system->d, dual));
  PetscCall(RemoveSources(system->cells, dual));
  return ReplaceLoads(system, u, dual);
}

void DualProblemDestroy(DualProblem *dual) {
  SolutionDestroy(&dual->solution);
  DerivedEquationDestroy(&dual->equation);
  ArenaDestroy(&dual->memory);
}
