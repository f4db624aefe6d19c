/* Lists of discs: a table of centres, radii and regions. */
#include "base/phase.h"
#include "io/readers.h"
#include "io/table.h"
#include "mesher/discs/discs.h"
#include "options/value.h"

#define X_NAMES "x", "cx", "xc", "center_x", "centre_x", "x_center", "x_centre"
#define Y_NAMES "y", "cy", "yc", "center_y", "centre_y", "y_center", "y_centre"
#define RADIUS_NAMES "r", "radius"
#define DIAMETER_NAMES "d", "diameter"
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Squares and products of lengths must stay in range. */
static const double largestLength = 1e60;

/* -1 for a column that is absent. */
typedef struct {
  int x, y, radius, diameter, region;
} Columns;

static PetscErrorCode FindNamedColumns(Table *table, Columns *columns) {
  PetscCall(TableFindColumn(table, NAMES(X_NAMES), &columns->x));
  PetscCall(TableFindColumn(table, NAMES(Y_NAMES), &columns->y));
  PetscCall(TableFindColumn(table, NAMES(RADIUS_NAMES), &columns->radius));
  PetscCall(TableFindColumn(table, NAMES(DIAMETER_NAMES), &columns->diameter));
  PetscCall(TableFindColumn(table, NAMES("region"), &columns->region));
  REQUIRE_AT(columns->x >= 0 && columns->y >= 0, &table->text, table->headerLine,
             "expected a header that names the columns x, y and r (or d), but found no %s", columns->x < 0 ? "x" : "y");
  return 0;
}

/* Call it on the first row. A fourth column of numbers could be anything, so only one of words gives regions. */
static PetscErrorCode FindColumns(LacunaMesh mesh, Table *table, Columns *columns) {
  *columns = (Columns){0, 1, table->columnCount > 2 ? 2 : -1, -1, -1};
  if (table->headerLine) {
    PetscCall(FindNamedColumns(table, columns));
  } else if (table->columnCount == 4 && !strchr("0123456789+-.", *TableText(table, 3))) {
    columns->region = 3;
  } else if (table->columnCount > 3) {
    Notify(mesh->comm, LACUNA_WARNING,
           "%s has no header, so its first three columns are taken as x, y and r, and the others are ignored; a header "
           "such as x,y,r,region names them",
           table->text.path);
  }
  const long line = table->headerLine ? table->headerLine : table->text.line;
  const bool listed = columns->radius >= 0 || columns->diameter >= 0, given = OptionGiven(mesh->given, "radius");
  REQUIRE_AT(listed || given, &table->text, line,
             "expected the columns x, y and r (or d), but found no radius; -radius R gives all discs the same one");
  REQUIRE_AT(!listed || !given, &table->text, line,
             "the list has its own radii, so -radius does not apply; -radius_scale multiplies them");
  return 0;
}

static PetscErrorCode ReadRadius(LacunaMesh mesh, Table *table, const Columns *columns, double *radius) {
  const Text *text = &table->text;
  double diameter = 0;
  *radius = mesh->options.radius;
  if (columns->diameter >= 0) PetscCall(TableReal(table, columns->diameter, "the diameter", &diameter));
  if (columns->diameter >= 0) *radius = diameter / 2;
  if (columns->radius >= 0) PetscCall(TableReal(table, columns->radius, "the radius", radius));
  REQUIRE_AT(*radius > 0, text, text->line, "expected a positive radius, but found %g", *radius);
  REQUIRE_AT(columns->diameter < 0 || fabs(diameter / 2 - *radius) <= 0.01 * *radius, text, text->line,
             "expected the diameter %g to be twice the radius %g; rename the column that means something else",
             diameter, *radius);
  return 0;
}

static PetscErrorCode ReadRegion(LacunaMesh mesh, const Table *table, int column, int *region) {
  const char *name = TableText(table, column);
  *region = *name ? REGION_HOLE : DiscsDefaultRegion(mesh);
  if (!*name || TextIs(name, "hole") || TextIs(name, "holes")) return 0;
  *region = NamesFind(&mesh->regions, name);
  return *region >= 0 ? 0 : TextLocate(NamesAdd(&mesh->regions, name, region), &table->text, table->text.line);
}

