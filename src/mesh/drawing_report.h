/* What was found, mended and left out on the way from a drawing to a mesh. */
#ifndef LACUNA_MESH_DRAWING_REPORT_H
#define LACUNA_MESH_DRAWING_REPORT_H

#include "base/error.h"
#include "geometry/point.h"

enum { REPORT_WORD_SIZE = 32, REPORT_MOST_OMISSIONS = 16 };

/* How often something was met, and the place and size of the largest instance. */
typedef struct {
  PetscInt count;
  double size;
  Point place;
} Occurrences;

static inline void OccurrencesAdd(Occurrences *occurrences, double size, Point place) {
  if (occurrences->count++ && size <= occurrences->size) return;
  occurrences->size = size;
  occurrences->place = place;
}

typedef struct {
  char kind[REPORT_WORD_SIZE];
  long count;
} Omission;

/* Holds no pointers, so it can be copied and sent as it is. */
typedef struct {
  Box extent;                  /* of all that was read */
  Point size;                  /* of the domain */
  char unit[REPORT_WORD_SIZE]; /* as the file declares it, or empty */
  bool fromHatches;
  PetscInt pieces, holes;
  Occurrences gaps, cusps;        /* sized by their width */
  Occurrences repeats, openLines; /* by their length */
  int omissionCount;
  Omission omissions[REPORT_MOST_OMISSIONS];
} DrawingReport;

/* A new JSON object, for the key "drawing" of a summary. */
struct json_t *DrawingReportDescribe(const DrawingReport *report);

#endif
