/* The half-planes whose intersection is a power cell, with exact tests.
 *
 * Centres, radii and walls are rounded to whole quanta, and measured from the centre of the cell's disc, of radius r.
 * A site at (x, y) with radius s bounds the cell by 2 x X + 2 y Y <= x^2 + y^2 - s^2 + r^2. Ties are broken as if each
 * s^2 were raised by an infinitesimal that dwarfs those of all sites before it in (x, y) order. That order survives a
 * translation, so all cells, and all their periodic images, see one diagram in which three edges meet at each vertex.
 */
#ifndef LACUNA_MESHER_DISCS_BORDER_H
#define LACUNA_MESHER_DISCS_BORDER_H

#include "mesher/discs/layout.h"

__extension__ typedef __int128 Wide;

/* a X + b Y <= c, with whole numbers a, b below 2^53 and c below 2^105 in size. */
typedef struct {
  Wide c;
  double a, b, roundedC;
  Site site;
} Border;

/* A bound on the relative error of BorderMeet and of sums made from it, with room to spare. */
#define BORDER_SLACK 1e-11

Border BorderOfSite(Site site, double x, double y, double siteRadius, double ownRadius);
Border BorderOfWall(int wall, double distance);

/* In both, the normal of `after` is turned counter-clockwise from that of `before`, by less than pi. */
Point BorderMeet(const Border *before, const Border *after);
bool BorderExcludesMeet(const Border *border, const Border *before, const Border *after);

#endif
