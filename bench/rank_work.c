/* What each rank does in the steps of a first solve on close random fibres, whose cells differ widely in cost: its CPU
 * time outside MPI, and what it sends. Neither depends on having a core for each rank. Prints JSON for
 * oversubscribed.py. Options: -size COUNT, -fraction F, -gap G, -tol T, -tiny. With -group P, each P of the ranks
 * solve that problem on their own, so that runs on few ranks can share the machine's caches as those on many do.
 *
 * A waiting rank spins, so MPI's profiling interface stops the clock during every call that can wait. It also sees the
 * messages of hypre, which PETSc's log does not. */
#include "linear/solution.h"

#include <sys/resource.h>
#include <time.h>

enum { SECONDS, MESSAGES, BYTES, COLLECTIVES, MEASURE_COUNT };
enum { STEP_MESH, STEP_PARTITION, STEP_CELLS, STEP_SOLVE, STEP_COUNT };
enum { MAX_PERSISTENT_SENDS = 1 << 14 };

static double tally[MEASURE_COUNT], resumedAt;
static bool polling; /* the last call was a poll that found nothing */
static struct {
  MPI_Request request;
  double bytes;
} persistent[MAX_PERSISTENT_SENDS];
static int persistentCount;

static double CpuSeconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void Pause(bool toPoll) {
  if (!(toPoll && polling)) tally[SECONDS] += CpuSeconds() - resumedAt;
}

static void Resume(bool foundNothing) {
  polling = foundNothing;
  resumedAt = CpuSeconds();
}

static double Bytes(int count, MPI_Datatype type) {
  int size = 0;
  if (count && type != MPI_DATATYPE_NULL) (void)PMPI_Type_size(type, &size);
  return (double)count * size;
}

static int Size(MPI_Comm comm) {
  int size;
  return PMPI_Comm_size(comm, &size) ? 0 : size;
}

static bool IsRoot(int root, MPI_Comm comm) {
  int rank;
  return !PMPI_Comm_rank(comm, &rank) && rank == root;
}

static double AllBytes(const int counts[], MPI_Datatype type, MPI_Comm comm) {
  double bytes = 0;
  for (int rank = 0; rank < Size(comm); rank++) bytes += Bytes(counts[rank], type);
  return bytes;
}

static void CountMessage(double bytes) {
  tally[MESSAGES]++;
  tally[BYTES] += bytes;
}

/* `bytes` is the larger of this rank's two buffers. */
static void CountCollective(MPI_Comm comm, double bytes) {
  if (Size(comm) == 1) return;
  tally[COLLECTIVES]++;
  tally[BYTES] += bytes;
}

static void Remember(MPI_Request request, double bytes) {
  if (persistentCount == MAX_PERSISTENT_SENDS) (void)PMPI_Abort(MPI_COMM_WORLD, 1);
  persistent[persistentCount].request = request;
  persistent[persistentCount++].bytes = bytes;
}

static void CountStarts(int count, const MPI_Request requests[]) {
  for (int k = 0; k < count; k++)
    for (int j = 0; j < persistentCount; j++)
      if (persistent[j].request == requests[k]) CountMessage(persistent[j].bytes);
}

/* The brackets keep PETSc's macros of the same names away. */
#define EXPORTED(name) __attribute__((visibility("default"))) int(MPI_##name)

// NOLINTBEGIN(bugprone-macro-parentheses): `parameters` brings its own.
#define WRAP(name, parameters, arguments, count)                                                                       \
  EXPORTED(name) parameters {                                                                                          \
    Pause(false);                                                                                                      \
    const int code = PMPI_##name arguments;                                                                            \
    count;                                                                                                             \
    Resume(false);                                                                                                     \
    return code;                                                                                                       \
  }
#define WAIT(name, parameters, arguments) WRAP(name, parameters, arguments, (void)0)
#define COLLECTIVE(name, parameters, arguments, bytes) WRAP(name, parameters, arguments, CountCollective(comm, bytes))
#define POLL(name, parameters, arguments)                                                                              \
  EXPORTED(name) parameters {                                                                                          \
    Pause(true);                                                                                                       \
    const int code = PMPI_##name arguments;                                                                            \
    Resume(!*flag);                                                                                                    \
    return code;                                                                                                       \
  }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
