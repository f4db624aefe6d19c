/* The few properties of CSS that decide whether and where an element is seen. Selectors may have types, classes and
 * ids, and may name ancestors. */
#ifndef LACUNA_IO_SVG_STYLE_H
#define LACUNA_IO_SVG_STYLE_H

#include "io/svg/document.h"

typedef enum {
  SVG_DISPLAY,
  SVG_VISIBILITY,
  SVG_OPACITY,
  SVG_FILL,
  SVG_FILL_RULE,
  SVG_STROKE,
  SVG_CLIP_PATH,
  SVG_MASK,
  SVG_TRANSFORM,
  SVG_TRANSFORM_ORIGIN,
  SVG_TRANSFORM_BOX,
  SVG_PROPERTY_COUNT
} SvgProperty;

/* Start from {0}. */
typedef struct {
  GHashTable *rules; /* lists of them, by the last part of the selector */
  GStringChunk *texts;
  int ruleCount;
  char *unknownSelector; /* the first that sets such a property and is not understood */
} SvgStyleSheet;

void SvgStyleSheetCreate(const char *text, SvgStyleSheet *sheet);
void SvgStyleSheetDestroy(SvgStyleSheet *sheet);

/* What attributes, the sheet and the element's own style give it. A value is NULL if it is not set or says "inherit",
 * and lasts as long as the sheet and the document. */
void SvgCascade(SvgStyleSheet *sheet, const xmlNode *node, const char *values[SVG_PROPERTY_COUNT]);

#endif
