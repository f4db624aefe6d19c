/* Cutting one cell. */
#ifndef LACUNA_MESHER_CUT_CUTTER_H
#define LACUNA_MESHER_CUT_CUTTER_H

#include "mesher/cut/cut.h"
#include "mesher/cut/search.h"

typedef struct {
  Refinement refinement;
  const CutOptions *options;
  FlatPiece piece;
  LocalCurves parts;
  PathSearch search;
} Cutter;

/* Leaves the refinement with only its mesh, which is enough for CutterWantsCell. */
void CutterStart(LacunaMesh mesh, const CutOptions *options, Cutter *cutter);
void CutterDestroy(Cutter *cutter);

/* Whether a cell, as it is in the mesh, is asked for or looks too dear. */
PetscErrorCode CutterWantsCell(Cutter *cutter, PetscInt cell, bool *wanted);
/* Cuts the cell as far as it needs. A later visit looks only at the pieces that have gained vertices. */
PetscErrorCode CutterVisitCell(Cutter *cutter, PetscInt cell, bool firstVisit);

#endif
