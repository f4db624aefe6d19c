/* The three cells of Ovall and Reynolds' paper, with the functions, reference values and errors that it gives. */
#ifndef LACUNA_TESTS_PAPER_EXAMPLES_H
#define LACUNA_TESTS_PAPER_EXAMPLES_H

#include <lacuna.h>

enum { PAPER_SIZES = 5, PAPER_EXAMPLES = 3 };

typedef struct {
  double (*value)(double x, double y);
  const double *laplacian; /* of degree 2, or NULL */
} PaperFunction;

typedef struct {
  const char *name, *mesh;
  PaperFunction v, w;
  double products[2];            /* H1 and L2 */
  double errors[PAPER_SIZES][2]; /* the paper's, for n = 4, 8, ..., 64 */
} PaperExample;

extern const PaperExample paperExamples[PAPER_EXAMPLES];

/* The paper's errors on the punctured square: logarithmic coefficient, conjugate, normal derivative, anti-Laplacian. */
extern const double paperIntermediateErrors[PAPER_SIZES][4];

/* With the Kress rule of 2 n nodes an edge; or, for n = 0, with the automatic rule at 1e-12. */
PetscErrorCode PaperCell(const PaperExample *example, int n, LacunaCell *cell);
PetscErrorCode PaperFunctionCreate(LacunaCell cell, PaperFunction function, LacunaCellFunction *created);

/* Lacuna's absolute errors, in the order of the paper's. */
PetscErrorCode PaperProductErrors(const PaperExample *example, int n, double errors[2]);
PetscErrorCode PaperIntermediateErrors(int n, double errors[4]);

#endif
