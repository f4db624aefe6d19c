/* The phases of a run: each has a clock and a stage in -log_view. */
#ifndef LACUNA_BASE_PHASE_H
#define LACUNA_BASE_PHASE_H

#include "base/error.h"

typedef enum { PHASE_READ, PHASE_MESH, PHASE_PARTITION, PHASE_ASSEMBLE, PHASE_SOLVE, PHASE_OUTPUT, PHASE_NONE } Phase;

/* Charges the rest of the enclosing block to `phase`, and pauses the phase around it. Use it on every rank. */
#define IN_PHASE(phase) SCOPED_BY(PhaseLeave) __attribute__((unused)) Phase outerPhase = PhaseEnter(phase)
Phase PhaseEnter(Phase phase);
void PhaseLeave(const Phase *outer);

#endif
