/* Linked into every sanitized program, so that LeakSanitizer reports Lacuna's leaks and not those of Open MPI. */
#include <mpi.h>
#include <sanitizer/lsan_interface.h>

#define INTERPOSED __attribute__((visibility("default")))

INTERPOSED int MPI_Init(int *argc, char ***argv) {
  __lsan_disable();
  const int code = PMPI_Init(argc, argv);
  __lsan_enable();
  return code;
}

INTERPOSED int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  __lsan_disable();
  const int code = PMPI_Init_thread(argc, argv, required, provided);
  __lsan_enable();
  return code;
}

INTERPOSED int MPI_Finalize(void) {
  __lsan_disable();
  const int code = PMPI_Finalize();
  __lsan_enable();
  return code;
}

/* Plug-ins stay loaded, so that their frames still have names to match when the program ends. */
INTERPOSED int dlclose(void *library) {
  (void)library;
  return 0;
}

/* For MPI's own threads and late allocations, and the font cache. */
INTERPOSED const char *__lsan_default_suppressions(void) {
  return "leak:libpmix\nleak:libopen-pal\nleak:libopen-rte\nleak:libevent\nleak:libhwloc\nleak:/mca_\n"
         "leak:libmca_common\nleak:libfontconfig\n";
}

INTERPOSED const char *__lsan_default_options(void) {
  return "print_suppressions=0";
}
