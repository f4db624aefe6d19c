/* The layers that a reader meets, and those that -layers asks for. */
#ifndef LACUNA_IO_DRAWING_LAYER_CHOICE_H
#define LACUNA_IO_DRAWING_LAYER_CHOICE_H

#include "mesher/drawing/drawing.h"

#include <glib.h>

/* Start from {0}. */
typedef struct {
  Drawing *drawing;
  Names wanted;  /* none if all visible layers are read */
  bool *selects; /* for each of them, whether it gave a curve */
  GHashTable *indices;
  size_t capacity;
} LayerChoice;

PetscErrorCode LayerChoiceCreate(const char *list, Drawing *drawing, LayerChoice *choice);
void LayerChoiceDestroy(LayerChoice *choice);

/* The index of a layer in the drawing, which gets it if it is new. */
PetscErrorCode LayerChoiceIndex(LayerChoice *choice, const char *name, int *layer);
/* The index in `wanted`, or -1. */
int LayerChoiceFind(const LayerChoice *choice, const char *name);

/* After reading: refuses a name that selected nothing, and a drawing with no curve. */
PetscErrorCode LayerChoiceCheck(const LayerChoice *choice);

#endif
