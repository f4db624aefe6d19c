#include "io/drawing/layer_choice.h"

#include <glib.h>

enum { MOST_LAYERS_LISTED = 30 };

PetscErrorCode LayerChoiceCreate(const char *list, Drawing *drawing, LayerChoice *choice) {
  *choice = (LayerChoice){.drawing = drawing};
  if (!list) return 0;
  g_auto(GStrv) names = g_strsplit(list, ",", -1);
  int index;
  for (char **name = names; *name; name++)
    if (*g_strstrip(*name) && NamesFind(&choice->wanted, *name) < 0)
      PetscCall(NamesAdd(&choice->wanted, *name, &index));
  REQUIRE(choice->wanted.count, "-layers needs the name of a layer");
  return PetscCalloc1(choice->wanted.count, &choice->selects);
}

void LayerChoiceDestroy(LayerChoice *choice) {
  NamesDestroy(&choice->wanted);
  (void)PetscFree(choice->selects);
}

int LayerIndex(Drawing *drawing, const char *name) {
  int index;
  return name && NamesAdd(&drawing->layers, name, &index) == 0 ? index : -1;
}

static PetscErrorCode RefuseName(const Names *layers, const char *name) {
  g_autoptr(GString) list = g_string_new(NULL);
  for (int k = 0; k < PetscMin(layers->count, MOST_LAYERS_LISTED); k++)
    g_string_append_printf(list, "%s\"%s\"", k ? ", " : "", layers->names[k]);
  REQUIRE(layers->count, "-layers %s selects nothing, since the drawing has no layers", name);
  REFUSE("-layers %s selects nothing; the layers with curves are %s%s", name, list->str,
         layers->count > MOST_LAYERS_LISTED ? ", ..." : "");
}

PetscErrorCode LayerChoiceCheck(const LayerChoice *choice) {
  const Drawing *drawing = choice->drawing;
  for (int k = 0; k < choice->wanted.count; k++)
    if (!choice->selects[k]) return RefuseName(&drawing->layers, choice->wanted.names[k]);
  if (drawing->curveCount) return 0;
  g_autoptr(GString) omitted = g_string_new(NULL);
  for (int kind = 0; kind < OMITTED_KIND_COUNT; kind++)
    if (drawing->omitted[kind])
      g_string_append_printf(omitted, "%s%s (%ld)", omitted->len ? ", " : "; left out were ", omittedKindNames[kind],
                             drawing->omitted[kind]);
  REFUSE("the drawing is empty: it has no lines or curves, and so no closed outline%s%s", omitted->str,
         drawing->omitted[OMITTED_HIDDEN] ? "; -layers reads a hidden layer"
         : drawing->omitted[OMITTED_TEXT] ? "; to use text, convert it to outlines"
                                          : "");
}
