#include "io/svg/syntax.h"

#include "base/number.h"
#include "io/text.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

typedef struct {
  const char *name;
  double size;
} SvgUnit;

/* As CSS defines them, with the default font of 16 pixels. */
static const SvgUnit lengthUnits[] = {{"", 1},
                                      {"px", 1},
                                      {"mm", SVG_PIXELS_PER_MM},
                                      {"cm", 10 * SVG_PIXELS_PER_MM},
                                      {"in", 96},
                                      {"pt", 96.0 / 72},
                                      {"q", SVG_PIXELS_PER_MM / 4},
                                      {"pc", 16},
                                      {"em", 16},
                                      {"rem", 16},
                                      {"ex", 8},
                                      {NULL, 0}};
static const SvgUnit angleUnits[] = {{"", 1},       {"deg", 1},    {"rad", 180 / PETSC_PI},
                                     {"grad", 0.9}, {"turn", 360}, {NULL, 0}};

const char *SvgSkip(const char *at) {
  return at + strspn(at, SVG_BLANKS ",");
}

bool SvgTakeNumber(const char **at, double *number) {
  const char *start = SvgSkip(*at), *end = start + (*start == '+' || *start == '-');
  end += strspn(end, DIGITS);
  if (*end == '.') end += 1 + strspn(end + 1, DIGITS);
  if (*end == 'e' || *end == 'E') {
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    if (strspn(exponent, DIGITS)) end = exponent + strspn(exponent, DIGITS);
  }
  if (!ParseRealSpan(start, (size_t)(end - start), '.', number)) return false;
  *at = end;
  return true;
}

static bool TakeUnit(const char **at, const SvgUnit units[], double *value) {
  const size_t length = strspn(*at, LETTERS);
  while (units->name && !TextSpanIs(*at, length, units->name)) units++;
  *at += length;
  *value *= units->size;
  return units->name != NULL;
}

bool SvgTakeLength(const char **at, double whole, double *pixels) {
  if (!SvgTakeNumber(at, pixels)) return false;
  if (**at != '%') return TakeUnit(at, lengthUnits, pixels);
  ++*at;
  *pixels *= whole / 100;
  return true;
}

static double Slope(double degrees) {
  const Point direction = DirectionOfDegrees(degrees);
  return cimag(direction) / creal(direction);
}

static bool StepOf(const char *name, size_t length, int count, const double v[6], Affine *step) {
  const Point turn = DirectionOfDegrees(v[0]), pivot = PointAt(v[1], v[2]);
  const struct {
    const char *name;
    int counts[2];
    Affine map;
  } steps[] = {{"matrix", {6, 6}, {PointAt(v[4], v[5]), PointAt(v[0], v[1]), PointAt(v[2], v[3])}},
               {"translate", {1, 2}, AffineShift(PointAt(v[0], v[1]))},
               {"translateX", {1, 1}, AffineShift(v[0])},
               {"translateY", {1, 1}, AffineShift(PointAt(0, v[0]))},
               {"scale", {1, 2}, AffineScaling(0, v[0], v[count > 1])},
               {"scaleX", {1, 1}, AffineScaling(0, v[0], 1)},
               {"scaleY", {1, 1}, AffineScaling(0, 1, v[0])},
               {"rotate", {1, 3}, {pivot - turn * pivot, turn, I * turn}},
               {"skewX", {1, 1}, {0, 1, PointAt(Slope(v[0]), 1)}},
               {"skewY", {1, 1}, {0, PointAt(1, Slope(v[0])), I}}};
  for (size_t k = 0; k < sizeof steps / sizeof *steps; k++) {
    *step = steps[k].map;
    if (TextSpanIs(name, length, steps[k].name)) return count == steps[k].counts[0] || count == steps[k].counts[1];
  }
  return false;
}

/* In a style, the arguments have units. */
static bool TakeStep(const char **at, Affine *step) {
  const char *name = *at;
  const size_t length = strspn(name, LETTERS);
  const bool turns = strncmp(name, "rotate", 6) == 0 || strncmp(name, "skew", 4) == 0;
  double values[6] = {0};
  int count = 0;
  *at = SvgSkip(name + length);
  if (**at != '(') return false;
  for (++*at; count < 6 && SvgTakeNumber(at, &values[count]); count++)
    if (!TakeUnit(at, turns && !count ? angleUnits : lengthUnits, &values[count])) return false;
  *at = SvgSkip(*at);
  return *(*at)++ == ')' && StepOf(name, length, count, values, step);
}

PetscErrorCode SvgParseTransform(const char *text, Affine *map) {
  *map = AffineShift(0);
  if (!text || TextIs(text, "none")) return 0;
  for (const char *at = SvgSkip(text); *at; at = SvgSkip(at)) {
    const char *start = at;
    Affine step;
    REQUIRE(TakeStep(&at, &step), "expected a transform such as translate(1,2) or rotate(30), but found \"%.60s\"",
            start);
    *map = AffineCompose(*map, step);
  }
  return 0;
}

PetscErrorCode SvgParseViewBox(const char *text, Point box[2]) {
  double v[4];
  int count = 0;
  box[0] = box[1] = 0;
  if (!text || !*SvgSkip(text)) return 0;
  const char *at = text;
  while (count < 4 && SvgTakeLength(&at, NAN, &v[count])) count++;
  REQUIRE(count == 4 && !*SvgSkip(at) && v[2] > 0 && v[3] > 0,
          "expected a viewBox of x, y, and a positive width and height, but found \"%.60s\"", text);
  box[0] = PointAt(v[0], v[1]);
  box[1] = PointAt(v[2], v[3]);
  return 0;
}

static double Alignment(const char *aspect, const char *least, const char *most) {
  return strstr(aspect, least) ? 0 : strstr(aspect, most) ? 1 : 0.5;
}

Affine SvgFitViewBox(const Point box[2], const char *aspect, Point size) {
  if (box[1] == 0) return AffineShift(0);
  if (!aspect) aspect = "";
  double x = creal(size) / creal(box[1]), y = cimag(size) / cimag(box[1]);
  if (!strstr(aspect, "none")) x = y = strstr(aspect, "slice") ? fmax(x, y) : fmin(x, y);
  const Point spare = size - PointAt(x * creal(box[1]), y * cimag(box[1]));
  const Point corner =
      PointAt(Alignment(aspect, "xMin", "xMax") * creal(spare), Alignment(aspect, "YMin", "YMax") * cimag(spare));
  return AffineCompose(AffineScaling(corner, x, y), AffineShift(-box[0]));
}
