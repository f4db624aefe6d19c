/* The events that -log_view shows inside the phases. */
#ifndef LACUNA_BASE_EVENT_H
#define LACUNA_BASE_EVENT_H

#include "base/error.h"

typedef enum {
  EVENT_SPACE,
  EVENT_CELLS,
  EVENT_NODES,
  EVENT_KERNEL,
  EVENT_NYSTROM,
  EVENT_STIFFNESS,
  EVENT_MASS,
  EVENT_SOURCE,
  EVENT_MATRIX,
  EVENT_ESTIMATE,
  EVENT_COUNT
} Event;

/* Charges the rest of the enclosing block to `event`. */
#define IN_EVENT(event) SCOPED_BY(EventEnd) __attribute__((unused)) PetscLogEvent openEvent = EventBegin(event)
PetscLogEvent EventBegin(Event event);
void EventEnd(const PetscLogEvent *event);

/* Call on every rank before any event: -log_view needs all ranks to know the same ones, cells or not. */
PetscErrorCode EventsRegister(void);

#endif
