#include "cell/element.h"

#include "base/event.h"
#include "cell/check.h"
#include "cell/deviator.h"
#include "cell/mass.h"
#include "cell/mirror.h"
#include "cell/thickness.h"

/* A cell's polynomials P, whose bubbles are P less its harmonic extension. The first has the Laplacian 1. */
typedef struct {
  Dense coefficients;
  int source;               /* the one whose Laplacian is the source, or -1 */
  double sourceScale;       /* its Laplacian is the source over this */
  int firstBubble, bubbles; /* those that span the bubbles */
} Polynomials;

static int PolynomialDegree(const ElementRequest *request) {
  return PetscMax(PetscMax(2, request->bubbleDegree), ZernikeDegree(request->source.rows) + 2);
}

/* The high terms of the coefficients are small, and need fewer nodes than their degree would. */
static int IntegrandDegree(const ElementRequest *request) {
  return PolynomialDegree(request) + (request->coefficients ? (CoefficientsDegree(request->coefficients) + 1) / 2 : 0);
}

static PetscErrorCode ChoosePolynomials(Arena *arena, const Boundary *boundary, const ElementRequest *request,
                                        Polynomials *set) {
  const int degree = PolynomialDegree(request), given = request->source.rows > 1 ? 2 : 1;
  Dense laplacians, bubbles = {0};
  if (request->bubbleDegree >= 2) PetscCall(PolynomialsNonHarmonic(arena, boundary, request->bubbleDegree, &bubbles));
  *set =
      (Polynomials){.source = request->source.rows ? given - 1 : -1, .firstBubble = given, .bubbles = bubbles.columns};
  set->sourceScale = request->source.rows == 1 ? request->source.values[0] : 1;
  if (request->bubbleDegree == SOURCE_BUBBLE && set->source >= 0) set->firstBubble = set->source, set->bubbles = 1;
  PetscCall(DenseZeros(arena, ZernikeCount(degree), given + bubbles.columns, &set->coefficients));
  for (int k = 0; k < given; k++) {
    const int rows = k ? request->source.rows : 1;
    PetscCall(DenseTake(arena, rows, 1, &laplacians));
    if (k)
      DenseCopy(request->source, laplacians);
    else
      laplacians.values[0] = 1;
    const Dense polynomial = DenseBlock(set->coefficients, 0, k, ZernikeCount(ZernikeDegree(rows) + 2), 1);
    /* A mirror has its own polynomial, with the same Laplacian. */
    if (boundary->mirror.present)
      ZernikeAntiLaplacian(laplacians, polynomial);
    else
      PetscCall(PolynomialsFromLaplacians(arena, boundary, laplacians, polynomial));
  }
  if (bubbles.columns) DenseCopy(bubbles, DenseColumns(set->coefficients, given, bubbles.columns));
  return 0;
}

/* Columns of `basis` combine the polynomials into bubbles that are orthonormal in `energies`. */
static PetscErrorCode OrthonormalBubbles(Arena *arena, const Polynomials *set, double faintest, Dense energies,
                                         Dense *basis) {
  const int first = set->firstBubble;
  Dense gram, combinations;
  PetscCall(DenseTake(arena, set->bubbles, set->bubbles, &gram));
  if (set->bubbles) DenseCopy(DenseBlock(energies, first, first, set->bubbles, set->bubbles), gram);
  PetscCall(DenseOrthonormalize(arena, gram, 0, faintest, NULL, &combinations));
  PetscCall(DenseZeros(arena, energies.rows, combinations.columns, basis));
  if (set->bubbles) DenseCopy(combinations, DenseRows(*basis, first, set->bubbles));
  return 0;
}

/* The integrals of the Laplacian of polynomial k times each function. For a harmonic v it is the contour integral of
 * v dP/dn - P dv/dn, with the flux made symmetric as in the stiffness matrix so that their errors cancel. */
static void IntegrateLaplacian(const Extension *extension, Dense energies, Dense basis, int k, double scale,
                               double integrals[]) {
  const int n = extension->traceCount;
  for (int i = 0; i < n; i++)
    integrals[i] = scale * (AT(extension->moments, i, k) -
                            (AT(extension->fluxes, i, n + k) + AT(extension->fluxes, n + k, i)) / 2);
  DenseInnerProducts(-scale, basis, DenseColumns(energies, k, 1), 0, DenseView(basis.columns, 1, integrals + n));
}

