#include "space/discretization.h"

static bool IsFixed(const Discretization *d, PetscInt edge) {
  const Condition *condition = EdgeCondition(d, edge);
  const PetscInt *ends = d->mesh->edges[edge].ends;
  if (IsConductor(condition)) return true;
  if (!IsDirichlet(condition) || DatumVaries(&condition->value)) return false;
  return ends[0] < 0 || !(d->vertices[ends[0]].step || d->vertices[ends[1]].step);
}

static PetscErrorCode TakeTypicalValues(Discretization *d) {
  LacunaMesh mesh = d->mesh;
  bool varies = false;
  for (int region = 0; region < mesh->regions.count; region++) varies |= MaterialVaries(&d->equation.materials[region]);
  if (varies) PetscCall(PetscMalloc1(mesh->cellCount, &d->cellMaterials));
  d->leastDiffusion = INFINITY;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    if (varies)
      PetscCall(MaterialOnCell(&d->equation.materials[mesh->cells[cell].region], mesh, cell, &d->cellMaterials[cell]));
    const Material *material = CellMaterial(d, cell);
    d->leastDiffusion = PetscMin(d->leastDiffusion, MeanDiffusion(material->diffusion));
    if (material->reaction > 0) d->meanReaction += material->reaction * ShapeArea(&shape) / mesh->area;
  }
  return 0;
}

/* The energy within r of such a step grows like r, as at a crack. */
static void MarkStepsOnAxis(Discretization *d) {
  for (PetscInt index = 0; index < d->mesh->vertexCount && d->equation.axisymmetric; index++) {
    VertexState *vertex = &d->vertices[index];
    vertex->onAxis = PointIsOnAxis(d->mesh, d->mesh->vertices[index].position);
    if (vertex->onAxis && vertex->step) vertex->exponent = PetscMin(vertex->exponent, 0.5F);
  }
}

PetscErrorCode DiscretizationCreate(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy,
                                    Discretization *d) {
  *d = (Discretization){.mesh = MeshReference(mesh), .equation = *equation, .accuracy = *accuracy, .space.mesh = mesh};
  PetscCall(PetscMalloc1(mesh->vertexCount, &d->vertices));
  PetscCall(PetscMalloc1(mesh->edgeCount, &d->fixedEdges));
  PetscCall(ErrorAgree(mesh->comm, TakeTypicalValues(d)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &d->leastDiffusion, 1, MPI_DOUBLE, MPI_MIN, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &d->meanReaction, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscCall(SectorsCreate(mesh, equation, &d->sectors));
  PetscCall(VerticesAnalyse(mesh, equation, d->vertices, &d->dirichletRange));
  d->sectorStates = d->vertices;
  if (d->sectors.resistances) {
    PetscCall(PetscMalloc1(SectorCount(&d->sectors), &d->sectorStates));
    PetscCall(VerticesAnalyseSectors(&d->sectors, equation, d->sectorStates, d->vertices));
  }
  PetscCall(ConductorsFind(mesh, equation, d->vertices, &d->conductors));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) d->fixedEdges[edge] = IsFixed(d, edge);
  d->space.fixed = d->fixedEdges;
  MarkStepsOnAxis(d);
  return VerticesFindStep(mesh, d->vertices, &d->hasSteps, &d->firstStep);
}

void DiscretizationDestroy(Discretization *d) {
  SpaceDestroy(&d->space);
  ConductorsDestroy(&d->conductors);
  SectorsDestroy(&d->sectors);
  if (d->sectorStates != d->vertices) (void)PetscFree(d->sectorStates);
  d->sectorStates = NULL;
  (void)PetscFree(d->vertices);
  (void)PetscFree(d->fixedEdges);
  (void)PetscFree(d->transmissions);
  (void)PetscFree(d->cellMaterials);
  (void)LacunaMeshDestroy(&d->mesh);
}

double EigenvalueScale(const Discretization *d) {
  const Point diagonal = d->mesh->box.high - d->mesh->box.low;
  return d->leastDiffusion / Dot(diagonal, diagonal);
}
