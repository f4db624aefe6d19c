/* What a name on the command line or in a case stands for, or was meant to. */
#include "catalogue.h"

#include <strings.h>

static const OptionKind petscKind = {.name = "", .receiver = FOR_PETSC, .traits = BARE},
                        petscViewerKind = {.name = "", .receiver = FOR_PETSC, .traits = BARE | VIEWER},
                        petscFileKind = {.name = "", .receiver = FOR_PETSC, .traits = INPUT_PATH};

static int Folded(char c) {
  return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool SameName(const char *a, const char *b) {
  while (*a && Folded(*a) == Folded(*b)) a++, b++;
  return !*a && !*b;
}

static bool LooksLikePetsc(const char *name) {
  if (name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")]) return false;
  if (strstr(name, "_ksp_") || strstr(name, "_pc_") || strstr(name, "_mat_")) return true;
  char word[32];
  (void)snprintf(word, sizeof word, "%.*s", (int)strcspn(name, "_") + 1, name);
  return ListHas(petscPrefixes, word);
}

const OptionKind *OptionKindFind(const char *name) {
  const OptionKind *family = NULL;
  for (const OptionKind *kind = optionKinds; kind->name; kind++) {
    const size_t length = strlen(kind->name);
    if (SameName(name, kind->name)) return kind;
    if (kind->suffix && strncasecmp(name, kind->name, length) == 0 && name[length] == '_') family = kind;
  }
  if (family) return family;
  if (!LooksLikePetsc(name)) return NULL;
  if (strncasecmp(name, "options_file", strlen("options_file")) == 0) return &petscFileKind;
  return strstr(name, "_view") || strstr(name, "_monitor") || strstr(name, "_reason") ? &petscViewerKind : &petscKind;
}

/* The option that has `word` among its synonyms, or else is nearest in spelling, or NULL. */
static const char *Meant(const char *word, bool withSuffix) {
  static const char *const others[] = {"help", "version", "ksp_type", "pc_type", "log_view"};
  const char *nearest = withSuffix ? NULL : LacunaNearestName(word, sizeof others / sizeof *others, others);
  for (const OptionKind *kind = optionKinds; kind->name; kind++) {
    if (withSuffix && !kind->suffix) continue;
    if (ListHas(kind->synonyms, word)) return kind->name;
    nearest = LacunaNearestName(word, 2, (const char *[]){nearest, kind->name});
  }
  return nearest;
}

PetscErrorCode RefuseUnknownOption(const char *name) {
  char stem[64];
  const int stemLength = (int)strcspn(name, "_-");
  (void)snprintf(stem, sizeof stem, "%.*s", stemLength, name);
  const char *family = name[stemLength] ? Meant(stem, true) : NULL;
  DEMAND(!family, "unknown option -%.200s; did you mean -%s_%.200s?", name, family, name + stemLength + 1);
  const char *nearest = Meant(name, false);
  for (const OptionKind *kind = optionKinds; kind->name && !nearest; kind++)
    if (strncasecmp(name, kind->name, 3) == 0) nearest = kind->name;
  DEMAND(!nearest, "unknown option -%.200s; did you mean -%s?", name, nearest);
  return Fail(LACUNA_BAD_INPUT, "unknown option -%.200s; lacuna -help lists the options", name);
}