#define SEND const void *in, int n, MPI_Datatype type, int peer, int tag, MPI_Comm comm
#define REDUCE const void *in, void *out, int n, MPI_Datatype type, MPI_Op op
#define IN const void *in, int n, MPI_Datatype type
#define IN_V const void *in, const int ns[], const int inAt[], MPI_Datatype type
#define OUT void *out, int m, MPI_Datatype outType
#define OUT_V void *out, const int ms[], const int outAt[], MPI_Datatype outType

WRAP(Send, (SEND), (in, n, type, peer, tag, comm), CountMessage(Bytes(n, type)))
WRAP(Isend, (SEND, MPI_Request *r), (in, n, type, peer, tag, comm, r), CountMessage(Bytes(n, type)))
WRAP(Issend, (SEND, MPI_Request *r), (in, n, type, peer, tag, comm, r), CountMessage(Bytes(n, type)))
WRAP(Send_init, (SEND, MPI_Request *r), (in, n, type, peer, tag, comm, r), Remember(*r, Bytes(n, type)))
WRAP(Start, (MPI_Request *r), (r), CountStarts(1, r))
WRAP(Startall, (int n, MPI_Request r[]), (n, r), CountStarts(n, r))
WRAP(Sendrecv, (IN, int to, int tag, OUT, int from, int outTag, MPI_Comm comm, MPI_Status *s),
     (in, n, type, to, tag, out, m, outType, from, outTag, comm, s), CountMessage(Bytes(n, type)))

WAIT(Recv, (OUT, int peer, int tag, MPI_Comm comm, MPI_Status *s), (out, m, outType, peer, tag, comm, s))
WAIT(Probe, (int peer, int tag, MPI_Comm comm, MPI_Status *s), (peer, tag, comm, s))
WAIT(Wait, (MPI_Request *r, MPI_Status *s), (r, s))
WAIT(Waitall, (int n, MPI_Request r[], MPI_Status *s), (n, r, s))
WAIT(Waitany, (int n, MPI_Request r[], int *which, MPI_Status *s), (n, r, which, s))
WAIT(Waitsome, (int n, MPI_Request r[], int *m, int which[], MPI_Status *s), (n, r, m, which, s))
POLL(Iprobe, (int peer, int tag, MPI_Comm comm, int *flag, MPI_Status *s), (peer, tag, comm, flag, s))
POLL(Test, (MPI_Request *r, int *flag, MPI_Status *s), (r, flag, s))
POLL(Testall, (int n, MPI_Request r[], int *flag, MPI_Status s[]), (n, r, flag, s))

COLLECTIVE(Barrier, (MPI_Comm comm), (comm), 0)
COLLECTIVE(Ibarrier, (MPI_Comm comm, MPI_Request *r), (comm, r), 0)
COLLECTIVE(Comm_dup, (MPI_Comm comm, MPI_Comm *made), (comm, made), 0)
COLLECTIVE(Comm_split, (MPI_Comm comm, int colour, int key, MPI_Comm *made), (comm, colour, key, made), 0)
COLLECTIVE(Comm_create, (MPI_Comm comm, MPI_Group group, MPI_Comm *made), (comm, group, made), 0)
COLLECTIVE(Bcast, (OUT, int root, MPI_Comm comm), (out, m, outType, root, comm), Bytes(m, outType))
COLLECTIVE(Reduce, (REDUCE, int root, MPI_Comm comm), (in, out, n, type, op, root, comm), Bytes(n, type))
COLLECTIVE(Allreduce, (REDUCE, MPI_Comm comm), (in, out, n, type, op, comm), Bytes(n, type))
COLLECTIVE(Iallreduce, (REDUCE, MPI_Comm comm, MPI_Request *r), (in, out, n, type, op, comm, r), Bytes(n, type))
COLLECTIVE(Scan, (REDUCE, MPI_Comm comm), (in, out, n, type, op, comm), Bytes(n, type))
COLLECTIVE(Exscan, (REDUCE, MPI_Comm comm), (in, out, n, type, op, comm), Bytes(n, type))
COLLECTIVE(Reduce_scatter_block, (REDUCE, MPI_Comm comm), (in, out, n, type, op, comm), Size(comm) * Bytes(n, type))
COLLECTIVE(Allgather, (IN, OUT, MPI_Comm comm), (in, n, type, out, m, outType, comm), Size(comm) * Bytes(m, outType))
COLLECTIVE(Alltoall, (IN, OUT, MPI_Comm comm), (in, n, type, out, m, outType, comm), Size(comm) * Bytes(m, outType))
COLLECTIVE(Allgatherv, (IN, OUT_V, MPI_Comm comm), (in, n, type, out, ms, outAt, outType, comm),
           AllBytes(ms, outType, comm))
