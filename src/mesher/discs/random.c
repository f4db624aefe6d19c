#include "mesher/discs/generators.h"
#include "mesher/discs/packing.h"

/* Fractions of the box that the discs cover once each is widened by half the gap. */
static const double easyCover = 0.68, jammedCover = 0.86;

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

static PetscErrorCode Generate(LacunaMesh mesh, int *count, Disc **discs) {
  PackingRequest request;
  bool packed = false;
  PetscCall(DiscsBegin(mesh));
  PetscCall(ReadOptions(mesh, &request));
  PetscCall(PetscMalloc1(request.count, discs));
  if (Cover(&request) < jammedCover) PetscCall(PackDiscs(&request, *discs, &packed));
  REQUIRE(
      packed,
      "%d random discs do not fit at -fraction %g with -gap %.3g; lower either. Discs jam when fraction * (1 + gap / "
      "2)^2, here %.2f, nears 0.8, and sooner if they are few or the box is narrow",
      request.count, request.fraction, request.gap, Cover(&request));
  *count = request.count;
  for (int k = 0; k < *count; k++) {
    (*discs)[k].line = k + 1;
    (*discs)[k].region = DiscsDefaultRegion(mesh);
    (*discs)[k].label = 0;
  }
  return 0;
}

/* Every rank draws the same discs. */
PetscErrorCode RandomDiscsGenerate(LacunaMesh mesh) {
  SCOPED Disc *discs = NULL;
  int count = 0;
  PetscCall(ErrorAgree(mesh->comm, Generate(mesh, &count, &discs)));
  return DiscsMesh(mesh, count, discs);
}
