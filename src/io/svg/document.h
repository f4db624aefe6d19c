/* The elements of an SVG file, through libxml2. Nothing outside the file is ever loaded. */
#ifndef LACUNA_IO_SVG_DOCUMENT_H
#define LACUNA_IO_SVG_DOCUMENT_H

#include "base/error.h"

#include <glib.h>
#include <libxml/tree.h>

enum { SVG_MAX_DEPTH = 256 };

/* Start from {0}. */
typedef struct {
  const char *path;
  xmlDoc *xml;
  const xmlNode *root;
  GHashTable *ids;
  GString *styles; /* the text of all style elements */
} SvgDocument;

/* Refuses elements that nest, or `use` that expands, beyond the limits. */
PetscErrorCode SvgDocumentOpen(const char *path, SvgDocument *document);
void SvgDocumentDestroy(SvgDocument *document);

/* The element's name, or "" for another kind of node or an element of another language. */
const char *SvgName(const xmlNode *node);
static inline bool SvgIs(const xmlNode *node, const char *name) {
  return strcmp(SvgName(node), name) == 0;
}

/* NULL if it is absent. The second takes any prefix, as in xlink:href. */
const char *SvgAttribute(const xmlNode *node, const char *name);
const char *SvgPrefixedAttribute(const xmlNode *node, const char *name);
/* What a `use` refers to, or NULL if that is not in this file. */
const xmlNode *SvgTarget(const SvgDocument *document, const xmlNode *use);

/* Puts the file and the line before the recorded message if `code` is not 0, and returns `code`. */
PetscErrorCode SvgLocate(PetscErrorCode code, const SvgDocument *document, const xmlNode *node);

#endif
