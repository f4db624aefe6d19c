/* The groups of a DXF file, ASCII or binary. A record is a group with the code 0 and all up to the next such. */
#ifndef LACUNA_IO_DXF_RECORDS_H
#define LACUNA_IO_DXF_RECORDS_H

#include "io/text.h"

/* Start from {0}. Reading changes nothing in it, so a block can be read many times. */
typedef struct {
  Text text;
  int codeBytes; /* 1 or 2 in a binary file, and 0 in an ASCII one */
} DxfFile;

typedef struct {
  size_t offset;
  long line;
} DxfCursor;

typedef struct {
  int code, length;
  const char *text; /* not terminated; NULL for a number of a binary file */
  double number;    /* of an ASCII file, only after DxfParseNumbers */
} DxfGroup;

/* Some consecutive groups. */
typedef struct {
  const DxfGroup *begin, *end;
} DxfGroups;

/* Start from {0}. */
typedef struct {
  DxfCursor start;
  DxfGroups all; /* empty at the end of the file */
  DxfGroup *storage;
  size_t capacity;
} DxfRecord;

PetscErrorCode DxfFileOpen(const char *path, DxfFile *file, DxfCursor *start);
void DxfFileDestroy(DxfFile *file);

/* The line, or the byte in a binary file. */
long DxfPlace(const DxfFile *file, DxfCursor cursor);
/* Puts the file and the place before the recorded message if `code` is not 0, and returns `code`. */
PetscErrorCode DxfLocate(PetscErrorCode code, const DxfFile *file, DxfCursor cursor);

PetscErrorCode DxfNextRecord(const DxfFile *file, DxfCursor *cursor, DxfRecord *record);
void DxfRecordDestroy(DxfRecord *record);
/* Parses the groups that hold coordinates, sizes and flags, and refuses one that is not a number. */
PetscErrorCode DxfParseNumbers(const DxfFile *file, DxfRecord *record);

/* Whether the group, which may be NULL, holds this word. */
bool DxfGroupIs(const DxfGroup *group, const char *word);
static inline bool DxfRecordIs(const DxfRecord *record, const char *kind) {
  return record->all.begin != record->all.end && DxfGroupIs(record->all.begin, kind);
}

/* The first group with the code, or NULL. */
const DxfGroup *DxfFind(DxfGroups groups, int code);
int DxfCount(DxfGroups groups, int code);
double DxfReal(DxfGroups groups, int code, double absent);
/* Needs no DxfParseNumbers. It is 0 if the group is absent or out of range. */
int DxfInteger(DxfGroups groups, int code);
/* Moves `part` to the next stretch of `rest` that starts with the code, and takes it off `rest`. */
bool DxfNextPart(DxfGroups *rest, int code, DxfGroups *part);

#endif
