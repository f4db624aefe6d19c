/* What writing and reading a stored result share. docs/results.md gives the layout. */
#ifndef LACUNA_IO_RESULT_FILE_H
#define LACUNA_IO_RESULT_FILE_H

#include "io/hdf5.h"
#include "result/result.h"

#define RESULT_FORMAT "lacuna result"
enum { RESULT_VERSION = 2, SPAN_WIDTH = 3, FRAME_WIDTH = 6 };

_Static_assert(sizeof(Frame) == FRAME_WIDTH * sizeof(double), "frames are stored as they are in memory");

typedef struct {
  Hdf5Table accuracy, smooth, drifts, checksum;
  Hdf5Table spans, traces, edgeChecksums;
  Hdf5Table frames, laplacians, cellChecksums;
} ResultTables;

ResultTables ResultTablesFor(int modeCount);

/* Hashes of the numbers that were stored, by which a damaged file is told from a sound one. They are part of the
 * format: changing them needs a new version. */
int ResultChecksum(LacunaResult result, const char *summary, const char *problem);
int ResultEdgeChecksum(LacunaResult result, PetscInt edge);
int ResultCellChecksum(LacunaResult result, PetscInt cell);

/* The ids of the local edges and cells, for PetscFree. */
PetscErrorCode ResultListIds(LacunaResult result, PetscInt **edgeIds, PetscInt **cellIds);

#endif
