/* Reading a long list of discs on all ranks. Each finds the columns in the top of the file, then reads its own bytes.
 */
#include "io/list_rows.h"
#include "mesher/discs/layout.h"
#include "options/value.h"

#include <sys/stat.h>

/* Hundreds of rows, and so more than the search for the header looks at. */
enum { TOP_BYTES = 1 << 16 };

/* 0 unless all ranks see a regular file of the same size. */
static PetscErrorCode FindSize(MPI_Comm comm, const char *path, size_t *size) {
  struct stat status;
  const PetscInt64 own = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
  PetscInt64 extremes[2] = {own, -own};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPIU_INT64, MPI_MAX, comm));
  *size = extremes[0] == -extremes[1] ? (size_t)own : 0;
  return 0;
}

static PetscErrorCode FindColumns(const char *path, LacunaMesh mesh, Table *top, ListColumns *columns) {
  SCOPED_BY(TextDestroy) Text text = {0};
  PetscCall(TextLoadLines(path, 0, TOP_BYTES, &text));
  TableTakeText(top, &text);
  PetscCall(ListColumnsFind(OptionGiven(mesh->given, "radius"), top, columns));
  REQUIRE(!top->surveyedAll && columns->axes[0] < 0, "%s is not a plain list of discs", path);
  return 0;
}

/* Lines count from the start of the part, and those before `firstLine` are passed over. */
static PetscErrorCode ReadPart(LacunaMesh mesh, const ListColumns *columns, long firstLine, Table *part,
                               ShapeList *list) {
  bool found;
  PetscCall(ShapeListStart(mesh, part, columns, list));
  for (; part->text.line + 1 < firstLine; part->text.line++)
    part->text.next += strcspn(part->text.bytes + part->text.next, "\n") + 1;
  for (;;) {
    PetscCall(TableNextRow(part, &found));
    if (!found) return 0;
    PetscCall(ShapeListAddRow(mesh, part, columns, list));
  }
}

/* The ranks share what follows the top, and rank 0 has the top too. */
static PetscErrorCode ReadOwnRows(const char *path, size_t size, LacunaMesh mesh, Table *top, ListColumns *columns,
                                  Table *part, ShapeList *list) {
  SCOPED_BY(TextDestroy) Text text = {0};
  int rank, ranks;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  const size_t share = (size - TOP_BYTES) / (size_t)ranks + 1, start = TOP_BYTES + share * (size_t)rank;
  PetscCall(FindColumns(path, mesh, top, columns));
  PetscCall(TextLoadLines(path, rank ? PetscMin(start, size) : 0, PetscMin(start + share, size), &text));
  *part = *top;
  part->text = (Text){0};
  TableTakeText(part, &text);
  return ReadPart(mesh, columns, rank ? 1 : top->text.line, part, list);
}

PetscErrorCode ShapeListReadParts(const char *path, LacunaMesh mesh, ShapeList *list, bool *read) {
  SCOPED_BY(TableDestroy) Table top = {0}, part = {0};
  SCOPED_BY(ShapeListDestroy) ShapeList own = {0};
  ListColumns columns;
  size_t size = 0;
  int rank, ranks;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  PetscCall(FindSize(mesh->comm, path, &size));
  *read = false;
  if (ranks == 1 || size <= TOP_BYTES) return 0;
  const bool failed = ReadOwnRows(path, size, mesh, &top, &columns, &part, &own) != 0;

  enum { FAILURES, POINTS, COMMAS, ROWS, LINES, SUM_COUNT };
  const PetscInt64 counts[SUM_COUNT] = {failed, part.marks.pointLine != 0, part.marks.commaLine != 0, own.count,
                                        (PetscInt64)part.rowBound - 1};
  PetscInt64 sums[SUM_COUNT], lastLine;
  PetscCallMPI(MPI_Allreduce(counts, sums, SUM_COUNT, MPIU_INT64, MPI_SUM, mesh->comm));
  if (failed || sums[FAILURES] || (sums[POINTS] && sums[COMMAS]) || sums[LINES] >= DISC_LIMIT) return 0;
  PetscCallMPI(MPI_Scan(&counts[LINES], &lastLine, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  for (int k = 0; k < own.count; k++) own.discs[k].line += (int)(lastLine - counts[LINES]);

  if (!rank) ListColumnsWarn(&top, &columns);
  if (!rank) ShapeListDropCountLine(mesh, &top, (int)sums[ROWS], &own);
  double reach = ShapeListReach(mesh, &own);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &reach, 1, MPI_DOUBLE, MPI_MAX, mesh->comm));
  if (!rank) ShapeListWarnOfCorner(path, mesh, reach);
  *list = own;
  own = (ShapeList){0};
  *read = true;
  return 0;
}
