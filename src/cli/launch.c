#include "launch.h"

#include <petscsys.h>
#include <unistd.h>

bool StartedByLauncher(void) {
  static const char *const marks[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK", "PMI_FD",
                                      "SLURM_STEP_ID",        "ALPS_APP_PE"};
  for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
    if (getenv(marks[k])) return true;
  return false;
}

void PrepareLoneStart(void) {
  (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  (void)setenv("OMPI_MCA_pml", "ob1", 0);
  (void)setenv("OMPI_MCA_btl", "self", 0);
  /* All such processes would otherwise share one session folder, and remove it from under each other. */
  char folder[PETSC_MAX_PATH_LEN];
  const char *base = getenv("TMPDIR");
  if (getenv("OMPI_MCA_orte_tmpdir_base")) base = getenv("OMPI_MCA_orte_tmpdir_base");
  (void)snprintf(folder, sizeof folder, "%s/lacuna-mpi.%ld.%ld", base && *base ? base : "/tmp", (long)getuid(),
                 (long)getpid());
  (void)setenv("OMPI_MCA_orte_top_session_dir", folder, 0);
}
