#include "linear/dual.h"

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

/* The system with zero data, but for its edge terms. */
static PetscErrorCode StartView(const System *system, DualProblem *dual) {
  dual->system = *system;
  dual->system.d = &dual->d;
  dual->system.cells = &dual->cells;
  PetscCall(EquationWithZeroData(system->mesh, &system->d->equation, &dual->equation));
  dual->d = *system->d;
  dual->d.equation = DerivedEquationView(&dual->equation);
  if (system->d->cellMaterials) PetscCall(ArenaTake(&dual->memory, system->mesh->cellCount, &dual->d.cellMaterials));
  for (PetscInt cell = 0; cell < system->mesh->cellCount && system->d->cellMaterials; cell++) {
    dual->d.cellMaterials[cell] = system->d->cellMaterials[cell];
    dual->d.cellMaterials[cell].source = (Datum){0};
  }
  return RemoveSources(system->cells, dual);
}

PetscErrorCode DualProblemCreate(const System *system, const double u[], DualProblem *dual) {
  const Condition *conditions = system->d->equation.conditions;
  PetscCall(StartView(system, dual));
  for (int label = 0; label < system->mesh->labels.count; label++)
    if (IsDirichlet(&conditions[label])) dual->equation.conditions[label] = conditions[label];
  return ReplaceLoads(system, u, dual);
}

PetscErrorCode ShiftedProblemCreate(const System *system, const double level[], DualProblem *shifted) {
  shifted->system = *system;
  PetscCall(ReplaceLoads(system, level, shifted));
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    EdgeTerm *term = system->terms.ofEdge[edge], **own = &shifted->system.terms.ofEdge[edge];
    if (!*own) *own = term;
    for (int row = 0; term && row < term->matrix.rows; row++) (*own)->load[row] = term->load[row] - (*own)->load[row];
  }
  return 0;
}

static PetscErrorCode ChargeConductors(const Discretization *d, int first, int stride, DualProblem *dual) {
  LacunaMesh mesh = d->mesh;
  double *charges;
  PetscCall(ArenaZeros(&dual->memory, mesh->labels.count, &charges));
  for (int label = 0, place = 0; label < mesh->labels.count; label++)
    if (d->conductors.counts[label] == 1) charges[label] = place++ % stride == first;
  PetscCall(ArenaTake(&dual->memory, CellEntity(mesh, 0), &dual->d.conductors.parts));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    ConductorPart *part = &dual->d.conductors.parts[entity];
    *part = d->conductors.parts[entity];
    part->flux =
        LeadsConductor(mesh, &d->conductors, entity) ? charges[mesh->edges[entity - mesh->vertexCount].label] : 0;
  }
  return 0;
}

PetscErrorCode DualProblemForPotentials(const System *system, int first, int stride, DualProblem *dual) {
  const Discretization *d = system->d;
  PetscCall(StartView(system, dual));
  PetscCall(ArenaTake(&dual->memory, SectorCount(&d->sectors), &dual->d.sectorStates));
  for (PetscInt sector = 0; sector < SectorCount(&d->sectors); sector++)
    dual->d.sectorStates[sector] = d->sectorStates[sector], dual->d.sectorStates[sector].value = 0;
  if (d->dirichletRange.low <= d->dirichletRange.high) dual->d.dirichletRange = (DirichletRange){0, 0};
  PetscCall(ChargeConductors(d, first, stride, dual));
  PetscCall(EdgeTermsCreate(&dual->d, &dual->terms));
  dual->system.terms = dual->terms;
  return 0;
}

void DualProblemDestroy(DualProblem *dual) {
  EdgeTermsDestroy(&dual->terms);
  SolutionDestroy(&dual->solution);
  DerivedEquationDestroy(&dual->equation);
  ArenaDestroy(&dual->memory);
}
