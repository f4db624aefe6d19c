/* From filled faces, through the user's selections, to a mesh. */
#include "base/phase.h"
#include "mesh/move.h"
#include "mesher/cut/cut.h"
#include "mesher/drawing/steps.h"

static PetscErrorCode AddEdges(const Network *network, Draft draft) {
  for (PetscInt v = 0; v < network->vertexCount; v++) PetscCall(DraftAddVertex(draft, -1, network->vertices[v]));
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    const CurveDefinition curve = CurveGetDefinition(&edge->curve);
    PetscCall(DraftAddEdge(draft, edge - network->edges, curve.closed ? NULL : edge->ends, &curve,
                           edge->label < 0 ? NULL : network->labels.names[edge->label]));
  }
  return 0;
}

/* All edges of a face agree on its region, unless curves ran too close together to be told apart. */
static PetscErrorCode FindRegions(const Domain *domain, int regions[]) {
  const Network *network = &domain->network;
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    regions[HalfEdgeFace(&domain->faces, half)] = HalfEdgeRegion(network, half);
  regions[OUTSIDE] = NO_REGION;
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    REQUIRE(regions[HalfEdgeFace(&domain->faces, half)] == HalfEdgeRegion(network, half),
            "the outline through %s runs too close to another to tell inside from outside; move them apart, or make "
            "them the same curve",
            SayPoint(CurvePoint(&network->edges[half / 2].curve, 0.5)).text);
  return 0;
}

static PetscErrorCode AddCells(const Domain *domain, Draft draft) {
  const Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  SCOPED PetscInt *starts = NULL, *edges = NULL;
  SCOPED int *regions = NULL;
  PetscCall(PetscCalloc1(faces->faceCount + 2, &starts));
  PetscCall(PetscCalloc1(2 * (size_t)network->edgeCount, &edges));
  PetscCall(PetscCalloc1(faces->faceCount, &regions));
  PetscCall(FindRegions(domain, regions));
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++) starts[HalfEdgeFace(faces, half) + 2]++;
  for (PetscInt f = 0; f < faces->faceCount; f++) starts[f + 2] += starts[f + 1];
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    edges[starts[HalfEdgeFace(faces, half) + 1]++] = half / 2;
  for (PetscInt f = 0; f < faces->faceCount; f++)
    if (regions[f] != NO_REGION)
      PetscCall(DraftAddCell(draft, draft->mesh.cellCount, starts[f + 1] - starts[f], edges + starts[f],
                             network->regions.names[regions[f]]));
  return 0;
}

static PetscErrorCode Finish(Domain *domain, const OptionValue *given, bool keepCells, Draft *draft) {
  PetscCall(DomainSelectRegions(domain, given));
  PetscCall(DomainSelectLoops(domain, given));
  PetscCall(DomainDropNeedlessEdges(domain, keepCells));
  PetscCall(DomainFindHoles(domain));
  PetscCall(DomainLabelWalls(domain));
  if (!keepCells) PetscCall(DomainMergeRuns(domain));
  PetscCall(DomainSelectEdges(domain, given));
  PetscCall(DomainCheckSelections(domain, given));
  PetscCall(keepCells ? SubdivisionTrace(&domain->network, &domain->faces) : DomainMendCorners(domain));
  if (!keepCells) PetscCall(DomainPartFans(domain));
  const Occurrences cusps = domain->report.cusps;
  if (cusps.count)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "faces narrow to a cusp at %" PetscInt_FMT
           " place%s, such as %s. Each tip is cut off where it is at most %.2g wide%s",
           cusps.count, cusps.count == 1 ? "" : "s", SayPoint(cusps.place).text, cusps.size,
           domain->drawing ? "; -join sets that width" : "");
  PetscCall(DraftCreate(draft));
  (*draft)->fromFaces = true;
  PetscCall(AddEdges(&domain->network, *draft));
  return AddCells(domain, *draft);
}

