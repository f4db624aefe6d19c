#include "assemble/system.h"

#include "assemble/cutting.h"
#include "base/phase.h"

PetscErrorCode SystemCreate(Assembly *assembly, System *system) {
  IN_PHASE(PHASE_ASSEMBLE);
  const Discretization *d = &assembly->d;
  const Cells *cells = &assembly->cells;
  SCOPED int *bubbleCounts = NULL;
  PetscCall(AssemblyBuildCells(assembly));
  LacunaMesh mesh = d->mesh;
  *system = (System){.mesh = mesh, .d = d, .cells = cells};
  PetscCall(ErrorAgree(mesh->comm, EdgeTermsCreate(d, &system->terms)));
  if (cells->form.condensed) PetscCall(FloatingPiecesFind(d, cells, &system->terms, &system->floating));
  PetscCall(PetscMalloc1(mesh->cellCount, &bubbleCounts));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Record *record = cells->states[cell].record;
    bubbleCounts[cell] = record->condensed ? 0 : record->laplacian.columns;
    system->largestRecord = PetscMax(system->largestRecord, record->size);
  }
  PetscCall(EnclosuresFind(d, cells, &system->floating, &system->enclosures));
  PetscCall(ContactsCreate(d, cells, &system->contacts));
  const NumberingChoices choices = {bubbleCounts, system->enclosures.ofEdge, system->floating.pinned,
                                    system->contacts.tight};
  PetscCall(NumberingCreate(d, &choices, &system->numbering));
  return ErrorAgree(
      mesh->comm, EnclosuresFactor(cells, &system->terms, &system->contacts, &system->numbering, &system->enclosures));
}

void SystemDestroy(System *system) {
  NumberingDestroy(&system->numbering);
  EnclosuresDestroy(&system->enclosures);
  FloatingPiecesDestroy(&system->floating);
  ContactsDestroy(&system->contacts);
  EdgeTermsDestroy(&system->terms);
  *system = (System){0};
}

/* A record's header says where its parts are, so it is fetched a cell earlier. */
void SystemFetchNext(const System *system, PetscInt cell, unsigned parts) {
  if (cell + 2 >= system->mesh->cellCount) return;
  const Record *later = SystemCell(system, cell + 2)->record, *next = SystemCell(system, cell + 1)->record;
  FetchAhead(later, later + 1);
  if (next != SystemCell(system, cell)->record) RecordFetch(next, parts);
}

CentredCell CellCentre(const System *system, PetscInt cell, double g[]) {
  const CellState *state = SystemCell(system, cell);
  const double level = RecordCentre(state->record, g);
  if (!state->uniformReaction) return (CentredCell){level, state->source};
  return (CentredCell){0, state->source - state->uniformReaction * level};
}

PetscErrorCode SystemDimension(const System *system, PetscInt64 *dimension) {
  const Discretization *d = system->d;
  LacunaMesh mesh = d->mesh;
  *dimension = 0;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    if (mesh->vertices[vertex].master) *dimension += NumberingCoarseCount(&system->numbering, vertex);
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    EdgeTraces traces = SpaceEdge(&d->space, edge);
    traces.fixed &= IsAdaptive(d);
    traces.mirror = false;
    if (mesh->edges[edge].master) *dimension += (PetscInt64)FaceCount(&d->sectors, edge) * TracesCount(&traces);
  }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    const int degree = IsAdaptive(d) ? state->choice.bubbleDegree : d->accuracy.degree;
    *dimension += degree ? degree * (degree - 1) / 2 : state->source != 0;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, dimension, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  return 0;
}
