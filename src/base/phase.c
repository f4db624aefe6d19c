#include "base/phase.h"

static const char *const names[PHASE_NONE] = {"read", "mesh", "partition", "assemble", "solve", "output"};
static PetscLogStage stages[PHASE_NONE];
static bool registered;
static double seconds[PHASE_NONE + 1], switchedAt;
static Phase current = PHASE_NONE;

static PetscErrorCode ForgetStages(void) {
  registered = false;
  return 0;
}

static Phase SwitchTo(Phase phase) {
  const Phase previous = current;
  const double now = MPI_Wtime();
  seconds[previous] += now - switchedAt;
  switchedAt = now;
  current = phase;
  return previous;
}

Phase PhaseEnter(Phase phase) {
  if (!registered) {
    for (int k = 0; k < PHASE_NONE; k++) {
      char name[32];
      (void)snprintf(name, sizeof name, "Lacuna %s", names[k]);
      (void)PetscLogStageRegister(name, &stages[k]);
    }
    registered = PetscRegisterFinalize(ForgetStages) == 0;
  }
  (void)PetscLogStagePush(stages[phase]);
  return SwitchTo(phase);
}

void PhaseLeave(const Phase *outer) {
  (void)PetscLogStagePop();
  (void)SwitchTo(*outer);
}

double LacunaSeconds(const char *phase) {
  for (int k = 0; k < PHASE_NONE; k++)
    if (phase && strcmp(phase, names[k]) == 0) return seconds[k];
  return 0;
}
