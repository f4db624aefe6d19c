/* The time to build a cell of a jittered pegboard, beside the bare LU factorisation and solve of the same size and the
 * speed of dgemm. Each is the best of several interleaved repeats, in CPU time. */
#include "assemble/assembly.h"

#include <petscblaslapack.h>
#include <time.h>

static double Microseconds(void) {
  return 1e6 * (double)clock() / CLOCKS_PER_SEC;
}

static PetscErrorCode Scramble(Arena *arena, int rows, int columns, Dense *a) {
  PetscCall(DenseTake(arena, rows, columns, a));
  for (int j = 0; j < columns; j++)
    for (int i = 0; i < rows; i++) AT(*a, i, j) = 3.0 * (i == j) + 1.0 / (2 + i + 3 * j);
  return 0;
}

static PetscErrorCode PeakRate(int n, double *flopsPerMicrosecond) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  Dense a, c;
  PetscCall(Scramble(&arena, n, n, &a));
  PetscCall(Scramble(&arena, n, n, &c));
  const double start = Microseconds();
  DenseProduct(1, a, a, 0, c);
  *flopsPerMicrosecond = PetscMax(*flopsPerMicrosecond, 2.0 * n * n * n / (Microseconds() - start + 1));
  return 0;
}

/* Each cell has one hole, and so one unknown more than its nodes. */
static PetscErrorCode TimeBareSolves(const Cells *cells, double *time) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  *time = 0;
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    PetscBLASInt n = cells->states[cell].record->nodeCount + 1, m = cells->states[cell].record->size, info, *pivots;
    Dense a, b;
    PetscCall(ArenaReset(&arena));
    PetscCall(Scramble(&arena, n, n, &a));
    PetscCall(Scramble(&arena, n, m, &b));
    PetscCall(ArenaTake(&arena, n, &pivots));
    const double start = Microseconds();
    LAPACKgetrf_(&n, &n, a.values, &n, pivots, &info);
    LAPACKgetrs_("N", &n, &m, a.values, &n, pivots, b.values, &n, &info);
    *time += Microseconds() - start;
  }
  return 0;
}

static PetscErrorCode Measure(LacunaMesh mesh, int degree, CellForm form, int repeats, int peakSize) {
  LacunaProblem problem;
  SCOPED_BY(AssemblyDestroy) Assembly assembly = {0};
  double build = INFINITY, bare = INFINITY, peak = 0, flops = 0, nodes = 0;
  PetscCall(LacunaProblemCreate(mesh, &problem));
  PetscCall(LacunaProblemSetReal(problem, "degree", degree));
  PetscCall(LacunaProblemSetReal(problem, "source", 1));
  PetscCall(LacunaProblemSetReal(problem, "reuse_cells", 0));
  PetscCall(ProblemResolve(problem));
  const Equation equation = ProblemEquation(problem);
  const Accuracy accuracy = ProblemAccuracy(problem);
  PetscCall(AssemblyCreate(mesh, &equation, &accuracy, form, &assembly));
  for (int repeat = 0; repeat < repeats; repeat++) {
    double before, time;
    PetscCall(AssemblySetForm(&assembly, form));
    PetscCall(PetscGetFlops(&before));
    const double start = Microseconds();
    PetscCall(CellsBuild(&assembly.d, &assembly.cells));
    time = Microseconds() - start;
    build = PetscMin(build, time);
    PetscCall(PetscGetFlops(&flops));
    flops -= before;
    PetscCall(TimeBareSolves(&assembly.cells, &time));
    bare = PetscMin(bare, time);
    PetscCall(PeakRate(peakSize, &peak));
  }
  const double cells = (double)mesh->cellCount;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    nodes += assembly.cells.states[cell].record->nodeCount / cells;
  printf("| %d%s | %.0f | %d | %.0f | %.0f | %.2f | %.0f %% of %.0f GFlop/s |\n", degree,
         form.mass ? ", with mass" : "", nodes, assembly.cells.states[0].record->size, build / cells, bare / cells,
         build / bare, 100 * flops / build / peak, peak / 1000);
  return LacunaProblemDestroy(&problem);
}

int main(int argc, char **argv) {
  LacunaMesh mesh;
  PetscBool tiny;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-tiny", &tiny));
  PetscCall(LacunaMeshCreate(PETSC_COMM_SELF, &mesh));
  PetscCall(LacunaMeshSet(mesh, "size", tiny ? "2,2" : "16,16"));
  PetscCall(LacunaMeshSet(mesh, "jitter", "0.1"));
  PetscCall(LacunaMeshLoad(mesh, "pegboard"));
  printf(
      "| Degree | Nodes | Functions | Microseconds a cell | Bare dgetrf + dgetrs | Ratio | Share of dgemm's speed |\n"
      "| --- | --- | --- | --- | --- | --- | --- |\n");
  for (int degree = 2; degree <= 8; degree *= 2)
    PetscCall(Measure(mesh, degree, (CellForm){.condensed = true}, tiny ? 1 : 5, tiny ? 50 : 800));
  PetscCall(Measure(mesh, 3, (CellForm){.mass = true}, tiny ? 1 : 5, tiny ? 50 : 800));
  PetscCall(LacunaMeshDestroy(&mesh));
  return PetscFinalize();
}
