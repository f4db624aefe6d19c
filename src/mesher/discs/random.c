#include "mesher/discs/generators.h"
#include "mesher/discs/packing.h"
#include "options/value.h"

/* Fractions of the box that the discs cover once each is widened by half the gap. */
static const double easyCover = 0.68, jammedCover = 0.86;
/* Placing a disc takes about 1 % of the time to solve for it, which shows from here on. */
enum { MANY_RANKS = 16, MANY_DISCS = 500000 };

static double Cover(const PackingRequest *request) {
  return request->fraction * (1 + request->gap / 2) * (1 + request->gap / 2);
}

static PetscErrorCode ReadOptions(LacunaMesh mesh, PackingRequest *request) {
  const MeshOptions *options = &mesh->options;
  const PetscInt count = options->sizeCount ? options->size[0] : 256;
  REQUIRE(options->sizeCount < 2, "-size: random discs take one number, their count");
  REQUIRE(count > 0 && count <= DISC_LIMIT, "-size %" PetscInt_FMT ": the count of discs is from 1 to %d", count,
          DISC_LIMIT);
  const double fraction = isnan(options->fraction) ? 0.35 : options->fraction;
  REQUIRE(fraction > 0 && fraction < 1, "-fraction %g: the share of the box that discs cover is between 0 and 1",
          fraction);
  const double easyGap = 2 * (sqrt(easyCover / fraction) - 1);
  const double gap = isnan(options->gap) ? PetscClipInterval(easyGap, 0.02, 0.3) : fmax(options->gap, 1e-3);
  *request =
      (PackingRequest){(int)count, fraction, gap, options->seed, mesh->box, {mesh->periodic[0], mesh->periodic[1]}};
  return 0;
}

/* Each disc's place depends on how many random numbers all before it used, so only one rank can do this. */
static PetscErrorCode PackInSequence(const PackingRequest *request, int *count, Disc **discs, bool *packed) {
  PetscCall(PetscMalloc1(request->count, discs));
  *count = request->count;
  for (int k = 0; k < *count; k++) (*discs)[k].line = k + 1;
  return PackDiscs(request, *discs, packed);
}

static PetscErrorCode Pack(LacunaMesh mesh, const PackingRequest *request, int *count, Disc **discs, bool *packed) {
  int rank, ranks;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  if (OptionNumber(mesh->given, "packing") != 0) return PackDiscsByBlocks(mesh->comm, request, count, discs, packed);
  if (ranks >= MANY_RANKS && request->count >= MANY_DISCS)
    Notify(mesh->comm, LACUNA_WARNING,
           "one rank places all %d discs; with -packing parallel the %d ranks share that work", request->count, ranks);
  PetscCall(ErrorAgree(mesh->comm, rank ? 0 : PackInSequence(request, count, discs, packed)));
  PetscCallMPI(MPI_Bcast(packed, 1, MPI_C_BOOL, 0, mesh->comm));
  return 0;
}

PetscErrorCode RandomDiscsGenerate(LacunaMesh mesh) {
  SCOPED Disc *discs = NULL;
  PackingRequest request;
  int count = 0;
  bool packed = false;
  PetscCall(DiscsBegin(mesh));
  PetscCall(ReadOptions(mesh, &request));
  if (Cover(&request) < jammedCover) PetscCall(Pack(mesh, &request, &count, &discs, &packed));
  REQUIRE(
      packed,
      "%d random discs do not fit at -fraction %g with -gap %.3g; lower either. Discs jam when fraction * (1 + gap / "
      "2)^2, here %.2f, nears 0.8, and sooner if they are few or the box is narrow",
      request.count, request.fraction, request.gap, Cover(&request));
  for (int k = 0; k < count; k++) discs[k].region = DiscsDefaultRegion(mesh), discs[k].label = 0;
  return DiscsMesh(mesh, count, discs);
}
