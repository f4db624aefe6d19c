/* The solution inside one cell, as exactly as a picture needs it and no more. Nothing here is collective. */
#ifndef LACUNA_RESULT_ROUGH_FIELD_H
#define LACUNA_RESULT_ROUGH_FIELD_H

#include "result/result.h"

typedef struct RoughFieldData *RoughField;

/* The error in u that is allowed: the greater of `absolute`, and `relative` times the range of u round the cell. With
 * {0, 0} the values are as exact as those of field.h. */
typedef struct {
  double absolute, relative;
} Roughness;

PetscErrorCode RoughFieldCreate(LacunaResult result, RoughField *field);
void RoughFieldDestroy(RoughField *field);

/* From now on the result keeps the first fit of each cell in this mode, at about 500 bytes each, for any RoughField to
 * use again. That changes no value. */
PetscErrorCode RoughFieldKeepFits(LacunaResult result, int mode);
void KeptFitsDestroy(struct KeptFits **fits);

PetscErrorCode RoughFieldSetCell(RoughField field, PetscInt cell, int mode, Roughness allowed);
/* `gradients` may be NULL. */
PetscErrorCode RoughFieldEvaluate(RoughField field, int count, const Point points[], double values[],
                                  Point gradients[]);

#endif