static PetscErrorCode FormFluxes(Arena *arena, const Extension *extension, Dense basis, Element *element) {
  const int n = extension->traceCount;
  PetscCall(DenseTake(arena, n + element->extraCount, n + element->bubbleCount, &element->fluxes));
  const int from[] = {0, extension->columns}, to[] = {0, n}, rows[] = {n, element->extraCount};
  for (int part = 0; part < 2; part++) {
    const Dense bubbles = DenseBlock(element->fluxes, to[part], n, rows[part], element->bubbleCount);
    DenseCopy(DenseBlock(extension->fluxes, from[part], 0, rows[part], n),
              DenseRows(element->fluxes, to[part], rows[part]));
    DenseProduct(1, DenseBlock(extension->moments, from[part], 0, rows[part], basis.rows), basis, 0, bubbles);
    DenseProduct(-1, DenseBlock(extension->fluxes, from[part], n, rows[part], basis.rows), basis, 1, bubbles);
  }
  return 0;
}

/* The columns of the traces, and then those of the bubbles P - H(P), from the extension's. */
static PetscErrorCode CombineBubbles(Arena *arena, Dense all, int traceCount, Dense basis, Dense *combined) {
  PetscCall(DenseTake(arena, all.rows, traceCount + basis.columns, combined));
  DenseCopy(DenseColumns(all, 0, traceCount), *combined);
  DenseProduct(-1, DenseColumns(all, traceCount, basis.rows), basis, 0,
               DenseColumns(*combined, traceCount, basis.columns));
  return 0;
}

static PetscErrorCode FormMass(Arena *arena, const Boundary *boundary, const Extension *extension, Dense polynomials,
                               Dense basis, Element *element) {
  const int n = extension->traceCount, m = extension->columns, bubbles = basis.columns;
  Dense harmonic, mixed, own, half;
  PetscCall(DenseTake(arena, n + bubbles, n + bubbles, &element->mass));
  PetscCall(DenseTake(arena, m, m, &harmonic));
  PetscCall(HarmonicsMass(arena, boundary, &extension->harmonics, harmonic));
  DenseCopy(DenseBlock(harmonic, 0, 0, n, n), element->mass);
  if (!bubbles) return 0;

  /* With b = P - H(P): mixed = (P, phi), then (b, phi); and (b, b) = (P, P) - (H(P), P) - (b, H(P)). */
  const Dense corner = DenseBlock(element->mass, n, n, bubbles, bubbles);
  PetscCall(DenseTake(arena, polynomials.rows, bubbles, &own));
  PetscCall(DenseTake(arena, bubbles, m, &mixed));
  PetscCall(DenseTake(arena, bubbles, bubbles, &half));
  DenseProduct(1, polynomials, basis, 0, own);
  PetscCall(PolynomialsTimesHarmonics(arena, boundary, own, &extension->harmonics, mixed));
  PetscCall(PolynomialsIntegrate(arena, boundary, own, own, corner));
  DenseProduct(1, DenseColumns(mixed, n, basis.rows), basis, 0, half);
  DenseInnerProducts(-1, basis, DenseRows(harmonic, n, basis.rows), 1, mixed);
  DenseProduct(-1, DenseColumns(mixed, n, basis.rows), basis, 1, corner);
  DenseAdd(-1, half, corner);
  DenseSymmetrize(corner);
  for (int j = 0; j < n; j++)
    for (int i = 0; i < bubbles; i++) AT(element->mass, n + i, j) = AT(element->mass, j, n + i) = AT(mixed, i, j);
  return 0;
}

