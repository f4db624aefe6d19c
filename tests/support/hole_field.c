#include "support/hole_field.h"

#include "mesh/topology.h"
#include "support/sketch.h"

typedef struct {
  char text[40000];
  int length, vertexCount, edgeCount;
  uint64_t random;
} FieldSketch;

#define WRITE(field, ...)                                                                                              \
  ((field)->length +=                                                                                                  \
   snprintf((field)->text + (field)->length, sizeof(field)->text - (size_t)(field)->length, __VA_ARGS__))

static double Chance(FieldSketch *field) {
  return ldexp((double)(Scramble(field->random += 0x9e3779b97f4a7c15U) >> 11), -53);
}

/* Every second side is an arc of these degrees, if they are not 0. */
static void WriteLoop(FieldSketch *field, int count, const Point corners[], double degrees) {
  for (int k = 0; k < count; k++) WRITE(field, "v %.17g %.17g ", creal(corners[k]), cimag(corners[k]));
  for (int k = 0; k < count; k++) {
    const int from = field->vertexCount + k, to = field->vertexCount + (k + 1) % count;
    (void)(k % 2 && degrees != 0 ? WRITE(field, "a %d %d %g ", from, to, degrees) : WRITE(field, "l %d %d ", from, to));
  }
  field->vertexCount += count, field->edgeCount += count;
}

/* A disc, a slot or a square, within |reach| of the centre. */
static void WriteHole(FieldSketch *field, Point centre, Point reach, int kind) {
  const Point along = 0.65 * reach, across = (kind == 1 ? 0.35 : 0.65) * I * reach;
  if (kind)
    WriteLoop(
        field, 4,
        (Point[]){centre - along - across, centre + along - across, centre + along + across, centre - along + across},
        kind == 1 ? 180 : 0);
  else
    WRITE(field, "o %.17g %.17g %.17g ", creal(centre), cimag(centre), Length(reach)), field->edgeCount++;
}

static void WriteField(uint64_t seed, FieldSketch *field) {
  const bool regular = seed % 2 == 0, mixed = seed % 3 == 1;
  field->random = seed;
  const double margin = seed % 4 < 2 ? 0 : pow(1e-8, Chance(field)), low = -margin, high = 8 + margin;
  WriteLoop(field, 6,
            (Point[]){PointAt(low, low), PointAt(high, low), PointAt(high, 5 + margin), PointAt(5 + margin, 5 + margin),
                      PointAt(5 + margin, high), PointAt(low, high)},
            seed % 5 == 3 ? 40 : 0);
  for (int k = 0; k < 64; k++) {
    const int row = k / 8, first = field->edgeCount;
    if ((k % 8 > 4 && row > 4) || (seed % 3 && Chance(field) < 0.15)) continue;
    const double radius = regular ? 0.35 : 0.499 * (1 - 0.9 * pow(Chance(field), 2));
    const Point shift = regular ? 0 : (0.499 - radius) * cexp(I * 7 * Chance(field));
    WriteHole(field, PointAt(k % 8 + 0.5, row + 0.5) + shift, radius * (regular ? 1 : cexp(I * 7 * Chance(field))),
              mixed ? (int)(2.3 * Chance(field)) : seed % 3 == 2);
    if (!mixed || Chance(field) > 0.3) continue;
    WRITE(field, "c ");
    for (int edge = first; edge < field->edgeCount; edge++) WRITE(field, "%d ", edge);
  }
  WRITE(field, "c ");
  for (int edge = 0; edge < field->edgeCount; edge++) WRITE(field, "%d ", edge);
}

PetscErrorCode HoleFieldMesh(uint64_t seed, LacunaMesh *mesh) {
  FieldSketch field = {0};
  WriteField(seed, &field);
  return Sketch(field.text, NULL, mesh);
}
