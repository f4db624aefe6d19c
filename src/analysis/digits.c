#include "analysis/digits.h"

#include "result/probe.h"

/* Each solve has between a hundredth and a millionth of the last one's tolerance, so that their difference is mostly
 * the error of the coarser. Point values are accurate to about the root of the tolerance, and to 13 digits at best. */
static const double leastStep = 1e-2, largestStep = 1e-6, finestTolerance = 1e-24;
/* Point values gain only the root of a step, and unevenly, so the two errors can be alike and partly cancel. */
static const double caution = 3;
/* The relative rounding error of a reported number. */
static const double rounding = 1e-14;
/* That of a number that should cancel to 0, relative to its natural scale. */
static const double zeroRounding = 1e-11;

/* The number that is furthest from having its digits. */
typedef struct {
  double excess; /* its uncertainty over what is allowed */
  double value, uncertainty;
  char name[320];
} WeakestNumber;

/* Numbers of one kind, from a solve and from the one before. `natural` is their scale if all of them are zero. */
typedef struct {
  int count;
  const double *values, *earlier;
  double *uncertainties;
  double natural;
  bool vectors; /* in pairs, whose errors point anywhere */
} NumberPairs;

/* Half a unit in the last digit, and no more than 10^-digits of the number. */
static double Allowance(double size, int digits) {
  return fmin(size, 5 * pow(10, floor(log10(size)))) * pow(10, -digits);
}

/* Fills in the uncertainties. Returns the entry that has a greater excess than the weakest so far, or -1. */
static int Compare(NumberPairs kind, double estimate, int digits, WeakestNumber *weakest) {
  double largest = 0;
  int found = -1;
  for (int k = 0; k < kind.count; k++)
    if (isfinite(kind.values[k]) && fabs(kind.values[k]) > fabs(kind.values[k] - kind.earlier[k]))
      largest = fmax(largest, fabs(kind.values[k]));
  /* Two solves can agree by chance, but not to better than the energy is known. */
  const bool allTiny = largest <= sqrt(rounding) * kind.natural;
  const double least = allTiny ? (estimate + zeroRounding) * kind.natural : (estimate + rounding) * largest;
  if (allTiny) largest = kind.natural;
  for (int k = 0; k < kind.count; k++) {
    const double size = fabs(kind.values[k]), other = kind.vectors ? kind.values[k ^ 1] - kind.earlier[k ^ 1] : 0;
    const double uncertainty = kind.uncertainties[k] =
        isfinite(size) ? caution * hypot(kind.values[k] - kind.earlier[k], other) + least : size;
    const double excess = uncertainty / Allowance(size > uncertainty ? size : largest, digits);
    if (!(excess > weakest->excess)) continue;
    *weakest = (WeakestNumber){.excess = excess, .value = kind.values[k], .uncertainty = uncertainty};
    found = k;
  }
  return found;
}

/* The size of u, from its series. A Laplacian of 1 in a frame gives at most 1 / 4. */
static PetscErrorCode MeasureSize(LacunaResult result, double *size) {
  *size = 0;
  for (size_t k = 0; k < result->traceSize; k++) *size = fmax(*size, fabs(result->traces[k]));
  for (size_t k = 0; k < result->laplacianSize; k++) *size = fmax(*size, fabs(result->laplacians[k]) / 4);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, size, 1, MPI_DOUBLE, MPI_MAX, result->mesh->comm));
  return 0;
}

static double NaturalScale(LacunaResult result, QuantityKind kind, double size) {
  const double *energy = result->numbers.of[QUANTITY_ENERGY].values;
  if (kind == QUANTITY_INTEGRAL) return size * result->mesh->area;
  return kind == QUANTITY_FLUX && energy && isfinite(*energy) && size > 0 ? *energy / size : 0;
}

static PetscErrorCode CompareNumbers(LacunaResult result, LacunaResult earlier, double estimate, double size,
                                     int digits, WeakestNumber *weakest) {
  for (int kind = 0; kind < QUANTITY_COUNT; kind++) {
    const Quantity *quantity = &result->numbers.of[kind];
    const QuantityType *type = &quantityTypes[kind];
    Quantity *uncertainty = &result->uncertainties.of[kind];
    if (!type->approximate || !quantity->values) continue;
    PetscCall(PetscCalloc1(quantity->count + 1, &uncertainty->values));
    uncertainty->count = quantity->count;
    const NumberPairs comparison = {quantity->count,
                                    quantity->values,
                                    earlier->numbers.of[kind].values,
                                    uncertainty->values,
                                    NaturalScale(result, (QuantityKind)kind, size),
                                    false};
    const int entry = Compare(comparison, estimate, digits, weakest);
    if (entry < 0) continue;
    const bool labelled = type->shape == SHAPE_BY_LABEL;
    (void)snprintf(weakest->name, sizeof weakest->name, "the %s%s%s", type->key, labelled ? " of " : "",
                   labelled ? result->mesh->labels.names[entry] : "");
  }
  return 0;
}

/* u at each probe and then the gradients. Rank 0 asks, and tells the others. */
static PetscErrorCode Probe(const DigitsRequest *request, LacunaResult result, double **values) {
  const PetscInt count = request->probeCount;
  int rank;
  PetscCallMPI(MPI_Comm_rank(result->mesh->comm, &rank));
  PetscCall(PetscCalloc1(3 * count + 1, values));
  if (!count) return 0;
  result->options.mode = PetscMin(request->probedMode, result->modeCount - 1);
  PetscCall(ResultProbe(result, rank ? 0 : count, request->probes, *values, *values + count));
  result->options.mode = 0;
  PetscCallMPI(MPI_Bcast(*values, (PetscMPIInt)(3 * count), MPI_DOUBLE, 0, result->mesh->comm));
  return 0;
}