static PetscErrorCode GatherFunctions(Arena *arena, const Extension *extension, Dense polynomials, Dense basis,
                                      CellFunctions *functions) {
  const Harmonics *all = &extension->harmonics;
  const PolynomialTraces *traces = &extension->polynomials;
  const Dense harmonic[] = {all->phi, all->psi, all->a, extension->dphi, extension->dpsi};
  const Dense polynomial[] = {polynomials, traces->values, traces->along, traces->across};
  Dense *const harmonicParts[] = {&functions->harmonics.phi, &functions->harmonics.psi, &functions->harmonics.a,
                                  &functions->along, &functions->across};
  Dense *const polynomialParts[] = {&functions->polynomials, &functions->traces.values, &functions->traces.along,
                                    &functions->traces.across};
  for (size_t k = 0; k < sizeof harmonic / sizeof *harmonic; k++)
    PetscCall(CombineBubbles(arena, harmonic[k], extension->traceCount, basis, harmonicParts[k]));
  for (size_t k = 0; k < sizeof polynomial / sizeof *polynomial; k++) {
    PetscCall(DenseTake(arena, polynomial[k].rows, basis.columns, polynomialParts[k]));
    DenseProduct(1, polynomial[k], basis, 0, *polynomialParts[k]);
  }
  if (all->a.rows) DenseProduct(1, functions->boundary->gImag, functions->harmonics.a, 1, functions->across);
  return 0;
}

static PetscErrorCode FormVarying(Arena *arena, const CellFunctions *functions, const ElementRequest *request,
                                  Dense extraWaves, Element *element) {
  const CellCoefficients *coefficients = request->coefficients;
  const int n = element->traceCount;
  PetscCall(VaryingExcess(arena, functions, coefficients, n, element->constant, element->integrals, &element->excess,
                          &element->absorption));
  PetscCall(ArenaTake(arena, element->spanCount, &element->spanDiffusions));
  if (request->extra)
    PetscCall(VaryingExtraFluxes(arena, functions, coefficients, request->traces, extraWaves,
                                 DenseRows(element->fluxes, n, element->extraCount), element->spanDiffusions));
  if (!coefficients->measure.count) return 0;
  PetscCall(WeightedIntegrals(arena, functions, coefficients->measure, element->integrals));
  const WeightedForm mass = {.parts[PART_REACTION] = coefficients->measure};
  return request->mass ? WeightedFormMatrix(arena, functions, &mass, &element->mass) : 0;
}

/* A tensor that turns or stretches within the cell has a rule of its own to check. Its error at a corner falls like
 * the eighth power of the nodes, which levels alone do not keep up with. */
static PetscErrorCode CheckDeviator(Arena *arena, const Boundary *boundary, const ElementRequest *request,
                                    Quadrature *next, CellVerdict *verdict) {
  WeightedForm form;
  double defect;
  PetscCall(CoefficientsWeigh(arena, request->coefficients, &form));
  PetscCall(DeviatorDefect(arena, boundary, form.parts + PART_STRETCH, &defect));
  verdict->defect = fmax(verdict->defect, defect);
  const double excess = defect / fmax(request->quadrature.tolerance, ROUNDING_DEFECT);
  verdict->passed &= excess <= 1;
  if (!next->kressNodes) next->nodeFactor *= PetscClipInterval(pow(excess, 1.0 / 8), 1, 1.5);
  return 0;
}

