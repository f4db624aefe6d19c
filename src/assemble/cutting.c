#include "assemble/cutting.h"

#include "assemble/inherit_spans.h"
#include "base/phase.h"
#include "mesh/move.h"
#include "problem/steps.h"

static PetscErrorCode Cut(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy,
                          const CutRequest requests[], LacunaMesh *cut, Ancestry *ancestry) {
  IN_PHASE(PHASE_MESH);
  SCOPED double(*diffusions)[3] = NULL;
  PetscCall(EquationListDiffusions(mesh, equation, &diffusions));
  return MeshCut(
      mesh,
      &(CutOptions){.diffusions = (const double(*)[3])diffusions, .requests = requests, .variant = accuracy->variant},
      cut, ancestry);
}

PetscErrorCode MeshForTolerance(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy,
                                LacunaMesh *prepared) {
  SCOPED_BY(MeshRelease) LacunaMesh split = NULL;
  PetscCall(MeshSplitAtSteps(mesh, equation, &split));
  return Cut(split, equation, accuracy, NULL, prepared, NULL);
}

/* The pieces of a cell choose their nodes and bubbles afresh. */
static CellState InheritState(Cells *old, CellOrigin origin, bool wasCut, bool requested) {
  CellState *parent = &old->states[origin.parent];
  CellState state = {.choice = parent->choice};
  if (origin.unchanged) state = *parent, parent->record = NULL;
  if (wasCut)
    state.choice = (CellChoice){.hardCuts = state.choice.hardCuts,
                                .parentDegree = parent->coefficients.varies ? state.choice.bubbleDegree : 0};
  state.choice.suspect = parent->choice.suspect || parent->fit.rough;
  state.choice.whole |= requested && !wasCut;
  return state;
}

static void InheritCells(Cells *old, const Ancestry *ancestry, const CutRequest requests[], Cells *cells) {
  const CellOrigin *origins = ancestry->cells;
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    const PetscInt parent = origins[cell].parent;
    const bool wasCut = (cell > 0 && origins[cell - 1].parent == parent) ||
                        (cell + 1 < cells->count && origins[cell + 1].parent == parent);
    cells->states[cell] = InheritState(old, origins[cell], wasCut, requests[parent].shrink > 0);
  }
  for (PetscInt cell = 0; cell < old->count; cell++) CellsDrop(old, cell);
  cells->records = old->records, old->records = (RecordStore){0};
  cells->fitMemory = old->fitMemory, old->fitMemory = (Arena){0};
}

/* A cell that the cuts left alone still changes if its circle becomes a mirror, or ceases to be one. */
static void DropChangedMirrors(const Space *old, const Ancestry *ancestry, Assembly *next) {
  for (PetscInt cell = 0; cell < next->cells.count; cell++) {
    const Shape now = MeshShape(next->d.mesh, cell), before = MeshShape(old->mesh, ancestry->cells[cell].parent);
    if (SpaceEdge(&next->d.space, now.sides[now.sideCount - 1].edge).mirror !=
        SpaceEdge(old, before.sides[before.sideCount - 1].edge).mirror)
      CellsDrop(&next->cells, cell);
  }
}

PetscErrorCode AssemblyCut(Assembly *assembly, const CutRequest requests[]) {
  const Discretization *d = &assembly->d;
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED_BY(AncestryDestroy) Ancestry ancestry = {0};
  SCOPED_BY(AssemblyDestroy) Assembly next = {0};
  PetscCall(Cut(d->mesh, &d->equation, &d->accuracy, requests, &mesh, &ancestry));
  if (mesh == d->mesh) {
    for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
      assembly->cells.states[cell].choice.whole |= requests[cell].shrink > 0;
    return 0;
  }
  PetscCall(AssemblyStartNext(assembly, mesh, &next));
  PetscCall(InheritSpace(&d->space, &ancestry, &next.d.space));
  PetscCall(DiscretizationChooseSpans(&next.d));
  MatchChordsToBubbles(&assembly->cells, &ancestry, &next.d.space);
  InheritCells(&assembly->cells, &ancestry, requests, &next.cells);
  DropChangedMirrors(&d->space, &ancestry, &next);
  AssemblySwap(assembly, &next);
  return 0;
}

PetscErrorCode AssemblyBuildCells(Assembly *assembly) {
  for (;;) {
    LacunaMesh mesh = assembly->d.mesh;
    SCOPED CutRequest *requests = NULL;
    int any = 0;
    PetscCall(ErrorAgree(mesh->comm, CellsBuild(&assembly->d, &assembly->cells)));
    if (!IsAdaptive(&assembly->d)) return 0;
    PetscCall(PetscCalloc1(mesh->cellCount + 1, &requests));
    for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
      CellState *state = &assembly->cells.states[cell];
      if (state->record) continue;
      requests[cell].shrink = any = 1;
      state->choice.hardCuts++;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
    if (!any) return 0;
    PetscCall(AssemblyCut(assembly, requests));
    PetscCall(AssemblyRebalance(assembly));
  }
}
