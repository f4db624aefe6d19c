/* The layers that -layers asks for. */
#ifndef LACUNA_IO_DRAWING_LAYER_CHOICE_H
#define LACUNA_IO_DRAWING_LAYER_CHOICE_H

#include "mesh/draft.h"
#include "mesher/drawing/drawing.h"

/* Start from {0}. */
typedef struct {
  Drawing *drawing;
  Names wanted;  /* none if all visible layers are read */
  bool *selects; /* for each of them, whether it gave a curve */
} LayerChoice;

PetscErrorCode LayerChoiceCreate(const char *list, Drawing *drawing, LayerChoice *choice);
void LayerChoiceDestroy(LayerChoice *choice);

/* The index of a layer in the drawing, which gets it if it is new. It is -1 for no name, and for one that could not be
 * a label: a file may give each of a million shapes a name that nobody asks for. */
int LayerIndex(Drawing *drawing, const char *name);

/* After reading: refuses a name that selected nothing, and a drawing with no curve. */
PetscErrorCode LayerChoiceCheck(const LayerChoice *choice);

#endif
