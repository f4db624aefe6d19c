#include "problem/misreadings.h"

#include "problem/setting.h"

#include <glib.h>

enum { MOST_NAMED = 4, TEXT_SIZE = 1200 };

/* The regions that Lacuna itself names, whose diffusion is usually left at 1. */
static const char backgroundNames[] = "matrix domain";
/* As stems. */
static const char emptyNames[] = "void pore porosity hole cavity cavitie empty none";

/* The first few of some names, for a message. */
typedef struct {
  int count;
  const char *first;
  char text[TEXT_SIZE];
} NameMention;

static void Mention(NameMention *mention, const char *name) {
  const size_t used = strlen(mention->text);
  if (!mention->count++) mention->first = name;
  if (mention->count <= MOST_NAMED)
    (void)snprintf(mention->text + used, TEXT_SIZE - used, "%s\"%s\"", used ? ", " : "", name);
  if (mention->count == MOST_NAMED + 1) (void)snprintf(mention->text + used, TEXT_SIZE - used, " and others");
}

/* Without case, punctuation and a final s, except that digits stay apart. The caller gives it to g_free. */
static char *Stem(const char *name) {
  char *stem = g_ascii_strdown(name, -1), *end = stem;
  for (const char *at = stem; *at; at++)
    if (g_ascii_isalnum(*at) || *at & 0x80 || *at == '+' || g_ascii_isdigit(at[1])) *end++ = *at;
  end -= end > stem + 1 && end[-1] == 's' && end[-2] != 's';
  *end = '\0';
  return stem;
}

static const Names *TargetNames(LacunaProblem problem, const Setting *setting) {
  return setting->value->row->suffix == SUFFIX_REGION ? &problem->mesh->regions : &problem->mesh->labels;
}

/* For each region or each label, the last setting that names it. */
static void FindNamed(LacunaProblem problem, const Names *names, const Setting *named[]) {
  for (const Setting *setting = problem->settings; setting; setting = setting->next)
    if (setting->target != EVERYWHERE && TargetNames(problem, setting) == names) named[setting->target] = setting;
}

/* Of names that no option has, while one has a name that differs only by a slip of the pen. Marks them as named. */
static void WarnOfLookalikes(LacunaProblem problem, const Names *names, const Setting *named[]) {
  g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (int k = 0; k < names->count; k++)
    if (named[k]) g_hash_table_insert(stems, Stem(names->names[k]), (void *)named[k]);
  for (int k = 0, warnings = 0; k < names->count && warnings < MOST_NAMED; k++) {
    g_autofree char *stem = Stem(names->names[k]);
    const Setting *other = named[k] ? NULL : g_hash_table_lookup(stems, stem);
    if (!other) continue;
    named[k] = other;
    warnings++;
    Notify(problem->mesh->comm, LACUNA_WARNING, "%s does not apply to \"%s\", which is another %s than \"%s\"",
           other->value->option, names->names[k], names == &problem->mesh->regions ? "region" : "label",
           names->names[other->target]);
  }
}

static bool SoundsEmpty(const char *name) {
  g_autofree char *stem = Stem(name);
  return WordsFind(emptyNames, stem) >= 0;
}

static void WarnOfRegions(LacunaProblem problem, const Setting *named[]) {
  const Names *regions = &problem->mesh->regions;
  const Setting *sibling = problem->settings;
  while (sibling && !SettingIs(sibling, "diffusion")) sibling = sibling->next;
  if (SettingFind(problem->settings, "diffusion", EVERYWHERE)) sibling = NULL;
  NameMention empty = {0}, omitted = {0};
  for (int k = 0; k < regions->count; k++) {
    const char *name = regions->names[k];
    /* A lookalike has had its warning. */
    if (named[k] && (named[k]->target != k || SettingFind(problem->settings, "diffusion", k))) continue;
    if (SoundsEmpty(name) && regions->count > 1)
      Mention(&empty, name);
    else if (sibling && WordsFind(backgroundNames, name) < 0)
      Mention(&omitted, name);
  }
  if (empty.count)
    Notify(problem->mesh->comm, LACUNA_WARNING,
           "the region %s is solved as a material, not as empty space. To empty it, call it hole in a list of shapes, "
           "or use -region_hole X,Y; to keep it, give -diffusion_%s",
           empty.text, empty.first);
  if (omitted.count)
    Notify(problem->mesh->comm, LACUNA_WARNING,
           "%s is given, but no diffusion for %s, so there it is 1; give -diffusion_%s, or -diffusion for all the rest",
           sibling->value->option, omitted.text, omitted.first);
}

PetscErrorCode WarnOfDefaults(LacunaProblem problem) {
  LacunaMesh mesh = problem->mesh;
  SCOPED const Setting **named = NULL;
  PetscCall(PetscCalloc1(mesh->regions.count + mesh->labels.count + 1, &named));
  FindNamed(problem, &mesh->regions, named);
  FindNamed(problem, &mesh->labels, named + mesh->regions.count);
  WarnOfLookalikes(problem, &mesh->regions, named);
  WarnOfLookalikes(problem, &mesh->labels, named + mesh->regions.count);
  WarnOfRegions(problem, named);
  return 0;
}

void ForgetSampledData(LacunaProblem problem) {
  for (Setting *setting = problem->settings; setting; setting = setting->next) setting->sampled = SAMPLED_NOWHERE;
}

/* Boundary data such as x are often meant to vanish on a side. Data that choose between values are not. */
static bool IsMeantToBeSeen(const Setting *setting) {
  return SettingIs(setting, "source") || (setting->datum.text && strpbrk(setting->datum.text, "<>?"));
}

PetscErrorCode WarnOfMissingData(LacunaProblem problem, bool solutionIsZero) {
  MPI_Comm comm = problem->mesh->comm;
  bool explained = false;
  for (const Setting *setting = problem->settings; setting; setting = setting->next) {
    if (!DatumVaries(&setting->datum) || !(solutionIsZero || IsMeantToBeSeen(setting))) continue;
    int sampled = (int)setting->sampled;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sampled, 1, MPI_INT, MPI_MAX, comm));
    if (sampled != SAMPLED_ZEROS) continue;
    explained = true;
    Notify(comm, LACUNA_WARNING,
           "%s is 0 at every point where it was sampled, and so is taken as 0. If it acts on a very small part, make "
           "that part a region or a label of its own",
           setting->value->option);
  }
  if (solutionIsZero && !explained)
    Notify(comm, LACUNA_WARNING,
           "nothing drives this problem, so u is 0 everywhere; give a -source, or boundary data that are not 0, such "
           "as -dirichlet_LABEL 1");
  return 0;
}
