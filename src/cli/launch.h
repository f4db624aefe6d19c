/* Starting MPI quickly where no launcher has started the process. */
#ifndef LACUNA_CLI_LAUNCH_H
#define LACUNA_CLI_LAUNCH_H

#include <stdbool.h>

bool StartedByLauncher(void);

/* Before MPI starts. A lone process needs no daemon and no search for a fast network, which take most of a short run.
 * The user's own settings stand. */
void PrepareLoneStart(void);

#endif
