#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for RTLD_DEFAULT */
#endif
#include "base/memory.h"

#include <dlfcn.h>
#include <petscblaslapack.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* OpenBLAS's BUFFER_SIZE on x86-64, and a megabyte for its guard page and tables. */
static const size_t blasWorkspace = (size_t)(128 + 1) << 20;

/* The lower of the two limits that make an allocation fail, in bytes, with the flag by which ulimit sets it. */
static rlim_t LowestLimit(char *flag) {
  struct rlimit addresses = {RLIM_INFINITY, RLIM_INFINITY}, data = addresses;
  (void)getrlimit(RLIMIT_AS, &addresses);
  (void)getrlimit(RLIMIT_DATA, &data);
  *flag = data.rlim_cur < addresses.rlim_cur ? 'd' : 'v';
  return PetscMin(data.rlim_cur, addresses.rlim_cur);
}

static PetscErrorCode RanOut(const char *advice) {
  char flag;
  const rlim_t limit = LowestLimit(&flag);
  if (limit == RLIM_INFINITY) return ErrorRaise(PETSC_ERR_MEM, "memory ran out; use a machine with more%s", advice);
  return ErrorRaise(PETSC_ERR_MEM,
                    "memory ran out, under a limit of %.0f MB for each process; raise it (ulimit -%c, or the batch "
                    "job's request)%s",
                    (double)limit / 1e6, flag, advice);
}

PetscErrorCode MemoryRanOut(void) {
  return RanOut(", spread the work over more ranks and machines with mpirun, or ask for less with a larger -tol or a "
                "lower -degree");
}

PetscErrorCode MemoryReserveForBlas(void) {
  static bool reserved;
  char flag;
  if (reserved || LowestLimit(&flag) == RLIM_INFINITY || !dlsym(RTLD_DEFAULT, "openblas_get_config")) return 0;
  void *trial = mmap(NULL, blasWorkspace, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) return RanOut(": OpenBLAS alone needs 135 MB beyond what the libraries take");
  (void)munmap(trial, blasWorkspace);
  PetscBLASInt one = 1, pivot, info;
  double entry = 1;
  LAPACKgetrf_(&one, &one, &entry, &one, &pivot, &info);
  reserved = true;
  return 0;
}