static PetscErrorCode FormMatrices(Arena *arena, const Boundary *boundary, const ElementRequest *request,
                                   const Polynomials *set, const Extension *extension, Element *element) {
  const int n = extension->traceCount, count = set->coefficients.columns;
  Dense energies, basis, laplacians;
  /* The energy of a bubble is that of P less that of its harmonic extension. */
  PetscCall(DenseTake(arena, count, count, &energies));
  if (boundary->mirror.present)
    energies.values[0] = MirrorPolynomialEnergy(boundary);
  else
    PetscCall(PolynomialsStiffness(arena, boundary, set->coefficients, &extension->polynomials, energies));
  /* The extension cannot have more energy than P. In a thin ring it has nearly as much, and an excess is an error that
   * the misfit does not see, since it would cancel from the solution if the bubble could keep a negative energy. */
  if (request->quadrature.smooth && set->source >= 0 && AT(energies, set->source, set->source) > 0)
    element->defect =
        fmax(element->defect,
             AT(extension->fluxes, n + set->source, n + set->source) / AT(energies, set->source, set->source) - 1);
  DenseAdd(-1, DenseBlock(extension->fluxes, n, n, count, count), energies);
  DenseSymmetrize(energies);
  const bool sourceOnly = request->bubbleDegree == SOURCE_BUBBLE;
  /* The source's bubble has to stay, however faint, since the solution's Laplacian comes from it. */
  if (sourceOnly && set->bubbles)
    AT(energies, set->source, set->source) = PetscMax(AT(energies, set->source, set->source), 1e-200);
  /* Around a hole a polynomial can be nearly harmonic. Its bubble is dropped only if the quadrature cannot see it. */
  const double faintest = request->quadrature.smooth ? 1e-4 : PetscClipInterval(1e3 * element->defect, 1e-10, 1e-4);
  PetscCall(OrthonormalBubbles(arena, set, sourceOnly ? 0 : faintest, energies, &basis));
  element->traceCount = n;
  element->constant = extension->constant;
  element->bubbleCount = basis.columns;
  element->extraCount = extension->extraCount;
  PetscCall(FormFluxes(arena, extension, basis, element));
  if (extension->mirrorWaves.rows)
    PetscCall(CombineBubbles(arena, extension->mirrorWaves, n, basis, &element->mirrorWaves));
  if (extension->misfit.values.columns) {
    PetscCall(CombineBubbles(arena, extension->misfit.values, n, basis, &element->misfit.values));
    PetscCall(CombineBubbles(arena, extension->misfit.fluxes, n, basis, &element->misfit.fluxes));
    if (request->stepExponents) MisfitDiscountVertices(boundary, request->stepExponents, &element->misfit);
  }

  PetscCall(ArenaZeros(arena, n + basis.columns, &element->load));
  PetscCall(ArenaZeros(arena, n + basis.columns, &element->integrals));
  IntegrateLaplacian(extension, energies, basis, 0, 1, element->integrals);
  if (set->source >= 0) IntegrateLaplacian(extension, energies, basis, set->source, set->sourceScale, element->load);

  PetscCall(DenseTake(arena, ZernikeCount(PolynomialDegree(request) - 2), count, &laplacians));
  PetscCall(DenseTake(arena, laplacians.rows, basis.columns, &element->laplacians));
  ZernikeLaplacian(set->coefficients, laplacians);
  DenseProduct(1, laplacians, basis, 0, element->laplacians);
  if (!sourceOnly) element->laplacians.rows = ZernikeCount(request->bubbleDegree - 2);

  if (request->extra)
    PetscCall(ThicknessMeasure(arena, boundary, request->traces, &element->spanCount, &element->thickness));
  if (request->coefficients) {
    CellFunctions functions = {.boundary = boundary};
    PetscCall(GatherFunctions(arena, extension, set->coefficients, basis, &functions));
    PetscCall(FormVarying(arena, &functions, request, extension->extraWaves, element));
  }
  return request->mass && !element->mass.values
             ? FormMass(arena, boundary, extension, set->coefficients, basis, element)
             : 0;
}

static PetscErrorCode Plan(Arena *arena, const ElementRequest *request, const Quadrature *quadrature, Contour *contour,
                           Panels *plan) {
  IN_EVENT(EVENT_NODES);
  PetscCall(ContourCreate(arena, &request->shape, &request->frame, contour));
  if (!request->quadrature.kressNodes) PetscCall(ContourFindFeatures(arena, contour, request->quadrature.smooth));
  return PanelsPlan(arena, contour, request->traces, IntegrandDegree(request), quadrature, plan);
}

PetscErrorCode ElementCondense(Arena *arena, const Element *element, Dense all, Dense response, Dense *condensed) {
  const int traceCount = element->traceCount;
  PetscCall(DenseTake(arena, all.rows, traceCount + 1, condensed));
  PetscCall(PetscArrayzero(DenseColumn(*condensed, traceCount), all.rows));
  DenseCopy(DenseColumns(all, 0, traceCount), *condensed);
  DenseProduct(1, DenseColumns(all, traceCount, response.rows), response, 1,
               DenseColumns(*condensed, traceCount + 1 - response.columns, response.columns));
  return 0;
}

PetscErrorCode ElementKeepMisfit(Arena *scratch, const Element *element, Dense response, Arena *memory,
                                 MisfitForm *form) {
  Misfit misfit;
  *form = (MisfitForm){0};
  if (!element->misfit.values.columns) return 0;
  PetscCall(ElementCondense(scratch, element, element->misfit.values, response, &misfit.values));
  PetscCall(ElementCondense(scratch, element, element->misfit.fluxes, response, &misfit.fluxes));
  return MisfitFormCreate(scratch, &misfit, memory, form);
}

