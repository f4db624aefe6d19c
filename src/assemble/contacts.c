#include "assemble/contacts.h"

/* These are conductances of a whole edge, over the diffusion beside it. A better contact than the first differs from a
 * perfect one by less than rounding. The assembled matrix needs the second to stand out from the rounding of the
 * stiffer cell, but no more than the third may disturb the softer one. */
static const double bestContact = 1e15, aboveRounding = 1e-11, negligible = 1e-4;
/* A contact is weak unless it is this many times what the matrix needs. */
static const double weakMargin = 1e3;

void ContactsDestroy(Contacts *contacts) {
  (void)PetscFree(contacts->ofEdge);
  (void)PetscFree(contacts->tight);
  ArenaDestroy(&contacts->memory);
}

/* For each edge: the diffusion of its stiffer cell, and minus that of its softer one. */
static PetscErrorCode FindDiffusions(LacunaMesh mesh, const Cells *cells, double diffusions[][2]) {
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) diffusions[edge][0] = diffusions[edge][1] = -INFINITY;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      double *own = diffusions[side->edge];
      own[0] = PetscMax(own[0], cells->states[cell].diffusion);
      own[1] = PetscMax(own[1], -cells->states[cell].diffusion);
    }
  }
  return MeshShare(mesh->edgeCopies, MPIU_REAL, 2, MPI_MAX, diffusions);
}

static PetscErrorCode BuildContacts(const Discretization *d, bool condensed, const double diffusions[][2],
                                    Contacts *contacts) {
  SCOPED_BY(ArenaDestroy) Arena scratch = {0};
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++) {
    if (FaceCount(&d->sectors, edge) == 1) continue;
    Contact *contact;
    PetscCall(ArenaZeros(&contacts->memory, 1, &contact));
    PetscCall(ArenaReset(&scratch));
    PetscCall(EdgeMassCreate(d, &scratch, &contacts->memory, edge, &contact->mass));
    const double size = contact->mass.size;
    const double stiff = diffusions[edge][0] / size, soft = -diffusions[edge][1] / size;
    const double least = condensed ? PetscMin(aboveRounding * stiff, negligible * soft) : 0;
    contact->conductance = PetscMin(1 / d->sectors.resistances[edge], bestContact * stiff);
    contact->assembled = PetscMax(contact->conductance, least);
    contact->weak = contact->conductance < weakMargin * least;
    contacts->tight[edge] = contact->conductance > stiff;
    contacts->ofEdge[edge] = contact;
  }
  return 0;
}

/* Periodic twins may differ in length by rounding, and must not choose differently. */
static PetscErrorCode AgreeOnKinds(LacunaMesh mesh, Contacts *contacts) {
  SCOPED int(*kinds)[2] = NULL;
  PetscCall(PetscCalloc1(mesh->edgeCount, &kinds));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    if (contacts->ofEdge[edge]) kinds[edge][0] = contacts->tight[edge], kinds[edge][1] = contacts->ofEdge[edge]->weak;
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 2, MPI_REPLACE, kinds));
  int anyWeak = 0;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (contacts->ofEdge[edge]) contacts->tight[edge] = kinds[edge][0], contacts->ofEdge[edge]->weak = kinds[edge][1];
    anyWeak |= kinds[edge][1];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &anyWeak, 1, MPI_INT, MPI_MAX, mesh->comm));
  contacts->anyWeak = anyWeak;
  return 0;
}

PetscErrorCode ContactsCreate(const Discretization *d, const Cells *cells, Contacts *contacts) {
  LacunaMesh mesh = d->mesh;
  SCOPED double(*diffusions)[2] = NULL;
  if (!d->sectors.resistances) return 0;
  PetscCall(PetscMalloc1(mesh->edgeCount, &diffusions));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &contacts->ofEdge));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &contacts->tight));
  PetscCall(FindDiffusions(mesh, cells, diffusions));
  PetscCall(ErrorAgree(mesh->comm, BuildContacts(d, cells->form.condensed, (const double(*)[2])diffusions, contacts)));
  return AgreeOnKinds(mesh, contacts);
}
