/* Small dense matrices, stored by columns, over BLAS and LAPACK. */
#ifndef LACUNA_BASE_DENSE_H
#define LACUNA_BASE_DENSE_H

#include "base/arena.h"

/* Compiles a kernel for each of these instruction sets; the loader picks the best one for the node that runs it. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

/* For the parts of such a kernel, which have to be compiled with it. */
#define INLINE static inline __attribute__((always_inline))

/* Four numbers in one register, at any address. */
typedef double Quad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias));

/* For a kernel that is written for registers of 8 numbers, and for its parts. */
#define WIDE __attribute__((target("avx512f,avx512vl,fma")))

/* Whether kernels run with such registers. */
static inline bool HasWideRegisters(void) {
#if defined(__x86_64__) && !defined(__clang__)
  return __builtin_cpu_supports("avx512vl");
#else
  return false;
#endif
}

/* Asks the processor to bring the bytes from `first` up to `end` into its cache. */
INLINE void FetchAhead(const void *first, const void *end) {
  enum { CACHE_LINE = 64 };
  for (const char *at = first; at < (const char *)end; at += CACHE_LINE) __builtin_prefetch(at);
  __builtin_prefetch((const char *)end - 1);
}

/* Fetching a matrix of more rows than this would only push the present one out of the cache. */
enum { MOST_FETCHED_SIZE = 127 };

/* A view that owns nothing. */
typedef struct {
  int rows, columns, stride;
  double *values;
} Dense;

#define AT(matrix, row, column) ((matrix).values[(size_t)(column) * (size_t)(matrix).stride + (size_t)(row)])

static inline double *DenseColumn(Dense a, int column) {
  return &AT(a, 0, column);
}

static inline Dense DenseBlock(Dense a, int row, int column, int rows, int columns) {
  return (Dense){rows, columns, a.stride, &AT(a, row, column)};
}

static inline Dense DenseColumns(Dense a, int first, int count) {
  return DenseBlock(a, 0, first, a.rows, count);
}

static inline Dense DenseRows(Dense a, int first, int count) {
  return DenseBlock(a, first, 0, count, a.columns);
}

static inline Dense DenseView(int rows, int columns, double *values) {
  return (Dense){rows, columns, rows, values};
}

PetscErrorCode DenseTake(Arena *arena, int rows, int columns, Dense *a);
PetscErrorCode DenseZeros(Arena *arena, int rows, int columns, Dense *a);
PetscErrorCode DenseDuplicate(Arena *arena, Dense from, Dense *copy);
void DenseCopy(Dense from, Dense to);
/* to += factor from */
void DenseAdd(double factor, Dense from, Dense to);
/* a = (a + a^T) / 2 */
void DenseSymmetrize(Dense a);

/* c = alpha a b + beta c, and c = alpha a^T b + beta c. */
void DenseProduct(double alpha, Dense a, Dense b, double beta, Dense c);
void DenseInnerProducts(double alpha, Dense a, Dense b, double beta, Dense c);

/* c -= a a^T */
void DenseSubtractOuter(Dense a, Dense c);

/* The lower triangle of c = a^T a + beta c. */
void DenseGram(Dense a, double beta, Dense c);

/* Overwrites the lower triangle with its Cholesky factor; false if the matrix is not positive definite. */
bool DenseCholesky(Dense a);
void DenseCholeskySolve(Dense factor, Dense b);

/* b = b L^-T, for the lower triangle L of `factor`. */
void DenseDivideByTransposed(Dense factor, Dense b);

/* Gram-Schmidt with pivoting, from a Gram matrix, which is destroyed. The columns of `basis` are orthonormal
 * combinations. The first `leading` functions are spanned first, by *leadingKept columns. A function is dropped when
 * its squared distance from the span so far is below `threshold`. */
PetscErrorCode DenseOrthonormalize(Arena *arena, Dense gram, int leading, double threshold, int *leadingKept,
                                   Dense *basis);

#endif
