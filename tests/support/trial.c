#include "support/trial.h"

#include "result/result.h"
#include "support/sketch.h"

#include <petscblaslapack.h>
#include <unistd.h>

enum { LONGEST_TEXT = 4096 };

/* Cuts the next option out of the text. */
static bool NextOption(char **cursor, const char **name, const char **value) {
  *name = *cursor += strspn(*cursor, "; ");
  if (!**cursor) return false;
  *cursor += strcspn(*cursor, "=");
  assert_int_equal(**cursor, '=');
  *(*cursor)++ = 0;
  *value = *cursor;
  *cursor += strcspn(*cursor, ";");
  if (**cursor) *(*cursor)++ = 0;
  return true;
}

LacunaMesh Loaded(const char *input, const char *options) {
  LacunaMesh mesh;
  char text[LONGEST_TEXT], *cursor = text;
  (void)snprintf(text, sizeof text, "%s", options);
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (const char *name, *value; NextOption(&cursor, &name, &value);) ASSERT_OK(LacunaMeshSet(mesh, name, value));
  ASSERT_OK(LacunaMeshLoad(mesh, input));
  return mesh;
}

LacunaMesh Sketched(const char *commands, const char *periodic) {
  LacunaMesh mesh;
  ASSERT_OK(Sketch(commands, periodic, &mesh));
  return mesh;
}

LacunaMesh Parsed(const char *json, const char *options) {
  char path[] = "/tmp/lacuna-mesh-XXXXXX.json";
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  if (rank == 0) {
    FILE *file = fdopen(mkstemps(path, (int)strlen(".json")), "w");
    assert_non_null(file);
    for (; *json; json++) (void)fputc(*json == '\'' ? '"' : *json, file);
    assert_int_equal(fclose(file), 0);
  }
  MPI_Bcast(path, sizeof path, MPI_CHAR, 0, PETSC_COMM_WORLD);
  LacunaMesh mesh = Loaded(path, options);
  if (rank == 0) (void)unlink(path);
  return mesh;
}

Trial Pose(LacunaMesh mesh, const char *options) {
  Trial trial = {0};
  ASSERT_OK(LacunaProblemCreate(mesh, &trial.problem));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  TrialSet(&trial, "%s", options);
  return trial;
}

Trial Solved(LacunaMesh mesh, const char *options) {
  Trial trial = Pose(mesh, options);
  ASSERT_OK(TrialSolve(&trial));
  return trial;
}

void TrialDestroy(Trial *trial) {
  ASSERT_OK(LacunaResultDestroy(&trial->result));
  ASSERT_OK(LacunaProblemDestroy(&trial->problem));
}

/* An empty value withdraws the option. */
void TrialSet(Trial *trial, const char *format, ...) {
  char text[LONGEST_TEXT], *cursor = text;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  for (const char *name, *value; NextOption(&cursor, &name, &value);)
    ASSERT_OK(LacunaProblemSet(trial->problem, name, *value ? value : NULL));
}

void TrialSetFunction(Trial *trial, const char *name, LacunaFunction *function, void *context) {
  ASSERT_OK(LacunaProblemSetFunction(trial->problem, name, function, context));
}

PetscErrorCode TrialSolve(Trial *trial) {
  ASSERT_OK(LacunaResultDestroy(&trial->result));
  return LacunaSolve(trial->problem, &trial->result);
}

PetscErrorCode TrialHomogenize(Trial *trial) {
  ASSERT_OK(LacunaResultDestroy(&trial->result));
  return LacunaHomogenize(trial->problem, &trial->result);
}

PetscErrorCode TrialEigen(Trial *trial, int count) {
  ASSERT_OK(LacunaResultDestroy(&trial->result));
  return LacunaEigen(trial->problem, count, &trial->result);
}

double Reported(const Trial *trial, const char *format, ...) {
  char path[LONGEST_TEXT];
  double value = NAN;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(path, sizeof path, format, arguments);
  va_end(arguments);
  ASSERT_OK(LacunaResultGetReal(trial->result, path, &value));
  return value;
}

double TotalFlux(const Trial *trial) {
  const Quantity *fluxes = &trial->result->numbers.of[QUANTITY_FLUX];
  double total = 0;
  for (int label = 0; label < fluxes->count; label++) total += isnan(fluxes->values[label]) ? 0 : fluxes->values[label];
  return total;
}

double ValueAt(const Trial *trial, Point point) {
  double value = NAN;
  ASSERT_OK(LacunaResultProbe(trial->result, 1, (double[]){creal(point), cimag(point)}, &value, NULL));
  return value;
}

Point GradientAt(const Trial *trial, Point point) {
  double value, gradient[2] = {NAN, NAN};
  ASSERT_OK(LacunaResultProbe(trial->result, 1, (double[]){creal(point), cimag(point)}, &value, gradient));
  return PointAt(gradient[0], gradient[1]);
}

Errors ErrorsAgainst(const Trial *trial, const char *exact) {
  Errors errors = {NAN, NAN};
  ASSERT_OK(LacunaResultCompare(trial->result, exact, NULL, NULL, &errors.l2, &errors.h1));
  return errors;
}

void Spectrum(Arena *arena, Mat matrix, double **values, Dense *vectors) {
  PetscInt size;
  double *work;
  ASSERT_OK(MatGetSize(matrix, &size, NULL));
  PetscBLASInt n = (PetscBLASInt)size, workSize = 64 * n, info;
  ASSERT_OK(DenseTake(arena, n, n, vectors));
  ASSERT_OK(ArenaTake(arena, n, values));
  ASSERT_OK(ArenaTake(arena, workSize, &work));
  for (PetscInt j = 0; j < size; j++)
    for (PetscInt i = 0; i < size; i++) ASSERT_OK(MatGetValues(matrix, 1, &i, 1, &j, &AT(*vectors, i, j)));
  for (int j = 0; j < n; j++)
    for (int i = 0; i < j; i++)
      ASSERT_NEAR(AT(*vectors, i, j), AT(*vectors, j, i), 1e-14 * sqrt(AT(*vectors, i, i) * AT(*vectors, j, j)));
  LAPACKsyev_("V", "L", &n, vectors->values, &n, *values, work, &workSize, &info);
  assert_int_equal(info, 0);
}

void UsePetscOptions(const char *options) {
  ASSERT_OK(PetscOptionsClear(NULL));
  if (*options) ASSERT_OK(PetscOptionsInsertString(NULL, options));
}
