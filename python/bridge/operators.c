/* The assembled operators as plain arrays, and the way back from coefficients. */
#include "bridge.h"

static PetscErrorCode CopyRows(Mat matrix, PetscInt64 *rowCount, PetscInt64 **starts, PetscInt64 **columns,
                               double **values) {
  PetscInt first, end;
  MatInfo info;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  PetscCall(MatGetInfo(matrix, MAT_LOCAL, &info));
  *rowCount = end - first;
  PetscCall(PetscCalloc1(end - first + 1, starts));
  PetscCall(PetscMalloc1((size_t)info.nz_used + 1, columns));
  PetscCall(PetscMalloc1((size_t)info.nz_used + 1, values));
  PetscInt64 used = 0;
  for (PetscInt row = first; row < end; row++) {
    PetscInt count;
    const PetscInt *rowColumns;
    const double *rowValues;
    PetscCall(MatGetRow(matrix, row, &count, &rowColumns, &rowValues));
    for (PetscInt k = 0; k < count; k++, used++) {
      (*columns)[used] = rowColumns[k];
      (*values)[used] = rowValues[k];
    }
    (*starts)[row - first + 1] = used;
    PetscCall(MatRestoreRow(matrix, row, &count, &rowColumns, &rowValues));
  }
  return 0;
}

int BridgeMatrix(BridgeJob *bridge, bool mass, PetscInt64 *rowCount, PetscInt64 **starts, PetscInt64 **columns,
                 double **values) {
  Mat matrix = NULL;
  PetscCall(LacunaProblemAssemble(bridge->job.problem, mass ? NULL : &matrix, mass ? &matrix : NULL, NULL));
  const PetscErrorCode code = CopyRows(matrix, rowCount, starts, columns, values);
  PetscCall(MatDestroy(&matrix));
  return (int)code;
}

static PetscErrorCode CopyEntries(Vec vector, PetscInt64 *count, double **values) {
  PetscInt size;
  const double *entries;
  PetscCall(VecGetLocalSize(vector, &size));
  *count = size;
  PetscCall(PetscMalloc1(size + 1, values));
  PetscCall(VecGetArrayRead(vector, &entries));
  PetscCall(PetscArraycpy(*values, entries, size));
  return VecRestoreArrayRead(vector, &entries);
}

int BridgeLoad(BridgeJob *bridge, PetscInt64 *count, double **values) {
  Vec load;
  PetscCall(LacunaProblemAssemble(bridge->job.problem, NULL, NULL, &load));
  const PetscErrorCode code = CopyEntries(load, count, values);
  PetscCall(VecDestroy(&load));
  return (int)code;
}

int BridgeMakeResult(BridgeJob *bridge, PetscInt64 count, const double coefficients[], BridgeJob **made) {
  Vec vector;
  const char *json;
  PetscCall(BridgeJobNew(bridge->job.comm, "view", made));
  Job *job = &(*made)->job;
  PetscCall(VecCreateMPIWithArray(job->comm, 1, (PetscInt)count, PETSC_DECIDE, coefficients, &vector));
  const PetscErrorCode code = LacunaProblemMakeResult(bridge->job.problem, vector, &job->result);
  PetscCall(VecDestroy(&vector));
  PetscCall(code);
  PetscCall(LacunaResultGetSummary(job->result, &json));
  return (int)SummaryStart(job, json);
}
