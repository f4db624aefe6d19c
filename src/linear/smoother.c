#include "linear/smoother.h"

void SmootherDestroy(Smoother *smoother) {
  SweepDestroy(&smoother->sweep);
  for (int k = 0; k < smoother->borderCount; k++) BorderDestroy(&smoother->borders[k]);
}

PetscErrorCode SmootherCreate(const Numbering *numbering, const BlockSum *sum, Smoother *smoother) {
  SCOPED_BY(PatchesDestroy) Patches patches = {0};
  PetscCall(PatchesCreate(numbering, sum, &patches));
  for (int stage = 1; stage < patches.stageCount; stage++)
    PetscCall(BorderCreate(sum, &patches, stage, &smoother->borders[smoother->borderCount++]));
  for (PetscInt place = 0; place < sum->placeCount && smoother->borderCount; place++)
    for (PetscInt *leader = patches.leaders[place]; leader < patches.leaders[place] + 2; leader++)
      if (*leader >= 0 && patches.turns[*leader].stage) *leader = -1;
  return ErrorAgree(sum->route.comm, SweepCreate(sum, patches.leaders, &smoother->sweep));
}

PetscErrorCode SmootherApply(const Smoother *smoother, const BlockIterate *iterate) {
  const int last = smoother->borderCount - 1;
  double gain = SweepRun(&smoother->sweep, true, iterate);
  for (int k = -last; k <= last; k++)
    PetscCall(BorderRelax(&smoother->borders[last - abs(k)], k <= 0, k >= 0, iterate, &gain));
  (void)SweepRun(&smoother->sweep, false, iterate);
  return 0;
}

PetscErrorCode SmootherGoForward(const Smoother *smoother, const BlockIterate *iterate, double *gain) {
  *gain += SweepRun(&smoother->sweep, true, iterate);
  for (int k = 0; k < smoother->borderCount; k++)
    PetscCall(BorderRelax(&smoother->borders[k], true, false, iterate, gain));
  return 0;
}
