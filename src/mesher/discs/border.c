#include "mesher/discs/border.h"

static Wide Product(double a, double b) {
  return (Wide)(int64_t)a * (int64_t)b;
}

Border BorderOfSite(Site site, double x, double y, double siteRadius, double ownRadius) {
  const Wide c = Product(x, x) + Product(y, y) + Product(ownRadius - siteRadius, ownRadius + siteRadius);
  return (Border){c, 2 * x, 2 * y, (double)c, site};
}

Border BorderOfWall(int wall, double distance) {
  const Point normal = WallNormal(wall);
  return (Border){(int64_t)distance, creal(normal), cimag(normal), distance, {-1 - wall, {0, 0}}};
}

static Wide Minor(const Border *p, const Border *q) {
  return Product(p->a, q->b) - Product(q->a, p->b);
}

/* The sum of u[k] v[k], with its exact sign and a relative error of a few roundings. Factors are below 2^107. */
static double WideDot(int count, const Wide u[], const Wide v[]) {
  const Wide base = (Wide)1 << 53;
  Wide digits[3] = {0};
  for (int k = 0; k < count; k++) {
    const Wide uHigh = u[k] / base, uLow = u[k] % base, vHigh = v[k] / base, vLow = v[k] % base;
    digits[0] += uLow * vLow;
    digits[1] += uLow * vHigh + uHigh * vLow;
    digits[2] += uHigh * vHigh;
  }
  for (int k = 0; k < 2; k++) {
    digits[k + 1] += digits[k] / base;
    digits[k] %= base;
  }
  /* The digits may differ in sign, so they are joined as integers for as long as they can cancel. */
  if (digits[2] > 2 || digits[2] < -2) return ((double)digits[2] * 0x1p53 + (double)digits[1]) * 0x1p53;
  return (double)((digits[2] * base + digits[1]) * base + digits[0]);
}

/* Cramer's rule, done again in integers if it cancels. */
Point BorderMeet(const Border *before, const Border *after) {
  const Border *p = before, *q = after;
  const double determinant = p->a * q->b - q->a * p->b;
  const double x = p->roundedC * q->b - q->roundedC * p->b, y = p->a * q->roundedC - q->a * p->roundedC;
  const double terms = fabs(p->roundedC) * (fabs(q->a) + fabs(q->b)) + fabs(q->roundedC) * (fabs(p->a) + fabs(p->b));
  if (16 * determinant > fabs(p->a * q->b) + fabs(q->a * p->b) && 16 * (fabs(x) + fabs(y)) >= terms)
    return PointAt(x / determinant, y / determinant);
  const Wide levels[2] = {p->c, q->c};
  const Wide forX[2] = {(int64_t)q->b, -(int64_t)p->b}, forY[2] = {-(int64_t)q->a, (int64_t)p->a};
  return PointAt(WideDot(2, levels, forX), WideDot(2, levels, forY)) / (double)Minor(p, q);
}

/* The meet of p and q is outside r if c_p M(q, r) + c_q M(r, p) + c_r M(p, q) < 0, with M the minors of a and b. */
bool BorderExcludesMeet(const Border *border, const Border *before, const Border *after) {
  const Border *borders[3] = {before, after, border};
  const Wide levels[3] = {before->c, after->c, border->c};
  const Wide minors[3] = {Minor(after, border), Minor(border, before), Minor(before, after)};
  const double determinant = WideDot(3, levels, minors);
  if (determinant != 0) return determinant < 0;

  /* A site's infinitesimal lowers its own c; that of the cell's disc, at (0, 0), raises the c of every site. */
  Wide leading = 0;
  double a = 0, b = 0;
  for (int k = 0; k < 3; k++)
    if (!SiteIsWall(borders[k]->site)) leading += minors[k];
  for (int k = 0; k < 3; k++) {
    const Border *rival = borders[k];
    if (SiteIsWall(rival->site) || !minors[k]) continue;
    if (leading && (rival->a < a || (rival->a == a && rival->b < b))) continue;
    leading = -minors[k];
    a = rival->a;
    b = rival->b;
  }
  return leading < 0;
}
