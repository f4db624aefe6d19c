/* The commands of a path. */
#include "io/svg/syntax.h"

#include <glib.h>

/* The centre of a half ellipse moves by the square root of an error in its chord, so rounding must not count. */
static const double halfTurnRounding = 1e-12;

typedef struct {
  Pen *pen;
  const char *at;
  char previous; /* command, in capitals */
  Point control; /* the last one of the previous curve */
} SvgPath;

/* The SVG specification's conversion from ends to a centre, done where the ellipse is the unit circle. */
static PetscErrorCode DrawArc(Pen *pen, const double v[], Point to) {
  const Point axis = DirectionOfDegrees(v[2]), chord = (to - pen->last) * conj(axis);
  if (v[0] == 0 || v[1] == 0 || chord == 0) return PenLine(pen, to);
  const Point unscaled = PointAt(creal(chord) / fabs(v[0]), cimag(chord) / fabs(v[1])) / 2;
  const double reach = cabs(unscaled), sense = v[4] != 0 ? 1 : -1;
  const bool halfTurn = reach > 1 - halfTurnRounding;
  const double growth = halfTurn ? reach : 1, sine = reach / growth;
  const double cosine = halfTurn ? 0 : (v[3] != 0 ? -1 : 1) * sqrt((1 - sine) * (1 + sine));
  const Point start = -unscaled / reach * PointAt(sine, sense * cosine);
  Affine ellipse = {0, growth * fabs(v[0]) * axis, growth * fabs(v[1]) * I * axis};
  ellipse.origin = pen->last - AffineVector(ellipse, start);
  return PenEllipticArc(pen, ellipse, carg(start) * (180 / PETSC_PI), sense * atan2(sine, cosine) * (360 / PETSC_PI),
                        to);
}

static PetscErrorCode DrawBezier(SvgPath *path, char command, const double v[], Point base) {
  const Point from = path->pen->last;
  const int degree = command == 'C' || command == 'S' ? 3 : 2;
  const bool smooth = command == 'S' || command == 'T';
  const bool mirrors = strchr(degree == 3 ? "CS" : "QT", path->previous) != NULL;
  BezierSpan span = {degree, {from, mirrors ? 2 * from - path->control : from}, {1, 1, 1, 1}};
  for (int k = 1 + smooth; k <= degree; k++, v += 2) span.points[k] = base + PointAt(v[0], v[1]);
  path->control = span.points[degree - 1];
  return PenBezier(path->pen, &span);
}

static PetscErrorCode DrawCommand(SvgPath *path, char command, bool relative, const double v[]) {
  Pen *pen = path->pen;
  const Point base = relative ? pen->last : 0;
  if (command == 'M') return PenMove(pen, base + PointAt(v[0], v[1]));
  if (command == 'Z') return PenClose(pen);
  if (path->previous == 'Z') PetscCall(PenMove(pen, pen->last));
  if (command == 'L') return PenLine(pen, base + PointAt(v[0], v[1]));
  if (command == 'H') return PenLine(pen, PointAt(creal(base) + v[0], cimag(pen->last)));
  if (command == 'V') return PenLine(pen, PointAt(creal(pen->last), cimag(base) + v[0]));
  if (command == 'A') return DrawArc(pen, v, base + PointAt(v[5], v[6]));
  return DrawBezier(path, command, v, base);
}

/* An arc's flags are single digits, which need nothing between them. */
static PetscErrorCode TakeArguments(SvgPath *path, char letter, int count, double values[]) {
  for (int k = 0; k < count; k++) {
    const bool flag = g_ascii_toupper(letter) == 'A' && (k == 3 || k == 4);
    path->at = SvgSkip(path->at);
    REQUIRE(flag ? *path->at == '0' || *path->at == '1' : SvgTakeNumber(&path->at, &values[k]),
            "the path's command %c needs %d numbers%s, but number %d is \"%.20s\"", letter, count,
            flag ? ", with flags of 0 or 1" : "", k + 1, path->at);
    if (flag) values[k] = *path->at++ - '0';
  }
  return 0;
}

PetscErrorCode SvgDrawPathData(Pen *pen, const char *data) {
  static const char commands[] = "MLHVCSQTAZ";
  static const int argumentCounts[] = {2, 2, 1, 1, 6, 4, 4, 2, 7, 0};
  SvgPath path = {pen, SvgSkip(data), 'Z', 0};
  if (!*path.at || strcmp(path.at, "none") == 0) return 0;
  REQUIRE(g_ascii_toupper(*path.at) == 'M', "expected the path to start with M, but found \"%.20s\"", path.at);
  pen->last = 0;
  for (char letter = 'M'; *path.at; path.at = SvgSkip(path.at)) {
    const bool repeats = !g_ascii_isalpha(*path.at);
    if (!repeats) letter = *path.at++;
    if (repeats && path.previous == 'M') letter = letter == 'm' ? 'l' : 'L';
    const char *command = strchr(commands, g_ascii_toupper(letter));
    REQUIRE(command && !(repeats && *command == 'Z'), "expected a command in the path, but found \"%.20s\"",
            path.at - !repeats);
    double values[7] = {0};
    PetscCall(TakeArguments(&path, letter, argumentCounts[command - commands], values));
    PetscCall(DrawCommand(&path, *command, g_ascii_islower(letter), values));
    path.previous = *command;
  }
  return 0;
}
