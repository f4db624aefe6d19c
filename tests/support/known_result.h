/* Results made from formulas, with no solver. */
#ifndef LACUNA_TESTS_KNOWN_RESULT_H
#define LACUNA_TESTS_KNOWN_RESULT_H

#include "geometry/gauss.h"
#include "result/result.h"
#include "support/testing.h"

#include <unistd.h>

typedef double Formula(Point z, int mode);

/* `options` holds names and values in turn, and ends with NULL. */
static inline LacunaMesh LoadMesh(const char *input, const char *const options[]) {
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (; options && *options; options += 2) ASSERT_OK(LacunaMeshSet(mesh, options[0], options[1]));
  ASSERT_OK(LacunaMeshLoad(mesh, input));
  return mesh;
}

static inline void ProjectTrace(const Curve *curve, Span span, Formula *u, int mode, double coefficients[]) {
  enum { NODES = 96 };
  const double *nodes, *weights;
  double legendre[NODES];
  ASSERT_OK(GaussRule(NODES, &nodes, &weights));
  for (int j = 0; j < NODES; j++) {
    const double t = curve->closed ? (double)j / NODES : span.start + nodes[j] * (span.end - span.start);
    const double value = u(CurvePoint(curve, t), mode);
    LegendreValues(span.degree, 2 * nodes[j] - 1, legendre);
    for (size_t k = 0; k <= (size_t)span.degree; k++) {
      if (!curve->closed)
        coefficients[k] += (2.0 * (double)k + 1) * weights[j] * legendre[k] * value;
      else if (!k)
        coefficients[0] += value / NODES;
      else {
        coefficients[2 * k - 1] += 2 * value * cos(2 * M_PI * (double)k * t) / NODES;
        coefficients[2 * k] += 2 * value * sin(2 * M_PI * (double)k * t) / NODES;
      }
    }
  }
}

/* Every third open edge gets two spans. */
static inline void FillTraces(LacunaResult result, Formula *u, int degree) {
  LacunaMesh mesh = result->mesh;
  const size_t most = 2 * (size_t)mesh->edgeCount + 1;
  ASSERT_OK(PetscCalloc1(mesh->edgeCount + 1, &result->firstSpans));
  ASSERT_OK(PetscCalloc1(most, &result->spans));
  ASSERT_OK(PetscCalloc1(most, &result->firstTraces));
  PetscInt s = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const bool closed = mesh->curves[e].closed;
    const int pieces = !closed && mesh->edges[e].id % 3 == 0 ? 2 : 1;
    for (int k = 0; k < pieces; k++, s++) {
      result->spans[s] = (Span){(double)k / pieces, (k + 1.0) / pieces, degree + k};
      result->firstTraces[s + 1] = result->firstTraces[s] + (size_t)(closed ? 2 * degree : degree + k) + 1;
    }
    result->firstSpans[e + 1] = s;
  }
  result->traceSize = result->firstTraces[s];
  ASSERT_OK(PetscCalloc1((size_t)result->modeCount * result->traceSize + 1, &result->traces));
  for (int mode = 0; mode < result->modeCount; mode++)
    for (PetscInt e = 0; e < mesh->edgeCount; e++)
      for (s = result->firstSpans[e]; s < result->firstSpans[e + 1]; s++)
        ProjectTrace(&mesh->curves[e], result->spans[s], u, mode,
                     result->traces + (size_t)mode * result->traceSize + result->firstTraces[s]);
}

/* The result with the traces of `u` and a constant Laplacian. It takes over the mesh. */
static inline LacunaResult KnownResult(LacunaMesh mesh, int modeCount, Formula *u, double laplacian, int degree) {
  LacunaMesh shared;
  LacunaResult result;
  ASSERT_OK(MeshPartition(mesh, NULL, &shared));
  ASSERT_OK(ResultCreate(shared, modeCount, &result));
  ASSERT_OK(LacunaMeshDestroy(&shared));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  FillTraces(result, u, degree);
  const size_t cells = (size_t)result->mesh->cellCount;
  ASSERT_OK(PetscCalloc1(cells + 1, &result->frames));
  ASSERT_OK(PetscCalloc1(cells + 1, &result->firstLaplacians));
  ASSERT_OK(PetscCalloc1((size_t)modeCount * cells + 1, &result->laplacians));
  result->laplacianSize = laplacian ? cells : 0;
  for (size_t c = 0; c < cells; c++) {
    const Shape shape = MeshShape(result->mesh, (PetscInt)c);
    const Box box = ShapeBounds(&shape);
    const double radius = Length(box.high - box.low) / 2;
    result->frames[c] = (Frame){(box.low + box.high) / 2, {1 / radius, 0, 0, 1 / radius}};
    result->firstLaplacians[c + 1] = laplacian ? c + 1 : 0;
    for (size_t mode = 0; mode < (size_t)modeCount; mode++)
      result->laplacians[mode * cells + c] = laplacian * radius * radius;
  }
  result->accuracy = 1e-11;
  result->smooth = true;
  return result;
}

/* The same path on every rank, and another in every run. */
static inline const char *ScratchPath(const char *name, char path[PETSC_MAX_PATH_LEN]) {
  int process = (int)getpid();
  const char *folder = getenv("TMPDIR");
  assert_false(MPI_Bcast(&process, 1, MPI_INT, 0, PETSC_COMM_WORLD));
  (void)snprintf(path, PETSC_MAX_PATH_LEN, "%s/lacuna-%d-%s", folder ? folder : "/tmp", process, name);
  return path;
}

static inline void RemoveScratch(const char *path) {
  assert_false(MPI_Barrier(PETSC_COMM_WORLD));
  if (PetscGlobalRank == 0) (void)remove(path);
  assert_false(MPI_Barrier(PETSC_COMM_WORLD));
}

#endif
