/* A result's numbers as JSON, for programs and for stored results. */
#ifndef LACUNA_IO_SUMMARY_H
#define LACUNA_IO_SUMMARY_H

#include "result/result.h"

/* Takes the numbers of a result from the text that LacunaResultGetSummary gave. Returns LACUNA_BAD_INPUT, with no
 * message, if it is not such a text. */
PetscErrorCode SummaryRead(const char *text, LacunaResult result);

#endif