/* Collective. Leaves the report and the markup with the mesh, after a failure too, and releases the rest. */
static PetscErrorCode KeepRecord(Domain *domain, bool failed, LacunaMesh mesh) {
  for (NetworkEdge *edge = domain->network.edges; failed && edge < domain->network.edges + domain->network.edgeCount;
       edge++)
    PetscCall(MarkupTakeCurve(&domain->markup, &edge->curve, edge->dropped ? LINE_LEFT_OUT : LINE_OUTLINE));
  const Occurrences open = domain->report.openLines;
  if (open.count && !failed)
    Notify(mesh->comm, LACUNA_WARNING, "%" PetscInt_FMT " open line%s left out, the longest through %s", open.count,
           open.count == 1 ? " is" : "s are", SayPoint(open.place).text);
  DrawingRecordDestroy(&mesh->drawing);
  PetscCall(PetscNew(&mesh->drawing));
  *mesh->drawing = (DrawingRecord){domain->report, domain->markup, false};
  domain->markup = (Markup){0};
  DomainDestroy(domain);
  PetscCallMPI(MPI_Bcast(&mesh->drawing->report, sizeof(DrawingReport), MPI_BYTE, 0, mesh->comm));
  mesh->drawing->faulty = failed && mesh->drawing->report.extent.low != mesh->drawing->report.extent.high;
  return 0;
}

static PetscErrorCode MeshFromFaces(LacunaMesh mesh, Draft draft) {
  SCOPED_BY(MeshRelease) LacunaMesh cut = NULL;
  PetscCall(MeshFromDraft(mesh, draft));
  PetscCall(MeshCut(mesh, &(CutOptions){0}, &cut, NULL));
  if (cut == mesh) return 0;
  MeshSwapContents(mesh, cut);
  mesh->uncut = MeshReference(cut);
  return 0;
}

PetscErrorCode MeshFromDrawing(LacunaMesh mesh, const Drawing *drawing) {
  IN_PHASE(PHASE_MESH);
  SCOPED_BY(DomainDestroy) Domain domain = {0};
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  PetscErrorCode code = drawing ? DomainFromDrawing(drawing, mesh->given, &domain) : 0;
  if (drawing && !code) code = Finish(&domain, mesh->given, false, &draft);
  code = ErrorAgree(mesh->comm, code);
  PetscCall(KeepRecord(&domain, code != 0, mesh));
  return code ? code : MeshFromFaces(mesh, draft);
}

PetscErrorCode MeshFromShapes(LacunaMesh mesh, const Drawing *drawing, RegionChooser *choose, void *context) {
  IN_PHASE(PHASE_MESH);
  SCOPED_BY(DomainDestroy) Domain domain = {0};
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  PetscErrorCode code = drawing ? DomainFromShapes(drawing, choose, context, &domain) : 0;
  if (drawing && !code) code = Finish(&domain, NULL, false, &draft);
  DomainDestroy(&domain);
  PetscCall(ErrorAgree(mesh->comm, code));
  return MeshFromFaces(mesh, draft);
}

static PetscErrorCode EditOnOneRank(LacunaMesh whole, const OptionValue *given, bool keepCells, Domain *domain,
                                    Draft *draft) {
  PetscCall(DomainFromMesh(whole, domain));
  PetscCall(Finish(domain, given, keepCells, draft));
  DraftSetBox(*draft, whole->box, whole->periodic);
  return 0;
}

PetscErrorCode MeshApplySelections(LacunaMesh mesh) {
  const OptionValue *given = mesh->given;
  const bool remesh = OptionNumber(given, "remesh") != 0;
  if (!remesh && !OptionGiven(given, "region") && !OptionGiven(given, "loop") && !OptionGiven(given, "label")) return 0;
  IN_PHASE(PHASE_MESH);
  SCOPED_BY(MeshRelease) LacunaMesh whole = NULL;
  SCOPED_BY(DomainDestroy) Domain domain = {0};
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &ranks));
  PetscCall(LacunaMeshCreate(mesh->comm, &whole));
  PetscCall(MeshMove(mesh, mesh->cellCount, NULL, ranks, whole));
  MeshClear(mesh);
  PetscCall(ErrorAgree(mesh->comm, whole->cellCount ? EditOnOneRank(whole, given, !remesh, &domain, &draft) : 0));
  MeshClear(whole);
  DomainDestroy(&domain);
  return remesh ? MeshFromFaces(mesh, draft) : MeshFromDraft(mesh, draft);
}
