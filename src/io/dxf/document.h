/* What must be known of a DXF file before its entities are drawn: its unit, layers, blocks and clips. */
#ifndef LACUNA_IO_DXF_DOCUMENT_H
#define LACUNA_IO_DXF_DOCUMENT_H

#include "io/dxf/clips.h"
#include "io/dxf/placement.h"

#include <glib.h>

typedef struct {
  char *name; /* in UTF-8 */
  bool frozen, off;
  bool met;          /* the next two are set */
  int index, wanted; /* in the drawing's layers, and in those of -layers; or -1 */
} DxfLayer;

/* The model space is a block too. */
typedef struct {
  DxfCursor first;
  size_t end;
  DxfVector base;
  bool external, hasInserts;
  bool measuring;
  int levels;   /* of blocks inside it */
  double bytes; /* to be read in drawing it, with the blocks that it inserts; 0 until measured */
} DxfBlock;

/* Start from {0}. */
typedef struct {
  DxfFile file;
  const char *unit;
  int codePage;
  GHashTable *layers, *blocks;
  DxfBlock model;
  DxfClips clips;
} DxfDocument;

/* Refuses a file that is cut short. */
PetscErrorCode DxfDocumentOpen(const char *path, DxfDocument *document);
void DxfDocumentDestroy(DxfDocument *document);

/* `name` may be NULL, for the layer 0. A layer need not be declared. */
DxfLayer *DxfFindLayer(DxfDocument *document, const DxfGroup *name);
/* The block of an INSERT. */
PetscErrorCode DxfFindBlock(const DxfDocument *document, const DxfRecord *insert, DxfBlock **block);

/* Refuses blocks that hold themselves, or that nest or expand beyond the limits. */
PetscErrorCode DxfCheckExpansion(DxfDocument *document);

#endif
