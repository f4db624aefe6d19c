/* Labelling the boundary where a condition holds. */
#include "geometry/expression.h"
#include "mesher/drawing/steps.h"

/* An edge as long as the diagonal gets the most samples, and a stretch between two of them can be missed. */
enum { LEAST_SAMPLES = 8, MOST_SAMPLES = 1 << 14, BISECTIONS = 60 };
/* As a fraction of the diagonal. A change this near to an end is at the end, so that y < 1e-9 takes nothing of the
 * edges that only start from y = 0. */
static const double endMargin = 1e-6;

static PetscErrorCode HoldsAt(Expression condition, const Curve *curve, double t, bool *holds) {
  const Point point = CurvePoint(curve, t);
  const double value = ExpressionEvaluate(creal(point), cimag(point), condition);
  REQUIRE(!isnan(value), "the condition is not a number at %s", SayPoint(point).text);
  *holds = value != 0;
  return 0;
}

static PetscErrorCode FindChange(Expression condition, const Curve *curve, double from, double to, bool before,
                                 double *t) {
  for (int k = 0; k < BISECTIONS; k++) {
    bool holds;
    *t = (from + to) / 2;
    PetscCall(HoldsAt(condition, curve, *t, &holds));
    *(holds == before ? &from : &to) = *t;
  }
  return 0;
}

/* Changes that undo each other within the margin, as those of x == 0 do, are none. */
static PetscErrorCode ListChanges(Network *network, PetscInt edge, Expression condition, CutList *list) {
  const Curve *curve = &network->edges[edge].curve;
  const double length = CurveLength(curve), margin = (endMargin * network->diagonal + network->tolerance) / length;
  const int samples = LEAST_SAMPLES + (int)(MOST_SAMPLES * fmin(length / network->diagonal, 1));
  const double start = curve->closed ? 0 : margin, step = (1 - 2 * start) / samples;
  const size_t first = list->count;
  int changes = 0;
  bool before, holds;
  if (2 * margin >= 1) return 0;
  PetscCall(HoldsAt(condition, curve, start, &before));
  for (int k = 1; k <= samples; k++, before = holds) {
    Cut cut = {.edge = edge};
    PetscCall(HoldsAt(condition, curve, curve->closed && k == samples ? 0 : start + k * step, &holds));
    if (holds == before) continue;
    REQUIRE(++changes <= LEAST_SAMPLES / 2 + samples / 64,
            "the condition changes at nearly every point around %s, as it does when it tests for equality to rounding; "
            "leave a margin, as in abs(x - 1) < 1e-6",
            SayPoint(CurvePoint(curve, start + k * step)).text);
    PetscCall(FindChange(condition, curve, start + (k - 1) * step, start + k * step, before, &cut.t));
    if (list->count > first && cut.t - list->items[list->count - 1].t < margin)
      list->count--;
    else
      LIST_APPEND(list, cut);
  }
  if (curve->closed && list->count > first + 1 && list->items[first].t + 1 - list->items[list->count - 1].t < margin) {
    list->items[first] = list->items[list->count - 2];
    list->count -= 2;
  }
  for (Cut *cut = list->items + first; list->items && cut < list->items + list->count; cut++)
    PetscCall(NetworkAddVertex(network, CurvePoint(curve, cut->t), &cut->vertex));
  return 0;
}

static PetscErrorCode LabelWhere(Network *network, const char *text, const char *name) {
  SCOPED_BY(ExpressionDestroy) Expression condition = NULL;
  SCOPED CutList list = {0};
  int label;
  PetscCall(ExpressionCreate(text, "xy", &condition));
  PetscCall(NamesAdopt(&network->labels, name, &label));
  for (PetscInt e = 0; e < network->edgeCount; e++)
    if (EdgeIsBoundary(&network->edges[e])) PetscCall(ListChanges(network, e, condition, &list));
  PetscCall(NetworkSplit(network, (PetscInt)list.count, list.items));
  PetscInt count = 0;
  for (NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    bool holds = false;
    if (EdgeIsBoundary(edge)) PetscCall(HoldsAt(condition, &edge->curve, OFF_CENTRE, &holds));
    if (holds) edge->label = label, count++;
  }
  REQUIRE(count > 0, "%.200s holds nowhere on the boundary", text);
  return 0;
}

PetscErrorCode DomainSelectEdges(Domain *domain, const OptionValue *given) {
  for (const OptionValue *option = OptionGiven(given, "label"); option; option = OptionGiven(option->next, "label"))
    PetscCall(ErrorLocate(LabelWhere(&domain->network, option->text, option->suffix), "%s", option->option));
  return 0;
}

PetscErrorCode DomainCheckSelections(const Domain *domain, const OptionValue *given) {
  const Network *network = &domain->network;
  for (const OptionValue *option = given; option; option = option->next) {
    if (option->row != OptionRowNamed("label") && option->row != OptionRowNamed("loop")) continue;
    const int label = NamesFind(&network->labels, option->suffix);
    PetscInt e = 0;
    while (e < network->edgeCount && network->edges[e].label != label) e++;
    REQUIRE(e < network->edgeCount,
            "%s selects nothing: the edges that it picks are outside the domain, or another option labels them too",
            option->option);
  }
  return 0;
}
