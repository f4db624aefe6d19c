#include "io/list_columns.h"

#include "options/table.h"

#include <glib.h>

#define X_NAMES "x", "cx", "xc", "center_x", "centre_x", "x_center", "x_centre"
#define Y_NAMES "y", "cy", "yc", "center_y", "centre_y", "y_center", "y_centre"
#define RADIUS_NAMES "r", "radius"
#define DIAMETER_NAMES "d", "diameter"
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A column with one of these words in its name seems to say something about a shape or its material. */
static const char telling[] =
    "x y z cz zc r rx ry ra rb rad radius radii d dia diam diameter a b c major minor semimajor semiminor axis angle "
    "theta phi alpha orientation rotation tilt aspect ratio eccentricity w h width height length size thickness "
    "coating inner outer shape type kind class group category material mat phase region label tag species hole "
    "inclusion k kappa lambda sigma eps epsilon mu conductivity diffusion diffusivity permittivity permeability "
    "modulus source temperature voltage potential";
/* ImageJ adds these, which follow from the shape or the picture. */
static const char measuredByImageJ[] = "width height";

/* For a column that is not a length, and so has a unit of its own. */
static PetscErrorCode FindOtherColumn(Table *table, const char *const names[], int *column, TableField *unit) {
  const TableField lengths = table->unit;
  table->unit = (TableField){0};
  PetscCall(TableFindColumn(table, names, column));
  if (unit) *unit = table->unit;
  table->unit = lengths;
  return 0;
}

static PetscErrorCode FindAxes(Table *table, const char *first, const char *second, ListColumns *columns) {
  int axes[2];
  PetscCall(TableFindColumn(table, NAMES(first), &axes[0]));
  PetscCall(TableFindColumn(table, NAMES(second), &axes[1]));
  REQUIRE_AT((axes[0] < 0) == (axes[1] < 0), &table->text, table->headerLine,
             "expected the columns %s and %s for an ellipse, or r for a disc, but found only %s", first, second,
             axes[0] < 0 ? second : first);
  memcpy(columns->axes, axes, sizeof axes);
  return 0;
}

/* ImageJ's angle is counter-clockwise on a screen, where y points down. */
static PetscErrorCode FindSizeWithoutRadius(Table *table, ListColumns *columns) {
  TableField unit;
  PetscCall(FindAxes(table, "a", "b", columns));
  columns->wholeAxes = columns->axes[0] < 0;
  if (columns->wholeAxes) PetscCall(FindAxes(table, "Major", "Minor", columns));
  if (columns->axes[0] < 0) return FindOtherColumn(table, NAMES("area"), &columns->area, NULL);
  PetscCall(FindOtherColumn(table, NAMES("angle"), &columns->angle, &unit));
  g_autofree char *unitName = g_ascii_strdown(unit.length ? unit.start : "", (gssize)unit.length);
  columns->angleHasUnit = unit.length > 0;
  columns->degreesPerUnit = (columns->wholeAxes ? -1 : 1) * (strstr(unitName, "rad") ? 180 / PETSC_PI : 1);
  return 0;
}

static bool IsFromImageJ(const ListColumns *columns) {
  return columns->wholeAxes && (columns->axes[0] >= 0 || columns->area >= 0);
}

static PetscErrorCode FindNamedColumns(Table *table, bool radiusGiven, ListColumns *columns) {
  PetscCall(TableFindColumn(table, NAMES(X_NAMES), &columns->x));
  PetscCall(TableFindColumn(table, NAMES(Y_NAMES), &columns->y));
  if (columns->x < 0 && columns->y < 0) { /* ImageJ's centre of mass */
    PetscCall(TableFindColumn(table, NAMES("xm"), &columns->x));
    PetscCall(TableFindColumn(table, NAMES("ym"), &columns->y));
  }
  REQUIRE_AT(columns->x >= 0 && columns->y >= 0, &table->text, table->headerLine,
             "expected a header that names the columns x, y and r (or d), but found no %s", columns->x < 0 ? "x" : "y");
  PetscCall(TableFindColumn(table, NAMES(RADIUS_NAMES), &columns->radius));
  PetscCall(TableFindColumn(table, NAMES(DIAMETER_NAMES), &columns->diameter));
  if (columns->radius < 0 && columns->diameter < 0 && !radiusGiven) PetscCall(FindSizeWithoutRadius(table, columns));
  for (const char *const *name = NAMES("region", "material", "phase"); *name && columns->region < 0; name++)
    PetscCall(FindOtherColumn(table, NAMES(*name), &columns->region, NULL));
  PetscCall(FindOtherColumn(table, NAMES("label"), &columns->label, NULL));
  /* ImageJ's "Label" is the name of the picture. */
  if (IsFromImageJ(columns) && columns->label >= 0 && strcmp(table->header.fields[columns->label].start, "Label") == 0)
    columns->label = -1;
  return 0;
}

