#include "problem/equation.h"

PetscErrorCode EquationListDiffusions(LacunaMesh mesh, const Equation *equation, double (**diffusions)[3]) {
  PetscCall(PetscMalloc1(mesh->regions.count, diffusions));
  for (int region = 0; region < mesh->regions.count; region++)
    PetscCall(PetscArraycpy((*diffusions)[region], equation->materials[region].diffusion, 3));
  return 0;
}

PetscErrorCode EquationWithZeroData(LacunaMesh mesh, const Equation *equation, DerivedEquation *derived) {
  PetscCall(PetscCalloc1(mesh->regions.count + 1, &derived->materials));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &derived->conditions));
  derived->axisymmetric = equation->axisymmetric;
  for (int region = 0; region < mesh->regions.count; region++) {
    derived->materials[region] = equation->materials[region];
    derived->materials[region].source = (Datum){0};
  }
  for (int label = 0; label < mesh->labels.count; label++) {
    Condition *condition = &derived->conditions[label];
    *condition = equation->conditions[label];
    *(condition->kind == CONDITION_ROBIN ? &condition->ambient : &condition->value) = (Datum){0};
  }
  return 0;
}

void DerivedEquationDestroy(DerivedEquation *derived) {
  (void)PetscFree(derived->materials);
  (void)PetscFree(derived->conditions);
}
