/* Which options exist, and who takes them. */
#include "options.h"

#include <strings.h>

enum { SOLVERS = SOLVE | HOMOGENIZE | EIGEN, MESHERS = SOLVERS | MESH, VIEWERS = SOLVERS | VIEW, ALL = MESHERS | VIEW };

static const OptionKind kinds[] = {
    {"periodic", FOR_MESH, MESHERS, 0},
    {"discs", FOR_MESH, MESHERS, 0},
    {"box", FOR_MESH, MESHERS, 0},
    {"radius_scale", FOR_MESH, MESHERS, 0},
    {"size", FOR_MESH, MESHERS, 0},
    {"radius", FOR_MESH, MESHERS, 0},
    {"jitter", FOR_MESH, MESHERS, 0},
    {"seed", FOR_MESH, MESHERS, 0},
    {"fraction", FOR_MESH, MESHERS, 0},
    {"gap", FOR_MESH, MESHERS, 0},
    {"diffusion", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"reaction", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"source", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"dirichlet", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"neumann", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"robin", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"ambient", FOR_PROBLEM, SOLVERS, SUFFIXED},
    {"degree", FOR_PROBLEM, SOLVERS, 0},
    {"tol", FOR_PROBLEM, SOLVERS, 0},
    {"quadrature_tol", FOR_PROBLEM, SOLVERS, 0},
    {"quadrature", FOR_PROBLEM, SOLVERS, 0},
    {"kress_n", FOR_PROBLEM, SOLVERS, 0},
    {"kress_sigma", FOR_PROBLEM, SOLVERS, 0},
    {"reuse_cells", FOR_PROBLEM, SOLVERS, 0},
    {"mode", FOR_RESULT, VIEWERS, 0},
    {"plot_field", FOR_RESULT, ALL, 0},
    {"plot_size", FOR_RESULT, ALL, 0},
    {"resolution", FOR_RESULT, VIEWERS, 0},
    {"mesh", FOR_PROGRAM, MESHERS, INPUT_PATH},
    {"count", FOR_PROGRAM, EIGEN, 0},
    {"probe", FOR_PROGRAM, VIEWERS, 0},
    {"probe_file", FOR_PROGRAM, VIEWERS, INPUT_PATH},
    {"exact", FOR_PROGRAM, VIEWERS, 0},
    {"output", FOR_PROGRAM, ALL, OUTPUT_PATH},
    {"plot", FOR_PROGRAM, ALL, OUTPUT_PATH},
    {"summary", FOR_PROGRAM, ALL, OUTPUT_PATH},
    {"stiffness_view", FOR_PROGRAM, SOLVERS, VIEWER | BARE},
    {"mass_view", FOR_PROGRAM, SOLVERS, VIEWER | BARE},
    {"load_view", FOR_PROGRAM, SOLVERS, VIEWER | BARE},
};
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };

static const OptionKind petscKind = {"", FOR_PETSC, ALL, BARE}, petscViewerKind = {"", FOR_PETSC, ALL, BARE | VIEWER},
                        petscFileKind = {"", FOR_PETSC, ALL, INPUT_PATH};

/* How PETSc's and SLEPc's options start; a word with no _ is a whole name. Whether the rest is right shows only when
 * the run has ended. */
static const char petscWords[] =
    " ksp_ pc_ coarse_ nystrom_ eps_ st_ bv_ ds_ rg_ mat_ matptap_ matmatmult_ matrart_ matstash_ vec_ vecscatter_ "
    "vecstash_ "
    "is_ "
    "sf_ mg_ sub_ redundant_ fieldsplit_ telescope_ log_ options_ malloc_ memory_ objects_ viewer_ draw_ nox_ x_ fp_ "
    "debug_ debugger_ on_ start_ stop_ no_ error_ check_ get_ mpi_ build_ use_ skip_ random_ petsc_ petscpartitioner_ "
    "omp_ blas_ device_ saws_ shared_ not_ prefix_ info malloc display nox checkstack checkfunctionlist history "
    "citations mpidump ";

static int Folded(char c) {
  return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool SameName(const char *a, const char *b) {
  while (*a && Folded(*a) == Folded(*b)) a++, b++;
  return !*a && !*b;
}

static bool LooksLikePetsc(const char *name) {
  if (name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")]) return false;
  if (strstr(name, "_ksp_") || strstr(name, "_pc_") || strstr(name, "_mat_")) return true;
  char word[32] = " ";
  const size_t length = strcspn(name, "_") + (strchr(name, '_') != NULL);
  if (length + 3 > sizeof word) return false;
  for (size_t k = 0; k < length; k++) word[k + 1] = (char)Folded(name[k]);
  word[length + 1] = ' ';
  return strstr(petscWords, word) != NULL;
}

const OptionKind *OptionKindFind(const char *name) {
  for (const OptionKind *kind = kinds; kind < kinds + KIND_COUNT; kind++) {
    const size_t length = strlen(kind->name);
    if (SameName(name, kind->name)) return kind;
    if (kind->traits & SUFFIXED && strncasecmp(name, kind->name, length) == 0 && name[length] == '_') return kind;
  }
  if (!LooksLikePetsc(name)) return NULL;
  if (strncasecmp(name, "options_file", strlen("options_file")) == 0) return &petscFileKind;
  return strstr(name, "_view") || strstr(name, "_monitor") || strstr(name, "_reason") ? &petscViewerKind : &petscKind;
}

PetscErrorCode RefuseUnknownOption(const char *name) {
  const char *all[KIND_COUNT + 5] = {"help", "version", "ksp_type", "pc_type", "log_view"}, *suffixed[KIND_COUNT];
  int suffixedCount = 0;
  for (int k = 0; k < KIND_COUNT; k++) {
    all[k + 5] = kinds[k].name;
    if (kinds[k].traits & SUFFIXED) suffixed[suffixedCount++] = kinds[k].name;
  }
  char stem[64];
  const int stemLength = (int)strcspn(name, "_-");
  (void)snprintf(stem, sizeof stem, "%.*s", stemLength, name);
  const char *family = name[stemLength] ? LacunaNearestName(stem, suffixedCount, suffixed) : NULL;
  DEMAND(!family, "unknown option -%.200s; did you mean -%s_%.200s?", name, family, name + stemLength + 1);
  const char *nearest = LacunaNearestName(name, KIND_COUNT + 5, all);
  for (int k = 0; k < KIND_COUNT && !nearest; k++)
    if (strncasecmp(name, kinds[k].name, 3) == 0) nearest = kinds[k].name;
  DEMAND(!nearest, "unknown option -%.200s; did you mean -%s?", name, nearest);
  return Fail(LACUNA_BAD_INPUT, "unknown option -%.200s; lacuna -help lists the options", name);
}
