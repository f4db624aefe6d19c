/* Square tiles with a disc in the middle of each. Jitter moves the corners of the tiles, and leaves the domain alone.
 */
#include "mesher/discs/draw.h"
#include "mesher/discs/generators.h"
#include "mesher/discs/halo.h"
#include "mesher/discs/outline.h"

/* Lengths are in tile sides. */
typedef struct {
  LacunaMesh mesh;
  int size[2];
  double radius, jitter;
  Layout layout;   /* of the tiles' centres; `line` is the tile, counted along the rows */
  PetscHMapI idOf; /* for each tile that the layout holds */
} Pegboard;

static void PegboardDestroy(Pegboard *board) {
  LayoutDestroy(&board->layout);
  (void)PetscHMapIDestroy(&board->idOf);
}

static Point Scaled(const Pegboard *board, Point point) {
  return point / PetscMax(board->size[0], board->size[1]);
}

static PetscErrorCode ReadOptions(LacunaMesh mesh, Pegboard *board) {
  const MeshOptions *options = &mesh->options;
  const PetscInt nx = options->sizeCount ? options->size[0] : 4, ny = options->sizeCount > 1 ? options->size[1] : nx;
  REQUIRE(nx > 0 && ny > 0 && (double)nx * (double)ny <= DISC_LIMIT,
          "-size %" PetscInt_FMT ",%" PetscInt_FMT ": a pegboard has from 1 to %d tiles", nx, ny, DISC_LIMIT);
  const double radius = options->radius * options->radiusScale;
  REQUIRE(
      radius == 0 || (radius >= 1e-6 && radius < 0.5 - 1e-9),
      "-radius %.12g: the radius is in tile sides, from 1e-6 to just under 0.5, where the discs touch; or 0 for none",
      radius);
  REQUIRE(options->jitter >= 0 && options->jitter < 0.5, "-jitter %g: the jitter is in tile sides, and below 0.5",
          options->jitter);
  const double room = 0.9 * (0.5 - radius);
  if (options->jitter > room)
    Notify(mesh->comm, LACUNA_WARNING, "-jitter %g is reduced to %g, to keep each disc inside its tile",
           options->jitter, room);
  *board =
      (Pegboard){.mesh = mesh, .size = {(int)nx, (int)ny}, .radius = radius, .jitter = fmin(options->jitter, room)};
  return 0;
}

/* In the layout a tile's radius is its side, so that the halo holds all its neighbours. */
static PetscErrorCode OrderTiles(Pegboard *board) {
  LacunaMesh mesh = board->mesh;
  const int nx = board->size[0];
  SCOPED_BY(HaloDestroy) Halo halo = {0};
  SCOPED PlacedDisc *tiles = NULL;
  DiscRange range;
  PetscCall(DiscsBegin(mesh));
  mesh->box.high = Scaled(board, PointAt(nx, board->size[1]));
  PetscCall(DiscsOfRank(mesh->comm, nx * board->size[1], &range));
  PetscCall(ErrorAgree(mesh->comm, PetscCalloc1(range.last - range.first + 1, &tiles)));
  for (int tile = range.first; tile < range.last; tile++) {
    const int i = tile % nx, j = tile / nx;
    tiles[tile - range.first].disc =
        (Disc){Scaled(board, PointAt(i + 0.5, j + 0.5)), creal(Scaled(board, 1)), tile, DiscsDefaultRegion(mesh), 0};
  }
  PetscCall(LayoutCreate(mesh, range.last - range.first, tiles, &board->layout));
  return HaloCreate(&board->layout, &halo);
}

/* A corner on a side of the box slides along it, and across a periodic side its twin does the same. */
static Point CornerPosition(const Pegboard *board, const int at[2]) {
  uint64_t name = 0;
  for (int axis = 0; axis < 2; axis++)
    name = name << 32U | (uint64_t)(board->mesh->periodic[axis] && at[axis] == board->size[axis] ? 0 : at[axis]);
  uint64_t state = DrawStream(board->mesh->options.seed, name);
  double position[2];
  for (int axis = 0; axis < 2; axis++) {
    const double move = board->jitter * (2 * DrawUniform(&state) - 1);
    position[axis] = at[axis] + (at[axis] > 0 && at[axis] < board->size[axis] ? move : 0);
  }
  return Scaled(board, PointAt(position[0], position[1]));
}

/* Names a corner, or with `axis` the edge that leaves it upwards or to the right. */
static EntityKey CornerKey(const Pegboard *board, const int at[2], int axis) {
  const int right = at[0] == board->size[0], top = at[1] == board->size[1];
  PetscInt id = -1;
  (void)PetscHMapIGet(board->idOf, (at[1] - top) * board->size[0] + at[0] - right, &id);
  return (EntityKey){(int)id, 4 * top + 2 * right + axis};
}

static PetscErrorCode AddTile(const Pegboard *board, const PlacedDisc *tile, MeshPiece *piece) {
  static const int walls[4] = {WALL_BOTTOM, WALL_RIGHT, WALL_TOP, WALL_LEFT};
  Disc disc = tile->disc;
  disc.radius = creal(Scaled(board, board->radius));
  const int i = disc.line % board->size[0], j = disc.line / board->size[0];
  const int corners[5][2] = {{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}};
  OutlineSide sides[4];
  for (int k = 0; k < 4; k++) {
    const int along = k % 2, across = 1 - along;
    const bool reversed = k >= 2, outer = corners[k][across] == 0 || corners[k][across] == board->size[across];
    sides[k] = (OutlineSide){.startKey = CornerKey(board, corners[k], 0),
                             .key = CornerKey(board, corners[k + reversed], along),
                             .start = CornerPosition(board, corners[k]),
                             .reversed = reversed,
                             .wall = outer && !board->mesh->periodic[across] ? walls[k] : LABEL_NONE};
  }
  return OutlineAddCells(&(Outline){tile->id, 4, &disc, sides}, piece);
}

static PetscErrorCode AddTiles(Pegboard *board, MeshPiece *piece) {
  const Layout *layout = &board->layout;
  PetscCall(PetscHMapICreate(&board->idOf));
  for (int k = 0; k < layout->count; k++)
    PetscCall(PetscHMapISet(board->idOf, layout->discs[k].disc.line, layout->discs[k].id));
  PetscCall(PieceCreate(board->mesh, layout->globalCount, piece));
  for (int k = layout->own.first; k < layout->own.last; k++) PetscCall(AddTile(board, &layout->discs[k], piece));
  return 0;
}

static PetscErrorCode FillMesh(LacunaMesh mesh) {
  SCOPED_BY(PegboardDestroy) Pegboard board = {0};
  SCOPED_BY(PieceDestroy) MeshPiece piece = {0};
  PetscCall(ReadOptions(mesh, &board));
  PetscCall(OrderTiles(&board));
  PetscCall(ErrorAgree(mesh->comm, AddTiles(&board, &piece)));
  return PieceNumber(&piece);
}

PetscErrorCode PegboardGenerate(LacunaMesh mesh) {
  PetscCall(FillMesh(mesh));
  return MeshFinish(mesh);
}
