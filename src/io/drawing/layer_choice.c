#include "io/drawing/layer_choice.h"

#include "base/grow.h"
#include "mesh/draft.h"

enum { MOST_LAYERS_LISTED = 30 };

PetscErrorCode LayerChoiceCreate(const char *list, Drawing *drawing, LayerChoice *choice) {
  *choice = (LayerChoice){.drawing = drawing, .indices = g_hash_table_new(g_str_hash, g_str_equal)};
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
  g_clear_pointer(&choice->indices, g_hash_table_destroy);
}

/* NamesAdd searches, and an SVG file may have a group for each of its shapes. */
PetscErrorCode LayerChoiceIndex(LayerChoice *choice, const char *name, int *layer) {
  Names *layers = &choice->drawing->layers;
  *layer = GPOINTER_TO_INT(g_hash_table_lookup(choice->indices, name)) - 1;
  if (*layer >= 0) return 0;
  PetscCall(GROW(layers->names, choice->capacity, layers->count + 1));
  PetscCall(PetscStrallocpy(name, &layers->names[layers->count]));
  *layer = layers->count++;
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): GLib's way to store an integer */
  g_hash_table_insert(choice->indices, layers->names[*layer], GINT_TO_POINTER(layers->count));
  return 0;
}

int LayerChoiceFind(const LayerChoice *choice, const char *name) {
  return NamesFind(&choice->wanted, name);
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
