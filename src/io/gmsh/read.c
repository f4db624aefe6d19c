#include "io/readers.h"

#include "io/gmsh/contents.h"

static void MshContentsDestroy(MshContents *msh) {
  MshGroup *groups = msh->groups.data;
  for (size_t k = 0; k < BUFFER_COUNT(&msh->groups, MshGroup); k++) (void)PetscFree(groups[k].name);
  Buffer *buffers[] = {&msh->nodeTags, &msh->groups, &msh->memberships, &msh->elements, &msh->elementNodes};
  for (size_t k = 0; k < sizeof buffers / sizeof buffers[0]; k++) BufferDestroy(buffers[k]);
  FacesDestroy(&msh->faces);
  WordsDestroy(&msh->stream.words);
}

static PetscErrorCode ReadSection(MshContents *msh, Word name) {
  const bool hasEntities = msh->stream.version == 4;
  if (WordIs(name, "PhysicalNames"))
    PetscCall(MshReadNames(msh));
  else if (WordIs(name, "Entities") && hasEntities)
    PetscCall(MshReadEntities(msh, false));
  else if (WordIs(name, "PartitionedEntities") && hasEntities)
    PetscCall(MshReadEntities(msh, true));
  else if (WordIs(name, "Nodes"))
    PetscCall(MshReadNodes(msh, false));
  else if (WordIs(name, "ParametricNodes"))
    PetscCall(MshReadNodes(msh, true));
  else if (WordIs(name, "Elements"))
    PetscCall(MshReadElements(msh));
  else
    return MshSkipSection(&msh->stream, name);
  return MshEndSection(&msh->stream, name);
}

PetscErrorCode GmshRead(const char *path, Draft draft) {
  SCOPED_BY(MshContentsDestroy) MshContents msh = {.faces = {.text = &msh.stream.words.text}};
  PetscCall(MshOpen(path, &msh.stream));
  for (;;) {
    Word name;
    PetscCall(MshNextSection(&msh.stream, &name));
    if (!name.length) break;
    PetscCall(ReadSection(&msh, name));
  }
  PetscCall(TextCheckMarks(&msh.stream.words.text, &msh.stream.words.marks));
  PetscCall(MshMakeFaces(&msh));
  return FacesToDraft(&msh.faces, draft);
}
