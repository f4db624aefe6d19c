/* The steps from a drawing to a mesh, in their order. Private to this folder. */
#ifndef LACUNA_MESHER_DRAWING_STEPS_H
#define LACUNA_MESHER_DRAWING_STEPS_H

#include "mesher/drawing/domain.h"

/* As a fraction of the diagonal. The ends in most files miss each other by less. */
#define DEFAULT_JOIN 1e-4

/* Copies the curves, and unites vertices within the tolerance. A `join` of NaN is the default. */
PetscErrorCode DomainImport(Domain *domain, const Drawing *drawing, bool labelByLayer, double join);
/* For MeshFromShapes, as DomainFromDrawing is for MeshFromDrawing. */
PetscErrorCode DomainFromShapes(const Drawing *drawing, RegionChooser *choose, void *context, Domain *domain);
/* Copies the edges of a mesh that is all on this rank, with their labels and regions, and traces the faces. */
PetscErrorCode DomainFromMesh(LacunaMesh mesh, Domain *domain);
/* Counts a gap that was closed, unless it was only rounding. */
PetscErrorCode DomainNoteGap(Domain *domain, double width, Point place);
/* Adds to the report's list of what was left out. */
void DomainNoteOmission(Domain *domain, const char *kind, long count);

/* Keeps one of the edges that have the same trace, and the same ends or free ones within -join. */
PetscErrorCode DomainMergeRepeats(Domain *domain, bool *found);

typedef struct {
  PetscInt vertices[2];
  double width;
} EndPair;

typedef PetscErrorCode PairJudge(EndPair pair, void *context, bool *accepted);

/* Offers the judge pairs of free ends, nearest first, until each end v is in an accepted pair or has none within
 * reaches[v]. Other vertices have a reach of 0. Overwrites `reaches`. */
PetscErrorCode PairFreeEnds(const Network *network, double reaches[], PairJudge *judge, void *context);

/* The connected parts of a network, as sets of vertices, with the length of each at its least vertex. */
typedef struct {
  PetscInt *sets;
  double *lengths;
} ConnectedParts;

/* Of the edges whose flag `dropped` is as given. */
PetscErrorCode ConnectedPartsCreate(const Network *network, bool dropped, ConnectedParts *parts);
void ConnectedPartsUnite(ConnectedParts *parts, PetscInt a, PetscInt b);
void ConnectedPartsDestroy(ConnectedParts *parts);

/* Joins pairs of free ends halfway. */
PetscErrorCode DomainCloseGaps(Domain *domain);
/* Moves each remaining free end to a vertex nearby or, `toEdges`, to any point of an edge. */
PetscErrorCode DomainAttachEnds(Domain *domain, bool toEdges, bool *found);

/* Splits edges at the vertices that lie on them; with `overlapsOnly`, only where another edge runs along them. */
PetscErrorCode DomainSplitAtVertices(Domain *domain, bool overlapsOnly, bool *found);
/* Splits edges where they touch or cross. Refuses crossings unless they are allowed. */
PetscErrorCode DomainSplitAtContacts(Domain *domain, bool mayCross, bool *found);
/* For each vertex, the first one within the tolerance of it. Those from `firstNew` on count though they have no edge
 * yet. The caller gives *found to PetscFree. */
PetscErrorCode DomainFindCoincident(Domain *domain, PetscInt firstNew, PetscInt **found);
/* Refuses outlines that cross at a vertex. Needs the faces. */
PetscErrorCode DomainRefuseCrossedVertices(Domain *domain);

/* Leaves out lines with a free end, and refuses those that look like an outline with a gap. */
PetscErrorCode DomainDropOpenLines(Domain *domain, bool fillAll);
/* Traces the faces, and leaves out lines that have one face on both sides. */
PetscErrorCode DomainTraceFaces(Domain *domain);

/* Gives each edge the regions of its faces. */
void DomainSetRegions(Domain *domain, const int faceRegions[]);
PetscErrorCode DomainFillOutlines(Domain *domain);
PetscErrorCode DomainFillChosen(Domain *domain, RegionChooser *choose, void *context);

/* The index of a name in any spelling that options accept. It is added if there is none. */
PetscErrorCode NamesAdopt(Names *names, const char *name, int *index);

/* -region_NAME and -loop_NAME. They need the faces. */
PetscErrorCode DomainSelectRegions(Domain *domain, const OptionValue *given);
PetscErrorCode DomainSelectLoops(Domain *domain, const OptionValue *given);

/* Drops the edges outside the domain and, unless `keepCells`, those inside a region that have no label. Needs the
 * faces, and traces them again. */
PetscErrorCode DomainDropNeedlessEdges(Domain *domain, bool keepCells);
/* Labels the edges of holes that have no label, and reports the size, pieces and holes. Needs the faces. */
PetscErrorCode DomainFindHoles(Domain *domain);
/* Labels the edges that lay on a side of the bounding box until gaps were closed. */
PetscErrorCode DomainLabelWalls(Domain *domain);

/* -label_NAME. */
PetscErrorCode DomainSelectEdges(Domain *domain, const OptionValue *given);
/* Makes one edge of each run of lines or arcs that continue each other exactly. */
PetscErrorCode DomainMergeRuns(Domain *domain);
/* Leaves no face with a cusp, or with two corners at one vertex. Traces the faces. */
PetscErrorCode DomainMendCorners(Domain *domain);
/* Parts faces that touch at a vertex alone. Needs the faces; afterwards only their sides still hold. */
PetscErrorCode DomainPartFans(Domain *domain);

/* Refuses a label or region of the options that nothing has in the end. */
PetscErrorCode DomainCheckSelections(const Domain *domain, const OptionValue *given);

#endif
