/* OpenBLAS starts a thread for each core as it is loaded, before main. Each maps 128 MB, and spins for ever if a limit
 * on memory forbids that. So the process is confined to one core while the libraries load, and OpenBLAS starts none. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for sched_setaffinity and RTLD_DEFAULT */
#endif
#include "blas_threads.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
static cpu_set_t allowedCores;
static bool confined;

/* This runs before the C library starts, when getenv and setenv do not work yet. */
static void ConfineToOneCore(int argc, char **argv, char **environment) {
  static const char choice[] = "OPENBLAS_NUM_THREADS=";
  (void)argc, (void)argv;
  for (char **entry = environment; *entry; entry++)
    if (strncmp(*entry, choice, strlen(choice)) == 0) return;
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof allowedCores, &allowedCores) != 0) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(core, &one);
  confined = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((used, section(".preinit_array"))) static void (*beforeLibraries)(int, char **,
                                                                                char **) = ConfineToOneCore;
#endif

void BlasUseOneThread(void) {
#ifdef __GLIBC__
  if (confined) (void)sched_setaffinity(0, sizeof allowedCores, &allowedCores);
#endif
  void (*setThreadCount)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (setThreadCount && !getenv("OPENBLAS_NUM_THREADS")) setThreadCount(1);
}