static PetscErrorCode ReadDisc(LacunaMesh mesh, Table *table, const Columns *columns, Disc *disc) {
  double x, y, radius;
  int region;
  PetscCall(TableReal(table, columns->x, "x", &x));
  PetscCall(TableReal(table, columns->y, "y", &y));
  PetscCall(ReadRadius(mesh, table, columns, &radius));
  PetscCall(ReadRegion(mesh, table, columns->region, &region));
  const double scaled = radius * mesh->options.radiusScale;
  REQUIRE_AT(fabs(x) + fabs(y) + scaled < largestLength && scaled > 1 / largestLength, &table->text, table->text.line,
             "expected lengths below %g and a radius above %g", largestLength, 1 / largestLength);
  *disc = (Disc){PointAt(x, y), radius, (int)table->text.line, region};
  return 0;
}

/* Packing programs start a bare list with its length and the size of the box, which looks like a distant disc. */
static void DropCountLine(LacunaMesh mesh, const Table *table, int *count, Disc discs[]) {
  const double first = creal(discs[0].centre);
  if (table->headerLine || *count < 2 || first != *count - 1 || first - discs[0].radius < creal(mesh->box.high)) return;
  Notify(mesh->comm, LACUNA_WARNING, "%s, line %d: this is taken as the count of discs, not as a disc",
         table->text.path, discs[0].line);
  memmove(discs, discs + 1, (size_t)-- * count * sizeof *discs);
}

static PetscErrorCode ReadList(const char *path, LacunaMesh mesh, int *count, Disc **discs) {
  SCOPED_BY(TableDestroy) Table table = {0};
  Columns columns;
  bool found;
  PetscCall(TableOpen(path, NAMES(X_NAMES, Y_NAMES, RADIUS_NAMES, DIAMETER_NAMES, "region"), &table));
  REQUIRE(table.rowBound <= DISC_LIMIT, "%s: a disc list may have at most %d lines", path, DISC_LIMIT);
  PetscCall(TableNextRow(&table, &found));
  REQUIRE(found, "%s: expected rows of x, y and r, but the list has no discs", path);
  PetscCall(FindColumns(mesh, &table, &columns));
  PetscCall(PetscMalloc1(table.rowBound, discs));
  while (found) {
    PetscCall(ReadDisc(mesh, &table, &columns, *discs + (*count)++));
    PetscCall(TableNextRow(&table, &found));
  }
  DropCountLine(mesh, &table, count, *discs);
  return 0;
}

static PetscErrorCode ShareRegions(LacunaMesh mesh, bool isRoot) {
  int size = 0;
  for (int k = 0; isRoot && k < mesh->regions.count; k++) size += (int)strlen(mesh->regions.names[k]) + 1;
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_INT, 0, mesh->comm));
  SCOPED char *names = NULL;
  PetscCall(PetscMalloc1(size + 1, &names));
  char *end = names;
  for (int k = 0; isRoot && k < mesh->regions.count; k++) end = stpcpy(end, mesh->regions.names[k]) + 1;
  PetscCallMPI(MPI_Bcast(names, size, MPI_CHAR, 0, mesh->comm));
  int index;
  for (const char *name = names; !isRoot && name < names + size; name += strlen(name) + 1)
    PetscCall(NamesAdd(&mesh->regions, name, &index));
  return 0;
}

static PetscErrorCode ShareDiscs(MPI_Comm comm, int *count, Disc **discs) {
  MPI_Datatype type;
  PetscCallMPI(MPI_Bcast(count, 1, MPI_INT, 0, comm));
  PetscCall(ErrorAgree(comm, *discs ? 0 : PetscMalloc1(*count, discs)));
  PetscCallMPI(MPI_Type_contiguous(sizeof(Disc), MPI_BYTE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(MPI_Bcast(*discs, *count, type, 0, comm));
  PetscCallMPI(MPI_Type_free(&type));
  return 0;
}

static PetscErrorCode ReadOnAllRanks(const char *path, LacunaMesh mesh, int *count, Disc **discs) {
  IN_PHASE(PHASE_READ);
  PetscMPIInt rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(DiscsBegin(mesh));
  PetscCall(ErrorAgree(mesh->comm, rank == 0 ? ReadList(path, mesh, count, discs) : 0));
  PetscCall(ShareRegions(mesh, rank == 0));
  return ShareDiscs(mesh->comm, count, discs);
}

PetscErrorCode DiscListLoad(const char *path, LacunaMesh mesh) {
  SCOPED Disc *discs = NULL;
  int count = 0;
  PetscCall(ReadOnAllRanks(path, mesh, &count, &discs));
  IN_PHASE(PHASE_MESH);
  return ErrorLocate(DiscsMesh(mesh, count, discs), "%s", path);
}
