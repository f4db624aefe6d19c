/* The options that shape a mesh as it is loaded. */
#include "base/number.h"
#include "base/spelling.h"
#include "mesh/draft.h"

enum { OPTION_COUNT = 10 };

/* In the order of the MeshOption bits. */
static const char *const optionNames[OPTION_COUNT] = {"periodic", "discs",  "box",  "radius_scale", "size",
                                                      "radius",   "jitter", "seed", "fraction",     "gap"};

static int FindWord(const char *word, int count, const char *const words[]) {
  return NamesFind(&(Names){count, (char **)words, NULL}, word);
}

static PetscErrorCode ParsePeriodic(const char *value, bool periodic[2]) {
  static const char *const words[] = {"none", "x", "y", "x,y", "y,x", "xy"};
  char compact[8] = "";
  size_t length = 0;
  for (; *value && length + 1 < sizeof compact; value++)
    if (!strchr(" []", *value)) compact[length++] = *value;
  const int found = FindWord(compact, 6, words);
  REQUIRE(found >= 0, "expected x, y or x,y");
  periodic[0] = found == 1 || found > 2;
  periodic[1] = found >= 2;
  return 0;
}

static PetscErrorCode ParseDiscs(const char *value, bool *inclusions) {
  static const char *const words[] = {"holes", "inclusions"};
  const int found = FindWord(value, 2, words);
  REQUIRE(found >= 0, "expected holes or inclusions");
  *inclusions = found == 1;
  return 0;
}

static PetscErrorCode ParseBox(const char *value, MeshOptions *options) {
  SCOPED double *corners = NULL;
  PetscInt count;
  PetscCall(ParseRealList(value, &count, &corners));
  REQUIRE(count == 4, "expected four numbers, X0,Y0,X1,Y1");
  REQUIRE(corners[0] < corners[2] && corners[1] < corners[3], "expected X0,Y0,X1,Y1 with X0 < X1 and Y0 < Y1");
  for (int k = 0; k < 4; k++) REQUIRE(fabs(corners[k]) < 1e100, "coordinates must be below 1e100");
  options->box = (Box){PointAt(corners[0], corners[1]), PointAt(corners[2], corners[3])};
  options->hasBox = true;
  return 0;
}

static PetscErrorCode ParseSize(const char *value, MeshOptions *options) {
  SCOPED double *sizes = NULL;
  PetscInt count;
  PetscCall(ParseRealList(value, &count, &sizes));
  REQUIRE(count == 1 || count == 2, "expected NX,NY for a pegboard, or a count of random discs");
  for (PetscInt k = 0; k < count; k++) {
    REQUIRE(sizes[k] >= 1 && sizes[k] == floor(sizes[k]), "expected whole numbers, 1 or more");
    REQUIRE(sizes[k] <= INT32_MAX, "that is too many for 32-bit counts; the limit is %d", INT32_MAX);
  }
  options->sizeCount = (int)count;
  options->size[0] = (PetscInt)sizes[0];
  options->size[1] = (PetscInt)sizes[count - 1];
  return 0;
}

static PetscErrorCode ParseSeed(const char *value, unsigned long *seed) {
  PetscInt64 number;
  REQUIRE(ParseInteger(value, &number) && number >= 0, "expected a whole number, 0 or more");
  *seed = (unsigned long)number;
  return 0;
}

static PetscErrorCode ParseBelow(const char *value, bool zeroAllowed, double bound, double *number) {
  REQUIRE(ParseReal(value, number), "expected one number");
  REQUIRE(*number > 0 || (zeroAllowed && *number == 0), "expected %s", zeroAllowed ? "0 or more" : "more than 0");
  REQUIRE(*number < bound, "expected less than %g", bound);
  return 0;
}

static PetscErrorCode ParseOption(MeshOption option, const char *value, MeshOptions *options) {
  switch (option) {
  case OPTION_PERIODIC:
    return ParsePeriodic(value, options->periodic);
  case OPTION_DISCS:
    return ParseDiscs(value, &options->inclusions);
  case OPTION_BOX:
    return ParseBox(value, options);
  case OPTION_RADIUS_SCALE:
    return ParseBelow(value, false, 1e100, &options->radiusScale);
  case OPTION_SIZE:
    return ParseSize(value, options);
  case OPTION_RADIUS:
    return ParseBelow(value, true, 1e100, &options->radius);
  case OPTION_JITTER:
    return ParseBelow(value, true, 1e100, &options->jitter);
  case OPTION_SEED:
    return ParseSeed(value, &options->seed);
  case OPTION_FRACTION:
    return ParseBelow(value, false, 1, &options->fraction);
  default:
    return ParseBelow(value, true, 1e100, &options->gap);
  }
}

PetscErrorCode LacunaMeshSet(LacunaMesh mesh, const char *name, const char *value) {
  PUBLIC_ENTRY;
  const int found = FindWord(name, OPTION_COUNT, optionNames);
  if (found < 0) {
    const char *nearest = NearestName(name, OPTION_COUNT, optionNames);
    REQUIRE(!nearest, "-%.100s is not an option of a mesh; did you mean -%s?", name, nearest);
    REFUSE("-%.100s is not an option of a mesh", name);
  }
  REQUIRE(!mesh->finished, "-%s must be set before the mesh is loaded", name);
  REQUIRE(value && *value, "-%s needs a value", name);
  MeshOptions options = mesh->options;
  const MeshOption option = (MeshOption)(1U << found);
  PetscCall(ErrorLocate(ParseOption(option, value, &options), "-%s %.100s", name, value));
  options.given |= option;
  mesh->options = options;
  return 0;
}

PetscErrorCode MeshOptionsCheck(const MeshOptions *options, unsigned applicable, const char *kind) {
  for (int k = 0; k < OPTION_COUNT; k++)
    REQUIRE(!(options->given & ~applicable & (1U << k)), "-%s does not apply to %s", optionNames[k], kind);
  return 0;
}
