/* The options that shape a mesh as it is loaded. */
#include "base/number.h"
#include "mesh/draft.h"
#include "mesh/window.h"
#include "options/value.h"

static PetscErrorCode ParsePeriodic(const char *value, bool periodic[2]) {
  char compact[8] = "";
  size_t length = 0;
  for (; *value && length + 1 < sizeof compact; value++)
    if (!strchr(" []", *value)) compact[length++] = *value;
  const int found = WordsFind("none x y x,y y,x xy", compact);
  REQUIRE(found >= 0, "expected x, y or x,y");
  periodic[0] = found == 1 || found > 2;
  periodic[1] = found >= 2;
  return 0;
}

static PetscErrorCode TakeSize(const OptionValue *value, MeshOptions *options) {
  const double *sizes = value->numbers;
  REQUIRE(value->count == 1 || value->count == 2, "expected NX,NY for a pegboard, or a count of random discs");
  for (PetscInt k = 0; k < value->count; k++) {
    REQUIRE(sizes[k] >= 1 && sizes[k] == floor(sizes[k]), "expected whole numbers, 1 or more");
    REQUIRE(sizes[k] <= INT32_MAX, "that is too many for 32-bit counts; the limit is %d", INT32_MAX);
  }
  options->sizeCount = (int)value->count;
  options->size[0] = (PetscInt)sizes[0];
  options->size[1] = (PetscInt)sizes[value->count - 1];
  return 0;
}

static PetscErrorCode ParseSeed(const char *value, unsigned long *seed) {
  PetscInt64 number;
  REQUIRE(ParseInteger(value, &number) && number >= 0, "expected a whole number, 0 or more");
  *seed = (unsigned long)number;
  return 0;
}

/* Most options need nothing here: the code that uses them reads them from the mesh's `given`. */
static PetscErrorCode Take(const OptionValue *value, MeshOptions *options) {
  if (OptionIs(value, "periodic")) return ParsePeriodic(value->text, options->periodic);
  if (OptionIs(value, "size")) return TakeSize(value, options);
  if (OptionIs(value, "seed")) return ParseSeed(value->text, &options->seed);
  const double *corners = value->numbers;
  if (OptionIs(value, "box")) options->box = (Box){PointAt(corners[0], corners[1]), PointAt(corners[2], corners[3])};
  return 0;
}

static void TakeNumbers(const OptionValue *given, MeshOptions *options) {
  options->hasBox = OptionGiven(given, "box");
  options->inclusions = OptionNumber(given, "discs") != 0;
  options->radiusScale = OptionNumber(given, "radius_scale");
  options->radius = OptionNumber(given, "radius");
  options->jitter = OptionNumber(given, "jitter");
  options->fraction = OptionNumber(given, "fraction");
  options->gap = OptionNumber(given, "gap");
}

PetscErrorCode MeshOptionsStart(MeshOptions *options) {
  for (const OptionRow *row = optionTable; row->name; row++) {
    if (row->owner != OWNER_MESH || !row->initial) continue;
    SCOPED_BY(OptionValueDestroy) OptionValue *value = NULL;
    PetscCall(OptionValueCreate(OWNER_MESH, row->name, &value));
    PetscCall(OptionValueParse(value, row->initial));
    PetscCall(Take(value, options));
  }
  TakeNumbers(NULL, options);
  return 0;
}

PetscErrorCode LacunaMeshSet(LacunaMesh mesh, const char *name, const char *value) {
  PUBLIC_ENTRY;
  REQUIRE(mesh, "there is no mesh to set an option of");
  SCOPED_BY(OptionValueDestroy) OptionValue *parsed = NULL;
  const char *suffix;
  const OptionRow *row = name ? OptionRowFind(name, &suffix) : NULL;
  const bool forPicture = row && row->owner == OWNER_RESULT && row->stage & STAGE_MESH;
  PetscCall(OptionValueCreate(forPicture ? OWNER_RESULT : OWNER_MESH, name, &parsed));
  REQUIRE(forPicture || !mesh->finished, "-%s must be set before the mesh is loaded", name);
  if (forPicture && !value) return OptionsWithdraw(&mesh->given, parsed), 0;
  PetscCall(OptionValueParse(parsed, value));
  if (OptionIs(parsed, "plot_window") && mesh->finished) {
    const double *corners = parsed->numbers;
    PetscCall(
        MeshCheckWindow(mesh, mesh->box, (Box){PointAt(corners[0], corners[1]), PointAt(corners[2], corners[3])}));
  }
  MeshOptions options = mesh->options;
  PetscCall(ErrorLocate(Take(parsed, &options), "-%s %.100s", name, value));
  OptionsAdopt(&mesh->given, &parsed);
  if (forPicture) return 0;
  TakeNumbers(mesh->given, &options);
  mesh->options = options;
  return 0;
}

PetscErrorCode MeshOptionsCheck(LacunaMesh mesh, unsigned input, const char *kind) {
  for (const OptionValue *value = mesh->given; value; value = value->next)
    REQUIRE(!value->row->inputs || value->row->inputs & input, "%s does not apply to %s", value->option, kind);
  return 0;
}
