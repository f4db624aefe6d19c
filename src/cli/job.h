/* One run of a command, and the steps that the commands share. All are collective. */
#ifndef LACUNA_CLI_JOB_H
#define LACUNA_CLI_JOB_H

#include "options.h"
#include <jansson.h>

enum { CLOCK_COUNT = 7 };

/* Where a probe lies on a line or a label. The paths are counted from 1; a lone point has 0. */
typedef struct {
  PetscInt path;
  double distance;
} ProbePlace;

typedef struct {
  MPI_Comm comm;
  int rank;
  bool embedded; /* in Python, where PETSc outlives the job and no report is printed */
  double startTimes[CLOCK_COUNT];
  Options options;
  PetscInt probeCount;
  double *probes; /* x, y pairs */
  ProbePlace *probePlaces;
  PetscInt pathCount;
  LacunaMesh mesh;
  LacunaProblem problem;
  LacunaResult result;
  json_t *summary;
} Job;

/* Each is in its own file. The first serves every command that poses a problem. The others load nothing if the job
 * already has a mesh or a result. */
PetscErrorCode CommandSolve(Job *job);
PetscErrorCode CommandMesh(Job *job);
PetscErrorCode CommandView(Job *job);
/* The text of -help. `topic` may name a command or an option; either argument may be NULL. */
PetscErrorCode HelpPrint(int rank, const Command *command, const char *topic);

/* Start from {0}. Not collective. */
PetscErrorCode JobStart(MPI_Comm comm, Job *job);
/* Prepares the job and runs its command. */
PetscErrorCode JobRun(Job *job);
/* Merges the case, and refuses before any work all that can be refused without the mesh. */
PetscErrorCode JobPrepare(Job *job);
PetscErrorCode JobLoadMesh(Job *job);
PetscErrorCode JobPoseProblem(Job *job);
/* Writes and reports the result, if the solver's `outcome` left one, and returns that outcome. */
PetscErrorCode JobDeliverResult(Job *job, PetscErrorCode outcome);
PetscErrorCode JobDestroy(Job *job);

/* Reads -probe, -probe_file and -probe_line. */
PetscErrorCode ProbesRead(Job *job);
PetscErrorCode ProbesFollowLabels(Job *job, LacunaMesh mesh);
/* Adds "probes" to rank 0's summary, and writes -probe_output. */
PetscErrorCode ProbesEvaluate(Job *job);

/* -stiffness_view, -mass_view and -load_view. */
PetscErrorCode OperatorsCheck(const Job *job);
PetscErrorCode OperatorsView(const Job *job);

/* The seconds in each phase so far, and last the wall clock. */
void ClocksRead(double seconds[CLOCK_COUNT]);
/* Starts the summary from the library's. */
PetscErrorCode SummaryStart(Job *job, const char *json);
/* Takes over `value`. */
PetscErrorCode SummaryAdd(Job *job, const char *key, json_t *value);
/* Adds times and memory, writes -summary, and prints the report. */
PetscErrorCode SummaryFinish(Job *job);
bool SummaryGoesToConsole(const Options *options);

/* Not collective. The summary for a person, on standard output. */
PetscErrorCode ReportPrint(const Job *job);
/* Takes the key "drawing" of a summary, or NULL. */
void ReportPrintDrawing(const json_t *drawing);

#endif
