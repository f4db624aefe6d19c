/* What cells take to build, for partitioning and for deciding when to give up. */
#include "assemble/recipe.h"
#include "cell/linear_triangle.h"

/* In floating-point operations at the speed of dgemm, fitted to timings of cells with n nodes and m functions. */
static double CellCost(double n, double m, bool mass, bool fitted) {
  const double nystrom = n * n * (1.2 * n + 5.5 * m + 70), rest = 2500 * n + 450 * m * m;
  return (nystrom + rest) * (mass ? 1.6 : 1) + (fitted ? 1e7 : 0);
}

/* Bubbles of degree q take three integrals of all their q^2 / 2 products, each on q rings of n points. */
static double BubblesCost(double n, double q) {
  return 3 * q * n * pow(q, 4);
}

double RecordCost(const Record *record) {
  const int degree = record->laplacian.columns > 1 ? ZernikeDegree(record->laplacian.rows) + 2 : 0;
  return BubblesCost(record->nodeCount, degree) + CellCost(record->nodeCount, record->size,
                                                           RecordIsCoupled(record) || record->hasMass,
                                                           record->laplacian.rows > 1);
}

PetscErrorCode CellsCost(const Discretization *d, Cells *cells, double costs[]) {
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    const Record *record = cells->states[cell].record;
    const bool fitted =
        (source && DatumVaries(source)) || d->equation.axisymmetric || MaterialVaries(CellMaterial(d, cell));
    if (record) {
      costs[cell] = RecordCost(record);
      continue;
    }
    RecordRecipe recipe;
    const ElementRequest *request = &recipe.element;
    int nodes = 0, functions = 3;
    PetscCall(ArenaReset(&cells->scratch));
    PetscCall(DescribeCell(d, cells, cell, &recipe));
    if (!IsLinearTriangle(request)) PetscCall(ElementSize(&cells->scratch, request, &nodes, &functions));
    const bool disc = request->shape.sideCount == 1 && ShapeCurve(&request->shape, 0)->type == CURVE_CIRCLE;
    const bool shared = disc && d->accuracy.reuseCells && !fitted && recipe.reaction == 0;
    costs[cell] =
        CellCost(shared ? 10 : nodes, functions, request->mass, fitted) + BubblesCost(nodes, request->bubbleDegree);
  }
  return 0;
}
