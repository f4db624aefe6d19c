#include "base/event.h"

static const char *const names[EVENT_COUNT] = {"LacunaSpace",  "LacunaCells",   "CellNodes", "CellKernel",
                                               "CellNystrom",  "CellStiffness", "CellMass",  "CellSourceFit",
                                               "LacunaMatrix", "LacunaEstimate"};
static PetscLogEvent events[EVENT_COUNT];
static bool registered;

static PetscErrorCode ForgetEvents(void) {
  registered = false;
  return 0;
}

PetscErrorCode EventsRegister(void) {
  if (registered) return 0;
  PetscClassId classId;
  PetscCall(PetscClassIdRegister("Lacuna", &classId));
  for (int k = 0; k < EVENT_COUNT; k++) PetscCall(PetscLogEventRegister(names[k], classId, &events[k]));
  PetscCall(PetscRegisterFinalize(ForgetEvents));
  registered = true;
  return 0;
}

PetscLogEvent EventBegin(Event event) {
  (void)EventsRegister();
  (void)PetscLogEventBegin(events[event], 0, 0, 0, 0);
  return events[event];
}

void EventEnd(const PetscLogEvent *event) {
  (void)PetscLogEventEnd(*event, 0, 0, 0, 0);
}
