#include "result/flux.h"

PetscErrorCode PotentialsReport(const System *system, const Solution *solution, Numbers *numbers) {
  LacunaMesh mesh = system->mesh;
  const Conductors *conductors = &system->d->conductors;
  SCOPED double *potentials = NULL;
  if (!conductors->parts) return 0;
  PetscCall(PetscCalloc1(mesh->labels.count, &potentials));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (!LeadsConductor(mesh, conductors, EdgeEntity(mesh, edge))) continue;
    const PetscInt sector = SectorAtEnd(&system->d->sectors, edge, 0, 0);
    potentials[mesh->edges[edge].label] =
        solution->u[sector < 0 ? system->numbering.firsts[EdgeEntity(mesh, edge)] : sector];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, potentials, mesh->labels.count, MPI_DOUBLE, MPI_SUM, mesh->comm));
  bool any = false;
  for (int label = 0; label < mesh->labels.count; label++) {
    any |= conductors->counts[label] == 1;
    if (conductors->counts[label] != 1) potentials[label] = NAN;
  }
  return any ? NumbersSet(numbers, QUANTITY_POTENTIAL, mesh->labels.count, potentials) : 0;
}