static bool IsUsed(const ListColumns *c, int column) {
  const int used[] = {c->x,       c->y,       c->radius, c->diameter, c->area,
                      c->axes[0], c->axes[1], c->angle,  c->region,   c->label};
  for (size_t k = 0; k < sizeof used / sizeof *used; k++)
    if (used[k] == column) return true;
  return false;
}

static bool IsTelling(const char *name, bool fromImageJ) {
  g_autofree char *letters = g_strcanon(g_ascii_strdown(name, (gssize)strcspn(name, "([")), G_CSET_a_2_z, ' ');
  g_auto(GStrv) words = g_strsplit(letters, " ", -1);
  for (char **word = words; *word; word++)
    if (**word && WordsFind(telling, *word) >= 0 && !(fromImageJ && WordsFind(measuredByImageJ, *word) >= 0))
      return true;
  return false;
}

static void WarnOfIgnoredColumns(const Table *table, const ListColumns *columns) {
  g_autoptr(GString) names = g_string_new(NULL);
  int count = 0;
  for (int k = 0; k < table->header.count; k++) {
    const TableField field = table->header.fields[k];
    if (field.length && !IsUsed(columns, k) && IsTelling(field.start, IsFromImageJ(columns)))
      g_string_append_printf(names, "%s\"%.*s\"", count++ ? ", " : "", TextQuoted(field.length), field.start);
  }
  if (count)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s: the column%s %s %s ignored. Shapes are flat, and are given by x, y and r, or by x, y, a, b and angle; "
           "the columns region and label name their materials and their edges",
           table->text.path, count > 1 ? "s" : "", names->str, count > 1 ? "are" : "is");
}

/* A fourth column of numbers could be anything, so only one of words gives regions. */
static void GuessColumns(const Table *table, ListColumns *columns) {
  columns->x = 0;
  columns->y = 1;
  columns->radius = table->columnCount > 2 ? 2 : -1;
  if (table->columnCount == 4 && !strchr("0123456789+-.", *TableText(table, 3))) columns->region = 3;
}

void ListColumnsWarn(const Table *table, const ListColumns *columns) {
  WarnOfIgnoredColumns(table, columns);
  if (!table->headerLine && table->columnCount > 3 && columns->region < 0) {
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%s has no header, so its first three columns are taken as x, y and r, and the others are ignored; a header "
           "such as x,y,r,region or x,y,a,b,angle names them",
           table->text.path);
  }
}

PetscErrorCode ListColumnsFind(bool radiusGiven, Table *table, ListColumns *columns) {
  bool found;
  *columns = (ListColumns){-1, -1, -1, -1, -1, {-1, -1}, -1, -1, -1, false, 1, false};
  PetscCall(TableFindStart(table, NAMES(X_NAMES, Y_NAMES, RADIUS_NAMES, DIAMETER_NAMES, "region", "xm", "ym")));
  PetscCall(TableNextRow(table, &found));
  REQUIRE(found, "%s: expected rows of x, y and r, but the list has no discs", table->text.path);
  if (!table->headerLine) GuessColumns(table, columns);
  if (table->headerLine) PetscCall(FindNamedColumns(table, radiusGiven, columns));
  const long line = table->headerLine ? table->headerLine : table->text.line;
  const bool listed = columns->radius >= 0 || columns->diameter >= 0 || columns->area >= 0 || columns->axes[0] >= 0;
  REQUIRE_AT(listed || radiusGiven, &table->text, line,
             "expected the columns x, y and r (or d), but found no radius; -radius R gives all discs the same one, and "
             "the columns a, b and angle give ellipses");
  REQUIRE_AT(!listed || !radiusGiven, &table->text, line,
             "the list has its own radii, so -radius does not apply; -radius_scale multiplies them");
  return 0;
}
