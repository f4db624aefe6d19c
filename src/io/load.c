/* Choosing a reader or a writer from a name. */
#include "base/arguments.h"
#include "base/phase.h"
#include "base/spelling.h"
#include "io/drawing_readers.h"
#include "io/readers.h"
#include "mesher/drawing/domain.h"
#include "options/table.h"

#include <strings.h>

/* Each has one of the four functions. */
typedef struct {
  const char *name; /* an extension, or all of a generator's name */
  const char *kind;
  unsigned input;
  PetscErrorCode (*read)(const char *path, Draft draft);
  PetscErrorCode (*load)(const char *path, LacunaMesh mesh);
  PetscErrorCode (*generate)(LacunaMesh mesh);
  PetscErrorCode (*draw)(const char *path, const char *layers, Drawing *drawing);
} Format;

static const Format formats[] = {{".dxf", "a DXF drawing", INPUT_DRAWING, .draw = DxfRead},
                                 {".svg", "an SVG drawing", INPUT_DRAWING, .draw = SvgRead},
                                 {".wkt", "a WKT drawing", INPUT_DRAWING, .draw = WktRead},
                                 {".geojson", "a GeoJSON drawing", INPUT_DRAWING, .draw = GeoJsonRead},
                                 {".json", "a JSON mesh", INPUT_MESH, .read = JsonMeshRead},
                                 {".msh", "a Gmsh mesh", INPUT_MESH, .read = GmshRead},
                                 {".off", "an OFF mesh", INPUT_MESH, .read = OffRead},
                                 {".obj", "an OBJ mesh", INPUT_MESH, .read = ObjRead},
                                 {".h5", "an HDF5 mesh", INPUT_MESH, .load = Hdf5MeshLoad},
                                 {".hdf5", "an HDF5 mesh", INPUT_MESH, .load = Hdf5MeshLoad},
                                 {".csv", "a disc list", INPUT_LIST, .load = DiscListLoad},
                                 {".tsv", "a disc list", INPUT_LIST, .load = DiscListLoad},
                                 {".txt", "a disc list", INPUT_LIST, .load = DiscListLoad},
                                 {".dat", "a disc list", INPUT_LIST, .load = DiscListLoad},
                                 {"pegboard", "the pegboard generator", INPUT_PEGBOARD, .generate = PegboardGenerate},
                                 {"random", "the random generator", INPUT_RANDOM, .generate = RandomDiscsGenerate}};

static const char *Extension(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && !strchr(dot, '/') ? dot : "";
}

static const Format *FindFormat(const char *input) {
  for (size_t k = 0; k < sizeof formats / sizeof *formats; k++)
    if (strcasecmp(formats[k].generate ? input : Extension(input), formats[k].name) == 0) return &formats[k];
  return NULL;
}

static bool HasExtensionAmong(const char *path, const char *extensions) {
  const size_t length = strlen(Extension(path));
  for (const char *at = extensions; length && at; at = strchr(at + 1, '.'))
    if (strncasecmp(at, Extension(path), length) == 0 && (at[length] == '.' || !at[length])) return true;
  return false;
}

static const char *ConversionAdvice(const char *path) {
  if (HasExtensionAmong(path, ".dwg")) return "Save the drawing as DXF";
  if (HasExtensionAmong(path, ".pdf.eps.ai.svgz")) return "Save the drawing as plain SVG";
  if (HasExtensionAmong(path, ".shp.gpkg.kml")) return "Convert it with `ogr2ogr shapes.geojson FILE`";
  if (HasExtensionAmong(path, ".geo.step.stp.iges.igs.brep"))
    return "Mesh the geometry with `gmsh -2 -order 2 FILE -o mesh.msh`";
  if (HasExtensionAmong(path, ".xls.xlsx.ods")) return "Save a table of discs as .csv, with columns x, y and r";
  if (HasExtensionAmong(path, ".gz.zip.bz2.xz")) return "Unpack the file first";
  if (HasExtensionAmong(path, ".yaml.yml")) return "This is a case, whose `mesh:` key must name one of these";
  return "Convert another 2D mesh with `gmsh FILE -save -o mesh.msh` or `meshio convert FILE mesh.msh -o gmsh22`";
}

