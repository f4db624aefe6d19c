#include <lacuna/files.h>

#include "base/arguments.h"
#include "base/number.h"
#include "base/spelling.h"
#include "io/case_file.h"
#include "io/output_file.h"
#include "io/table.h"

static bool IsFirstRank(MPI_Comm comm) {
  int rank = 0;
  (void)MPI_Comm_rank(comm, &rank);
  return rank == 0;
}

PetscErrorCode LacunaReadCase(MPI_Comm comm, const char *path, PetscInt *count, LacunaSetting **settings) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(path && count && settings);
  *count = 0;
  *settings = NULL;
  SCOPED_BY(BufferDestroy) Buffer packed = {0};
  PetscCall(ErrorAgree(comm, IsFirstRank(comm) ? CaseFileRead(path, &packed) : 0));
  PetscCall(BufferBroadcast(comm, &packed));
  return ErrorAgree(comm, CaseFileUnpack(&packed, count, settings));
}

static PetscErrorCode ReadPoints(const char *path, Buffer *points) {
  static const char *const names[] = {"x", "y", NULL};
  SCOPED_BY(TableDestroy) Table table = {0};
  PetscCall(TableOpen(path, names, &table));
  int columns[2] = {0, 1};
  for (int k = 0; k < 2 && table.headerLine; k++) {
    PetscCall(TableFindColumn(&table, (const char *const[]){names[k], NULL}, &columns[k]));
    REQUIRE_AT(columns[k] >= 0, &table.text, table.headerLine, "expected a column named %s in the header", names[k]);
  }
  for (;;) {
    bool found;
    double point[2], third;
    PetscCall(TableNextRow(&table, &found));
    if (!found) break;
    /* A third number may be z, but may as well show that the first is an index, or that commas are decimal. */
    REQUIRE_AT(table.headerLine || !ParseReal(TableText(&table, 2), &third) || (third == 0 && table.columnCount == 3),
               &table.text, table.text.line,
               "expected x and y, but found %d values; add a header that names the columns x and y", table.row.count);
    for (int k = 0; k < 2; k++) PetscCall(TableReal(&table, columns[k], names[k], &point[k]));
    PetscCall(BUFFER_PUSH(points, point));
  }
  REQUIRE(points->size, "%s: expected rows of x and y, but found none", path);
  REQUIRE(BUFFER_COUNT(points, double) <= PETSC_MAX_INT, "%s: too many points for this PETSc's indices", path);
  return 0;
}

PetscErrorCode LacunaReadPoints(MPI_Comm comm, const char *path, PetscInt *count, double **points) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(path && count && points);
  *count = 0;
  *points = NULL;
  SCOPED_BY(BufferDestroy) Buffer buffer = {0};
  PetscCall(ErrorAgree(comm, IsFirstRank(comm) ? ReadPoints(path, &buffer) : 0));
  PetscCall(BufferBroadcast(comm, &buffer));
  *count = (PetscInt)BUFFER_COUNT(&buffer, double[2]);
  *points = buffer.data;
  buffer.data = NULL;
  return 0;
}

PetscErrorCode LacunaParseNumbers(const char *text, PetscInt *count, double **values) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(text && count && values);
  return ParseRealList(text, count, values);
}

static PetscErrorCode CheckOutput(const char *path, PetscInt otherCount, const char *const others[]) {
  REQUIRE_GIVEN(path && (others || !otherCount));
  for (PetscInt k = 0; k < otherCount; k++)
    REQUIRE(!others[k] || !PathsCoincide(path, others[k]),
            "the output %s would overwrite %s, which is an input or another output; choose another name", path,
            others[k]);
  return OutputFileCheck(path);
}

PetscErrorCode LacunaCheckOutput(MPI_Comm comm, const char *path, PetscInt otherCount, const char *const others[]) {
  PUBLIC_ENTRY;
  return ErrorAgree(comm, IsFirstRank(comm) ? CheckOutput(path, otherCount, others) : 0);
}

static PetscErrorCode WriteText(const char *path, const char *text) {
  REQUIRE_GIVEN(path && text);
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  PetscCall(OutputFileOpen(path, &file));
  (void)fputs(text, file.stream);
  return OutputFileClose(&file);
}

PetscErrorCode LacunaWriteText(MPI_Comm comm, const char *path, const char *text) {
  PUBLIC_ENTRY;
  return ErrorAgree(comm, IsFirstRank(comm) ? WriteText(path, text) : 0);
}

const char *LacunaNearestName(const char *word, int count, const char *const names[]) {
  return word && names ? NearestName(word, count, names) : NULL;
}
