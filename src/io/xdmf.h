/* The triangles that ParaView shows: arrays in the group /view of a stored result, and an XDMF file that lists them. */
#ifndef LACUNA_IO_XDMF_H
#define LACUNA_IO_XDMF_H

#include "io/hdf5.h"
#include "result/result.h"

/* Over all ranks; zero if no triangles were written. */
typedef struct {
  long long pointCount, triangleCount;
} XdmfView;

/* Refuses a name for the stored result that the XDMF file would take. */
PetscErrorCode XdmfCheckName(const char *resultPath);

/* Collective. If the triangles cannot be made it warns and succeeds, since the solution is worth more than its view. */
PetscErrorCode XdmfWriteArrays(const Hdf5File *file, LacunaResult result, XdmfView *view);

/* Collective. With no triangles, removes the XDMF file of the result that was replaced. */
PetscErrorCode XdmfWriteIndex(LacunaResult result, const XdmfView *view, const char *resultPath);

#endif
