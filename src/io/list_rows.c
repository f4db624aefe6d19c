#include "io/list_rows.h"

#include "mesher/discs/layout.h"
#include "options/value.h"

/* Squares and products of lengths must stay in range. */
static const double largestLength = 1e60;
/* CurveCreate takes the tip of a thinner ellipse for a cusp. */
static const double thinnestEllipse = 1e-7;
/* Shapes that keep within this share of the default box from its origin were likely measured in another unit. */
static const double cornerShare = 0.25;

static PetscErrorCode ReadPositive(Table *table, int column, const char *what, double *value) {
  PetscCall(TableReal(table, column, what, value));
  REQUIRE_AT(*value > 0, &table->text, table->text.line, "expected a positive number for %s, but found %g", what,
             *value);
  return 0;
}

static PetscErrorCode ReadEllipse(Table *table, const ListColumns *columns, double *radius, Elongation *elongation) {
  double first, second, angle = 0;
  PetscCall(ReadPositive(table, columns->axes[0], columns->wholeAxes ? "Major" : "a", &first));
  PetscCall(ReadPositive(table, columns->axes[1], columns->wholeAxes ? "Minor" : "b", &second));
  if (columns->angle >= 0) PetscCall(TableReal(table, columns->angle, "the angle", &angle));
  REQUIRE_AT(fmin(first, second) > thinnestEllipse * fmax(first, second) && fabs(angle) < largestLength, &table->text,
             table->text.line,
             "the ellipse with the axes %g and %g at the angle %g is too thin, or its angle too large", first, second,
             angle);
  *radius = fmax(first, second) / (columns->wholeAxes ? 2 : 1);
  *elongation =
      (Elongation){fmin(first, second) / fmax(first, second), angle * columns->degreesPerUnit + 90 * (second > first)};
  return 0;
}

static PetscErrorCode ReadRadius(LacunaMesh mesh, Table *table, const ListColumns *columns, double *radius) {
  const Text *text = &table->text;
  double diameter = 0;
  *radius = mesh->options.radius;
  if (columns->area >= 0) PetscCall(ReadPositive(table, columns->area, "the area", radius));
  if (columns->area >= 0) *radius = sqrt(*radius / PETSC_PI);
  if (columns->diameter >= 0) PetscCall(TableReal(table, columns->diameter, "the diameter", &diameter));
  if (columns->diameter >= 0) *radius = diameter / 2;
  if (columns->radius >= 0) PetscCall(TableReal(table, columns->radius, "the radius", radius));
  REQUIRE_AT(*radius > 0, text, text->line, "expected a positive radius, but found %g", *radius);
  REQUIRE_AT(columns->diameter < 0 || fabs(diameter / 2 - *radius) <= 0.01 * *radius, text, text->line,
             "expected the diameter %g to be twice the radius %g; rename the column that means something else",
             diameter, *radius);
  return 0;
}

static PetscErrorCode ReadName(const Table *table, int column, Names *names, int *index) {
  const char *name = TableText(table, column);
  *index = NamesFind(names, name);
  return *index >= 0 ? 0 : TextLocate(NamesAdd(names, name, index), &table->text, table->text.line);
}

static PetscErrorCode ReadNames(const Table *table, const ListColumns *columns, ShapeList *list, Disc *disc) {
  const char *region = TableText(table, columns->region);
  if (TextIs(region, "hole") || TextIs(region, "holes")) {
    disc->region = REGION_HOLE;
  } else if (*region) {
    PetscCall(ReadName(table, columns->region, &list->regions, &disc->region));
  }
  if (!*TableText(table, columns->label)) return 0;
  PetscCall(ReadName(table, columns->label, &list->labels, &disc->label));
  REQUIRE_AT(disc->label >= WALL_COUNT, &table->text, table->text.line,
             "the label \"%s\" belongs to a wall of the box; give the shape another", list->labels.names[disc->label]);
  return 0;
}

PetscErrorCode ShapeListAddRow(LacunaMesh mesh, Table *table, const ListColumns *columns, ShapeList *list) {
  double x, y, radius;
  PetscCall(TableReal(table, columns->x, "x", &x));
  PetscCall(TableReal(table, columns->y, "y", &y));
  PetscCall(list->elongations ? ReadEllipse(table, columns, &radius, &list->elongations[list->count])
                              : ReadRadius(mesh, table, columns, &radius));
  const double scaled = radius * mesh->options.radiusScale;
  REQUIRE_AT(fabs(x) + fabs(y) + scaled < largestLength && scaled > 1 / largestLength, &table->text, table->text.line,
             "expected lengths below %g and a radius above %g", largestLength, 1 / largestLength);
  Disc *disc = &list->discs[list->count++];
  *disc = (Disc){PointAt(x, y), radius, (int)table->text.line, DiscsDefaultRegion(mesh), 0};
  return ReadNames(table, columns, list, disc);
}

