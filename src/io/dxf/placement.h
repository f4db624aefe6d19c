/* Coordinate systems in space: those of blocks, and the object coordinates of flat entities. */
#ifndef LACUNA_IO_DXF_PLACEMENT_H
#define LACUNA_IO_DXF_PLACEMENT_H

#include "io/drawing/affine.h"
#include "io/dxf/records.h"

typedef struct {
  Point xy;
  double z;
} DxfVector;

/* Takes (r, s, t) to origin + r x + s y + t z. */
typedef struct {
  DxfVector origin, x, y, z;
} DxfPlacement;

/* The vector whose x has the code. */
static inline DxfVector DxfVectorAt(DxfGroups groups, int code) {
  return (DxfVector){PointAt(DxfReal(groups, code, 0), DxfReal(groups, code + 10, 0)), DxfReal(groups, code + 20, 0)};
}

DxfVector DxfCross(DxfVector a, DxfVector b);
DxfVector DxfPlaceVector(const DxfPlacement *placement, DxfVector vector);
DxfVector DxfPlacePoint(const DxfPlacement *placement, DxfVector point);
/* Applies `inner` first. */
DxfPlacement DxfCompose(const DxfPlacement *outer, const DxfPlacement *inner);

/* The object coordinates that an entity's extrusion direction defines. */
DxfPlacement DxfObjectAxes(DxfGroups entity);
/* Where an INSERT puts one copy of a block. */
DxfPlacement DxfInsertion(DxfGroups insert, DxfVector base, int column, int row);

#endif
