/* Which INSERTs are clipped, as by XCLIP. The boundary is a SPATIAL_FILTER among the objects at the end of the file.
 * It belongs to a dictionary, and that to the INSERT's extension dictionary. */
#ifndef LACUNA_IO_DXF_CLIPS_H
#define LACUNA_IO_DXF_CLIPS_H

#include "io/dxf/records.h"

#include <glib.h>

/* Start from {0}. All keys are handles. */
typedef struct {
  GHashTable *filterDictionaries; /* for each extension dictionary that names one */
  GHashTable *withFilter;         /* the dictionaries that hold a filter which is switched on */
} DxfClips;

/* To be shown each record that is not an entity. */
void DxfClipsNote(DxfClips *clips, const DxfRecord *record);
bool DxfIsClipped(const DxfClips *clips, const DxfRecord *insert);
void DxfClipsDestroy(DxfClips *clips);

#endif