PetscErrorCode ElementSize(Arena *arena, const ElementRequest *request, int *nodeCount, int *functionCount) {
  Contour contour;
  Panels plan;
  PetscCall(Plan(arena, request, &request->quadrature, &contour, &plan));
  *nodeCount = plan.nodeCount;
  *functionCount =
      ExtensionTraceCount(&contour, request->traces) + ZernikeCount(PetscMax(request->bubbleDegree, 2) - 2);
  return 0;
}

/* Only bubbles that are faint on the cell have large coefficients, and a smooth solution has little of them. */
static double ProductError(const Quadrature *quadrature) {
  return quadrature->smooth ? sqrt(quadrature->tolerance) / 100 : quadrature->tolerance / 100;
}

/* Plain nodes that fail mostly miss by little, and a level would grade them, at five times the cost. So they first get
 * one or two more on each side. */
static const double secondTryFactor = 1.1;

static PetscErrorCode BuildChecked(Arena *arena, Krylov krylov, const ElementRequest *request, Element *element) {
  Quadrature quadrature = request->quadrature;
  quadrature.nodeFactor = KrylovNodeFactor(krylov) * (quadrature.nodeFactor ? quadrature.nodeFactor : 1);
  const bool varies = request->coefficients != NULL;
  quadrature.graded |= request->mass || varies;
  quadrature.stretched = request->bubbleDegree > 2;
  Contour contour;
  Panels plan;
  PetscCall(Plan(arena, request, &quadrature, &contour, &plan));
  PetscCall(PanelsCheckLimit(&plan));
  const int limit = request->nodeLimit ? PetscMin(request->nodeLimit, MAX_CELL_NODES) : MAX_CELL_NODES;
  if (plan.nodeCount > limit) return ErrorRaise(TOO_MANY_NODES, "it needs %d boundary nodes", plan.nodeCount);
  for (double previous = INFINITY, earlier = INFINITY;; earlier = previous, previous = element->defect) {
    Boundary boundary;
    Polynomials set;
    Extension extension;
    CellVerdict verdict;
    const ArenaMark mark = ArenaGetMark(arena);
    *element = (Element){.nodeCount = plan.nodeCount, .level = quadrature.level};
    PetscCall(BoundaryCreate(arena, &contour, request->traces, &plan, &quadrature, &boundary));
    if (varies) boundary.productError = ProductError(&quadrature);
    PetscCall(ChoosePolynomials(arena, &boundary, request, &set));
    PetscCall(ExtensionCreate(arena, krylov, &boundary, request->traces, set.coefficients, request->extra, varies,
                              &extension));
    PetscCall(ExtensionCheck(arena, &extension, &quadrature, request->mass || varies, &verdict));
    if (varies) PetscCall(CheckDeviator(arena, &boundary, request, &quadrature, &verdict));
    element->defect = verdict.defect, element->definite = verdict.definite, element->passed = verdict.passed;
    /* More nodes do not help against rounding. One level alone may gain little by chance. */
    const bool stalled = element->definite && element->defect < 1e-9 && element->defect > earlier / 2;
    bool final = element->passed || stalled || quadrature.kressNodes || quadrature.level >= MAX_QUADRATURE_LEVEL;
    const bool again = plan.plain && isinf(previous);
    if (again)
      quadrature.nodeFactor *= secondTryFactor;
    else
      quadrature.level++;
    if (!final) PetscCall(PanelsPlan(arena, &contour, request->traces, IntegrandDegree(request), &quadrature, &plan));
    if (final || plan.nodeCount > limit) return FormMatrices(arena, &boundary, request, &set, &extension, element);
    /* The plan is made again, since the failed attempt's memory is given back from under it. */
    ArenaRelease(arena, mark);
    PetscCall(Plan(arena, request, &quadrature, &contour, &plan));
  }
}

/* The mass of a bubble is a small difference of large terms, which the check of the harmonic functions does not see. */
PetscErrorCode ElementBuild(Arena *arena, Krylov krylov, const ElementRequest *request, Element *element) {
  ElementRequest attempt = *request;
  for (const ArenaMark mark = ArenaGetMark(arena);; ArenaRelease(arena, mark)) {
    bool sound = true;
    PetscCall(BuildChecked(arena, krylov, &attempt, element));
    if (request->mass && element->passed) PetscCall(MassIsSound(arena, element->mass, &sound));
    if (sound || request->quadrature.kressNodes || element->level >= MAX_QUADRATURE_LEVEL) return 0;
    attempt.quadrature.level = element->level + 1;
  }
}