COLLECTIVE(Alltoallv, (IN_V, OUT_V, MPI_Comm comm), (in, ns, inAt, type, out, ms, outAt, outType, comm),
           AllBytes(ms, outType, comm))
COLLECTIVE(Gather, (IN, OUT, int root, MPI_Comm comm), (in, n, type, out, m, outType, root, comm),
           IsRoot(root, comm) ? Size(comm) * Bytes(m, outType) : Bytes(n, type))
COLLECTIVE(Gatherv, (IN, OUT_V, int root, MPI_Comm comm), (in, n, type, out, ms, outAt, outType, root, comm),
           IsRoot(root, comm) ? AllBytes(ms, outType, comm) : Bytes(n, type))
COLLECTIVE(Scatter, (IN, OUT, int root, MPI_Comm comm), (in, n, type, out, m, outType, root, comm),
           IsRoot(root, comm) ? Size(comm) * Bytes(n, type) : Bytes(m, outType))
COLLECTIVE(Scatterv, (IN_V, OUT, int root, MPI_Comm comm), (in, ns, inAt, type, out, m, outType, root, comm),
           IsRoot(root, comm) ? AllBytes(ns, type, comm) : Bytes(m, outType))

EXPORTED(Request_free)(MPI_Request *request) {
  for (int k = 0; k < persistentCount; k++)
    if (persistent[k].request == *request) persistent[k] = persistent[--persistentCount];
  return PMPI_Request_free(request);
}
// clang-format on

/* Moves what was counted since the last call to `measures`. All groups start the next step together. */
static PetscErrorCode EndStep(double measures[MEASURE_COUNT]) {
  Pause(false);
  memcpy(measures, tally, sizeof tally);
  memset(tally, 0, sizeof tally);
  PetscCallMPI(PMPI_Barrier(PETSC_COMM_WORLD));
  Resume(false);
  return 0;
}

/* "step": {"seconds": [one for each rank], ...}, */
static PetscErrorCode PrintStep(const char *step, const double measures[MEASURE_COUNT]) {
  static const char *const names[MEASURE_COUNT] = {"seconds", "messages", "bytes", "collectives"};
  MPI_Comm comm = PETSC_COMM_WORLD;
  PetscCall(PetscPrintf(comm, "\"%s\": {", step));
  for (int k = 0; k < MEASURE_COUNT; k++) {
    PetscCall(PetscPrintf(comm, "\"%s\": [", names[k]));
    PetscCall(PetscSynchronizedPrintf(comm, "%s%.6e", IsRoot(0, comm) ? "" : ", ", measures[k]));
    PetscCall(PetscSynchronizedFlush(comm, PETSC_STDOUT));
    PetscCall(PetscPrintf(comm, "]%s", k + 1 < MEASURE_COUNT ? ", " : "},\n"));
  }
  return 0;
}

typedef struct {
  char size[32], fraction[32], gap[32], tol[32];
  MPI_Comm group;
} Settings;

static PetscErrorCode ReadSettings(Settings *settings) {
  PetscBool tiny = PETSC_FALSE;
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-tiny", &tiny, NULL));
  *settings = tiny ? (Settings){"16", "0.3", "0.3", "1e-3", MPI_COMM_NULL}
                   : (Settings){"16384", "0.5", "0.05", "1e-6", MPI_COMM_NULL};
  const char *const names[] = {"-size", "-fraction", "-gap", "-tol"};
  char *const values[] = {settings->size, settings->fraction, settings->gap, settings->tol};
  for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
    char value[sizeof settings->size];
    PetscBool given;
    PetscCall(PetscOptionsGetString(NULL, NULL, names[k], value, sizeof value, &given));
    if (given) memcpy(values[k], value, sizeof value);
  }
  PetscInt groupSize = Size(PETSC_COMM_WORLD);
  int rank;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-group", &groupSize, NULL));
  PetscCheck(groupSize > 0 && Size(PETSC_COMM_WORLD) % groupSize == 0, PETSC_COMM_WORLD, PETSC_ERR_ARG_OUTOFRANGE,
             "-group must divide the number of ranks");
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCallMPI(MPI_Comm_split(PETSC_COMM_WORLD, (int)(rank / groupSize), rank, &settings->group));
  return 0;
}

