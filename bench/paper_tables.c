/* Prints the two tables of errors in Ovall and Reynolds' paper, each entry as Lacuna's / the paper's. */
#include "support/paper_examples.h"

static PetscErrorCode PrintTables(int sizes) {
  printf("| n | Logarithmic coefficient | Conjugate | Normal derivative | Anti-Laplacian |\n| --- | --- | --- | --- | "
         "--- |\n");
  for (int row = 0; row < sizes; row++) {
    double errors[4];
    PetscCall(PaperIntermediateErrors(4 << row, errors));
    printf("| %d |", 4 << row);
    for (int k = 0; k < 4; k++) printf(" %.1e / %.1e |", errors[k], paperIntermediateErrors[row][k]);
    printf("\n");
  }
  printf("\n| n |");
  for (int k = 0; k < PAPER_EXAMPLES; k++) printf(" %s, H1 | L2 |", paperExamples[k].name);
  printf("\n| --- | --- | --- | --- | --- | --- | --- |\n");
  for (int row = 0; row < sizes; row++) {
    printf("| %d |", 4 << row);
    for (const PaperExample *example = paperExamples; example < paperExamples + PAPER_EXAMPLES; example++) {
      double errors[2];
      PetscCall(PaperProductErrors(example, 4 << row, errors));
      for (int k = 0; k < 2; k++) printf(" %.1e / %.1e |", errors[k], example->errors[row][k]);
    }
    printf("\n");
  }
  return 0;
}

int main(int argc, char **argv) {
  PetscBool tiny;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-tiny", &tiny));
  PetscCall(PrintTables(tiny ? 1 : PAPER_SIZES));
  return PetscFinalize();
}