/* Packing programs start a bare list with its length and the size of the box, which looks like a distant disc. */
void ShapeListDropCountLine(LacunaMesh mesh, const Table *table, int total, ShapeList *list) {
  Disc *discs = list->discs;
  const double first = creal(discs[0].centre);
  if (table->headerLine || total < 2 || first != total - 1 || first - discs[0].radius < creal(mesh->box.high)) return;
  Notify(mesh->comm, LACUNA_WARNING, "%s, line %d: this is taken as the count of discs, not as a disc",
         table->text.path, discs[0].line);
  memmove(discs, discs + 1, (size_t)--list->count * sizeof *discs);
}

static void WarnOfRadians(const char *path, const ListColumns *columns, const ShapeList *list) {
  int slanted = 0;
  for (int k = 0; list->elongations && k < list->count; k++) {
    const double degrees = list->elongations[k].degrees;
    if (fmin(fabs(degrees), fabs(degrees - 90)) > 2 * PETSC_PI) return;
    slanted += degrees != round(degrees);
  }
  if (slanted && !columns->angleHasUnit)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: the angles are taken as degrees, though all are small; if they are radians, name the column \"angle "
           "(rad)\"",
           path);
}

double ShapeListReach(LacunaMesh mesh, const ShapeList *list) {
  double reach = 0;
  for (const Disc *disc = list->discs; disc < list->discs + list->count; disc++)
    reach = fmax(reach, fmax(creal(disc->centre), cimag(disc->centre)) + disc->radius * mesh->options.radiusScale);
  return reach;
}

void ShapeListWarnOfCorner(const char *path, LacunaMesh mesh, double reach) {
  if (OptionGiven(mesh->given, "box") || OptionGiven(mesh->given, "outline")) return;
  if (reach > 0 && reach < cornerShare * creal(mesh->box.high))
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: the shapes reach only to %g, and so lie in a corner of the default box 0,0,%g,%g; give the right one "
           "with -box X0,Y0,X1,Y1",
           path, reach, creal(mesh->box.high), cimag(mesh->box.high));
}

static PetscErrorCode CopyNames(const Names *from, Names *to) {
  int index;
  for (int k = 0; k < from->count; k++) PetscCall(NamesAdd(to, from->names[k], &index));
  return 0;
}

PetscErrorCode ShapeListStart(LacunaMesh mesh, const Table *table, const ListColumns *columns, ShapeList *list) {
  PetscCall(CopyNames(&mesh->labels, &list->labels));
  PetscCall(CopyNames(&mesh->regions, &list->regions));
  REQUIRE(table->rowBound <= DISC_LIMIT, "%s: a disc list may have at most %d lines", table->text.path, DISC_LIMIT);
  if (columns->axes[0] >= 0) PetscCall(PetscMalloc1(table->rowBound, &list->elongations));
  return PetscMalloc1(table->rowBound, &list->discs);
}

PetscErrorCode ShapeListRead(const char *path, LacunaMesh mesh, ShapeList *list) {
  SCOPED_BY(TextDestroy) Text text = {0};
  SCOPED_BY(TableDestroy) Table table = {0};
  ListColumns columns;
  PetscCall(TextLoad(path, &text));
  TableTakeText(&table, &text);
  PetscCall(ListColumnsFind(OptionGiven(mesh->given, "radius"), &table, &columns));
  ListColumnsWarn(&table, &columns);
  PetscCall(ShapeListStart(mesh, &table, &columns, list));
  for (bool found = true; found;) {
    PetscCall(ShapeListAddRow(mesh, &table, &columns, list));
    PetscCall(TableNextRow(&table, &found));
  }
  ShapeListDropCountLine(mesh, &table, list->count, list);
  WarnOfRadians(path, &columns, list);
  ShapeListWarnOfCorner(path, mesh, ShapeListReach(mesh, list));
  bool allDiscs = true;
  for (int k = 0; list->elongations && k < list->count; k++) allDiscs &= list->elongations[k].ratio == 1;
  return allDiscs ? PetscFree(list->elongations) : 0;
}