static PetscErrorCode RefuseFormat(const char *input) {
  static const char *const generators[] = {"pegboard", "random"};
  const char *nearest = *Extension(input) ? NULL : NearestName(input, 2, generators);
  REQUIRE(!nearest, "%s is not a generator; did you mean %s?", input, nearest);
  REFUSE("%s: this format is not supported. Accepted are drawings (.dxf, .svg, .wkt, .geojson), 2D meshes (.json, .h5, "
         ".msh, .off, .obj), disc lists (.csv, "
         ".txt) and the generators pegboard and random. %s",
         input, ConversionAdvice(input));
}

static PetscErrorCode ReadDraft(const Format *format, const char *path, Draft *draft) {
  PetscCall(DraftCreate(draft));
  return format->read(path, *draft);
}

static PetscErrorCode LoadThroughDraft(const Format *format, const char *path, LacunaMesh mesh) {
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : ReadDraft(format, path, &draft)));
  return ErrorLocate(MeshFromDraft(mesh, draft), "%s", path);
}

static bool IsGeoJsonNamedJson(const char *path) {
  return HasExtensionAmong(path, ".json") && GeoJsonIsInFile(path);
}

PetscErrorCode DrawingRead(const char *path, const char *layers, Drawing *drawing) {
  const Format *format = FindFormat(IsGeoJsonNamedJson(path) ? ".geojson" : path);
  REQUIRE(format && format->draw, "%s: expected a drawing, as .dxf, .svg, .wkt or .geojson", path);
  return format->draw(path, layers, drawing);
}

static PetscErrorCode LoadDrawing(const Format *format, const char *path, LacunaMesh mesh) {
  SCOPED_BY(DrawingDestroy) Drawing drawing = {0};
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : format->draw(path, OptionText(mesh->given, "layers"), &drawing)));
  DrawingScale(&drawing, OptionNumber(mesh->given, "scale"));
  return ErrorLocate(MeshFromDrawing(mesh, rank ? NULL : &drawing), "%s", path);
}

/* The mesh is made in the file's units and then scaled, so the lengths among the options go the other way. */
static PetscErrorCode LoadCells(const Format *format, const char *input, LacunaMesh mesh) {
  const double scale = OptionNumber(mesh->given, "scale");
  const MeshOptions options = mesh->options;
  if (options.hasBox) mesh->options.box = (Box){options.box.low / scale, options.box.high / scale};
  if (format->input == INPUT_LIST && OptionGiven(mesh->given, "radius")) mesh->options.radius /= scale;
  const PetscErrorCode code = format->generate ? format->generate(mesh)
                              : format->load   ? format->load(input, mesh)
                                               : LoadThroughDraft(format, input, mesh);
  mesh->options = options;
  if (code) return code;
  if (scale != 1) PetscCall(MeshScale(mesh, scale));
  return ErrorLocate(MeshApplySelections(mesh), "%s", input);
}

PetscErrorCode LacunaMeshLoad(LacunaMesh mesh, const char *input) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(mesh);
  REQUIRE(input && *input, "no mesh was named");
  PetscCall(ErrorAgree(mesh->comm, mesh->finished || mesh->draft
                                       ? ErrorRaise(LACUNA_BAD_INPUT, "%s: the mesh is not empty", input)
                                       : 0));
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  int geoJson = !rank && IsGeoJsonNamedJson(input);
  PetscCallMPI(MPI_Bcast(&geoJson, 1, MPI_INT, 0, mesh->comm));
  const Format *format = FindFormat(geoJson ? ".geojson" : input);
  if (!format) return RefuseFormat(input);
  PetscCall(MeshOptionsCheck(mesh, format->input, format->kind));
  IN_PHASE(format->generate ? PHASE_MESH : PHASE_READ);
  DrawingRecordDestroy(&mesh->drawing);
  const PetscErrorCode code = format->draw ? LoadDrawing(format, input, mesh) : LoadCells(format, input, mesh);
  if (code) MeshClear(mesh);
  return code;
}

PetscErrorCode LacunaMeshSave(LacunaMesh mesh, const char *path) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(mesh && path);
  REQUIRE(mesh->finished, "the mesh must be loaded or set up before it is saved");
  IN_PHASE(PHASE_OUTPUT);
  if (HasExtensionAmong(path, ".json")) return JsonMeshSave(mesh, path);
  REQUIRE(HasExtensionAmong(path, ".h5.hdf5"), "%s: a mesh is written as .json or .h5", path);
  return Hdf5MeshSave(mesh, path);
}