static PetscErrorCode CreateProblem(const Settings *settings, LacunaProblem *problem) {
  LacunaMesh mesh;
  PetscCall(LacunaMeshCreate(settings->group, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", settings->size));
  PetscCall(LacunaMeshSet(mesh, "fraction", settings->fraction));
  PetscCall(LacunaMeshSet(mesh, "gap", settings->gap));
  PetscCall(LacunaMeshSet(mesh, "discs", "inclusions"));
  PetscCall(LacunaMeshSet(mesh, "packing", "parallel"));
  PetscCall(LacunaMeshLoad(mesh, "random"));
  PetscCall(LacunaProblemCreate(mesh, problem));
  PetscCall(LacunaProblemSet(*problem, "diffusion_inclusions", "10"));
  PetscCall(LacunaProblemSet(*problem, "dirichlet_left", "0"));
  PetscCall(LacunaProblemSet(*problem, "dirichlet_right", "1"));
  PetscCall(LacunaProblemSet(*problem, "tol", settings->tol));
  PetscCall(ProblemResolve(*problem));
  return LacunaMeshDestroy(&mesh);
}

/* The dearest cell over the mean, by the costs that the partitioner is given. */
static PetscErrorCode FindCostSpread(Assembly *assembly, double *spread) {
  const Discretization *d = &assembly->d;
  SCOPED double *costs = NULL;
  double total = 0, dearest = 0;
  PetscCall(PetscMalloc1(d->mesh->cellCount + 1, &costs));
  PetscCall(ErrorAgree(PETSC_COMM_WORLD, CellsCost(d, &assembly->cells, costs)));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) total += costs[cell], dearest = fmax(dearest, costs[cell]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &dearest, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  *spread = dearest * (double)d->mesh->globalCellCount / total;
  return 0;
}

static PetscErrorCode Measure(const Settings *settings, LacunaProblem *problem) {
  static const char *const steps[STEP_COUNT] = {"mesh", "partition", "cells", "solve"};
  SCOPED_BY(AssemblyDestroy) Assembly assembly = {0};
  SCOPED_BY(SystemDestroy) System system = {0};
  SCOPED_BY(SolutionsDestroy) Solutions solutions = {0};
  double startUp[MEASURE_COUNT], measures[STEP_COUNT][MEASURE_COUNT], spread = 0;
  PetscCall(EndStep(startUp));
  PetscCall(CreateProblem(settings, problem));
  PetscCall(EndStep(measures[STEP_MESH]));
  const Equation equation = ProblemEquation(*problem);
  const Accuracy accuracy = ProblemAccuracy(*problem);
  const CellForm form = {.condensed = true, .estimated = !accuracy.degree};
  PetscCall(AssemblyCreate((*problem)->mesh, &equation, &accuracy, form, &assembly));
  PetscCall(EndStep(measures[STEP_PARTITION]));
  PetscCall(ErrorAgree(settings->group, CellsBuild(&assembly.d, &assembly.cells)));
  PetscCall(EndStep(measures[STEP_CELLS]));
  PetscCall(SystemCreate(&assembly, &system));
  PetscCall(SolveCases(&system, 1, &(LoadCase){0}, &solutions));
  PetscCall(EndStep(measures[STEP_SOLVE]));

  struct rusage usage;
  (void)getrusage(RUSAGE_SELF, &usage);
  double peak = (double)usage.ru_maxrss / 1024;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCall(FindCostSpread(&assembly, &spread));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "{\n"));
  for (int step = 0; step < STEP_COUNT; step++) PetscCall(PrintStep(steps[step], measures[step]));
  return PetscPrintf(PETSC_COMM_WORLD, "\"cost_spread\": %.3e, \"peak_mb\": %.1f, \"iterations\": %" PetscInt_FMT "}\n",
                     spread, peak, solutions.iterations);
}

int main(int argc, char **argv) {
  Settings settings;
  LacunaProblem problem = NULL;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(ReadSettings(&settings));
  const PetscErrorCode code = Measure(&settings, &problem);
  if (code) (void)fprintf(stderr, "%s\n", LacunaErrorMessage());
  PetscCall(LacunaProblemDestroy(&problem));
  PetscCallMPI(MPI_Comm_free(&settings.group));
  return PetscFinalize() || code;
}