static PetscErrorCode CompareProbes(const DigitsRequest *request, const double values[], double earlier[],
                                    double estimate, double size, LacunaResult result, WeakestNumber *weakest) {
  const int count = (int)request->probeCount;
  const double slope = size / Length(result->mesh->box.high - result->mesh->box.low);
  double overlap = 0;
  /* An eigenfunction has either sign. */
  for (int k = 0; k < 3 * count; k++)
    overlap +=
        isnan(values[k] * earlier[k]) ? 0 : values[k] * earlier[k] / (k < count ? 1 : slope * slope / size / size);
  for (int k = 0; k < 3 * count && overlap < 0 && result->numbers.of[QUANTITY_EIGENVALUES].values; k++)
    earlier[k] *= -1;
  PetscCall(PetscCalloc1(3 * count + 1, &result->probeUncertainties));
  result->probeCount = count;
  double *uncertainties = result->probeUncertainties;
  const NumberPairs kinds[] = {{count, values, earlier, uncertainties, size, false},
                               {2 * count, values + count, earlier + count, uncertainties + count, slope, true}};
  for (int kind = 0; kind < 2; kind++) {
    const int entry = Compare(kinds[kind], estimate, request->digits, weakest);
    if (entry < 0) continue;
    const double *point = request->probes + 2 * (entry / (kind + 1));
    (void)snprintf(weakest->name, sizeof weakest->name, "%s at (%g, %g)", kind ? "the gradient" : "u", point[0],
                   point[1]);
  }
  return 0;
}

/* A solve, with its values at the probes. Start from {0}. */
typedef struct {
  LacunaResult result;
  double *probed;
  double tolerance;
  bool fellShort;
} Attempt;

static void AttemptDestroy(Attempt *attempt) {
  ResultRelease(&attempt->result);
  (void)PetscFree(attempt->probed);
}

static PetscErrorCode AttemptCreate(const DigitsRequest *request, unsigned variant, double tolerance,
                                    Attempt *attempt) {
  const Accuracy accuracy = AccuracyVariant(&request->coarsest, variant, tolerance);
  const PetscErrorCode code = request->solve(request->context, &accuracy, &attempt->result);
  if (!attempt->result) return code;
  attempt->fellShort = code != 0;
  /* A solve may do far better than it was asked to, and the next has to improve on that. */
  const double estimate = attempt->result->numbers.of[QUANTITY_ESTIMATE].values[0];
  attempt->tolerance = attempt->fellShort ? estimate : fmin(tolerance, estimate);
  return Probe(request, attempt->result, &attempt->probed);
}

static PetscErrorCode Judge(const DigitsRequest *request, Attempt *fine, Attempt *coarse, WeakestNumber *weakest) {
  double size;
  const double estimate = fmin(fine->tolerance, fine->result->numbers.of[QUANTITY_ESTIMATE].values[0]);
  *weakest = (WeakestNumber){0};
  PetscCall(MeasureSize(fine->result, &size));
  PetscCall(CompareNumbers(fine->result, coarse->result, estimate, size, request->digits, weakest));
  return CompareProbes(request, fine->probed, coarse->probed, estimate, size, fine->result, weakest);
}

PetscErrorCode SolveToDigits(const DigitsRequest *request, LacunaResult *result) {
  SCOPED_BY(AttemptDestroy) Attempt best = {0};
  WeakestNumber weakest = {.excess = INFINITY};
  double step = leastStep;
  PetscCall(AttemptCreate(request, 0, fmin(request->coarsest.asked, 0.1 * pow(10, -request->digits)), &best));
  for (unsigned variant = 1; !best.fellShort && best.tolerance > finestTolerance / leastStep / 2; variant++) {
    SCOPED_BY(AttemptDestroy) Attempt next = {0};
    const double former = weakest.excess;
    const PetscErrorCode code = AttemptCreate(request, variant, fmax(step * best.tolerance, finestTolerance), &next);
    if (code != LACUNA_NOT_CONVERGED) PetscCall(code);
    /* A solve that fell short still serves if it got most of the way. */
    if (code || next.tolerance > sqrt(leastStep) * best.tolerance) break;
    PetscCall(Judge(request, &next, &best, &weakest));
    const Attempt coarse = best;
    best = next, next = coarse;
    if (weakest.excess <= 1 || (weakest.excess > former / 2 && variant > 2)) break;
    /* The error that was seen is that of the coarser solve, so this one may be fine enough already. */
    step = PetscClipInterval(next.tolerance / best.tolerance / pow(weakest.excess, 2), largestStep, leastStep);
  }
  *result = best.result;
  best.result = NULL;
  if (weakest.excess <= 1) return 0;
  if (!*weakest.name)
    return ErrorLocate(LACUNA_NOT_CONVERGED, "-digits %d was not reached, for want of a finer solve to compare with",
                       request->digits);
  const int reached = request->digits - (int)ceil(log10(fmin(weakest.excess, 1e30)));
  char remedy[64] = "it may be infinite or undefined there";
  if (reached > 0) (void)snprintf(remedy, sizeof remedy, "-digits %d can be reached", reached);
  return ErrorRaise(LACUNA_NOT_CONVERGED, "-digits %d was not reached: %s is %.*g, give or take %.1g; %s",
                    request->digits, weakest.name, request->digits, weakest.value, weakest.uncertainty, remedy);
}
