#include "io/svg/style.h"

#include "io/svg/syntax.h"
#include "io/text.h"

static const char *const propertyNames[SVG_PROPERTY_COUNT] = {"display",   "visibility",       "opacity",      "fill",
                                                              "fill-rule", "stroke",           "clip-path",    "mask",
                                                              "transform", "transform-origin", "transform-box"};

/* The cascade as one number: importance, then the element's own style, ids, classes, types, and the order. */
enum { LONGEST_SELECTOR = 255, TYPE_SHIFT = 32, CLASS_SHIFT = 40, ID_SHIFT = 48, OWN_SHIFT = 56, IMPORTANT_SHIFT = 57 };

typedef struct {
  const char *values[SVG_PROPERTY_COUNT];
  bool important[SVG_PROPERTY_COUNT];
} CssDeclarations;

typedef struct {
  const char *selector;
  int64_t rank;
  CssDeclarations declarations;
} CssRule;

static const char *Keep(SvgStyleSheet *sheet, const char *start, size_t length) {
  g_autofree char *copy = g_strndup(start, length);
  return g_string_chunk_insert_const(sheet->texts, g_strstrip(copy));
}

/* Tells whether any is of a property that matters. */
static bool ParseDeclarations(SvgStyleSheet *sheet, const char *at, CssDeclarations *declarations) {
  bool any = false;
  *declarations = (CssDeclarations){0};
  while (*(at += strspn(at, SVG_BLANKS ";")) && *at != '}') {
    const size_t length = strcspn(at, ";}"), name = strcspn(at, SVG_BLANKS ":;}"), colon = strcspn(at, ":;}");
    for (int k = 0; k < SVG_PROPERTY_COUNT && colon < length; k++) {
      if (!TextSpanIs(at, name, propertyNames[k])) continue;
      const size_t value = strcspn(at + colon + 1, "!;}");
      declarations->values[k] = Keep(sheet, at + colon + 1, value);
      declarations->important[k] = at[colon + 1 + value] == '!';
      any = true;
    }
    at += length;
  }
  return any;
}

static bool IsCombinator(char c) {
  return c && strchr(SVG_BLANKS ">", c);
}

/* Where the type, class or id that ends at `end` starts. */
static const char *PartBefore(const char *selector, const char *end) {
  do end--;
  while (end > selector && *end != '.' && *end != '#' && !IsCombinator(end[-1]));
  return end;
}

static void AddRule(SvgStyleSheet *sheet, const char *selector, const CssDeclarations *declarations) {
  const size_t length = strlen(selector);
  if (!length || length > LONGEST_SELECTOR || strpbrk(selector, "[:+~\\@|") || IsCombinator(selector[length - 1])) {
    if (!sheet->unknownSelector && !strstr(selector, ":hover")) sheet->unknownSelector = g_strdup(selector);
    return;
  }
  CssRule rule = {selector, ++sheet->ruleCount, *declarations};
  for (const char *at = selector; *at; at++) {
    const bool startsType = (at == selector || IsCombinator(at[-1])) && g_ascii_isalpha(*at);
    rule.rank += *at == '#' ? 1LL << ID_SHIFT : *at == '.' ? 1LL << CLASS_SHIFT : (long long)startsType << TYPE_SHIFT;
  }
  const char *key = PartBefore(selector, selector + length);
  if (!g_hash_table_contains(sheet->rules, key))
    g_hash_table_insert(sheet->rules, (void *)key, g_array_new(false, false, sizeof rule));
  g_array_append_val(g_hash_table_lookup(sheet->rules, key), rule);
}

static void BlankComments(char *text) {
  for (char *start = text; (start = strstr(start, "/*"));) {
    const char *end = strstr(start + 2, "*/");
    memset(start, ' ', end ? (size_t)(end + 2 - start) : strlen(start));
  }
}

static const char *BlockEnd(const char *at) {
  for (int depth = 0; *at; at++) {
    depth += (*at == '{') - (*at == '}');
    if (!depth) return at + 1;
  }
  return at;
}

static void FreeRules(void *rules) {
  g_array_unref(rules);
}

/* Rules that start with @ are for other media, fonts and the like. */
void SvgStyleSheetCreate(const char *text, SvgStyleSheet *sheet) {
  *sheet = (SvgStyleSheet){.rules = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, FreeRules),
                           .texts = g_string_chunk_new(BUFSIZ)};
  g_autofree char *plain = g_strdup(text);
  BlankComments(plain);
  for (const char *at = SvgSkip(plain); *at; at = SvgSkip(at)) {
    const char *block = at + strcspn(at, "{;");
    CssDeclarations declarations;
    if (*at != '@' && *block == '{' && ParseDeclarations(sheet, block + 1, &declarations))
      for (; at < block; at += strcspn(at, ",{") + 1) AddRule(sheet, Keep(sheet, at, strcspn(at, ",{")), &declarations);
    at = BlockEnd(block);
  }
}

void SvgStyleSheetDestroy(SvgStyleSheet *sheet) {
  g_clear_pointer(&sheet->rules, g_hash_table_destroy);
  g_clear_pointer(&sheet->texts, g_string_chunk_free);
  g_clear_pointer(&sheet->unknownSelector, g_free);
}

static bool ListHolds(const char *list, const char *word, size_t length) {
  while (list && *(list += strspn(list, SVG_BLANKS))) {
    const size_t own = strcspn(list, SVG_BLANKS);
    if (own == length && strncmp(list, word, length) == 0) return true;
    list += own;
  }
  return false;
}

/* Matches the parts before *end back to the last combinator, and then moves *end there. */
static bool MatchesCompound(const char *selector, const char **end, const xmlNode *node) {
  const char *at = *end;
  while (at > selector && !IsCombinator(at[-1])) {
    const char *part = PartBefore(selector, at);
    const bool marked = *part == '.' || *part == '#';
    const char *list = marked ? SvgAttribute(node, *part == '.' ? "class" : "id") : SvgName(node);
    if (*part != '*' && !ListHolds(list, part + marked, (size_t)(at - part) - marked)) return false;
    at = part;
  }
  *end = at;
  return true;
}

/* Each compound takes the nearest ancestor that fits. */
static bool Matches(const char *selector, const xmlNode *node) {
  const char *end = selector + strlen(selector);
  for (bool adjacent = true; node && node->type == XML_ELEMENT_NODE; node = node->parent) {
    if (!MatchesCompound(selector, &end, node)) {
      if (adjacent) return false;
      continue;
    }
    for (adjacent = false; end > selector && IsCombinator(end[-1]); end--) adjacent |= end[-1] == '>';
    if (end == selector) return true;
  }
  return false;
}

typedef struct {
  const char **values;
  int64_t ranks[SVG_PROPERTY_COUNT];
} CssWinners;

static void Apply(const CssDeclarations *declarations, int64_t rank, CssWinners *winners) {
  for (int k = 0; k < SVG_PROPERTY_COUNT; k++) {
    const int64_t own = rank + ((int64_t)declarations->important[k] << IMPORTANT_SHIFT);
    if (!declarations->values[k] || own < winners->ranks[k]) continue;
    winners->values[k] = declarations->values[k];
    winners->ranks[k] = own;
  }
}

/* Applies the rules that end in `mark` and one of the words of `list`. */
static void ApplyRules(const SvgStyleSheet *sheet, const xmlNode *node, const char *mark, const char *list,
                       CssWinners *winners) {
  for (; sheet->ruleCount && list && *(list += strspn(list, SVG_BLANKS)); list += strcspn(list, SVG_BLANKS)) {
    char key[LONGEST_SELECTOR + 1];
    (void)snprintf(key, sizeof key, "%s%.*s", mark, (int)strcspn(list, SVG_BLANKS), list);
    const GArray *rules = g_hash_table_lookup(sheet->rules, key);
    for (guint k = 0; rules && k < rules->len; k++) {
      const CssRule *rule = &g_array_index(rules, CssRule, k);
      if (Matches(rule->selector, node)) Apply(&rule->declarations, rule->rank, winners);
    }
  }
}

void SvgCascade(SvgStyleSheet *sheet, const xmlNode *node, const char *values[SVG_PROPERTY_COUNT]) {
  CssWinners winners = {values, {0}};
  CssDeclarations own;
  for (int k = 0; k < SVG_PROPERTY_COUNT; k++) values[k] = SvgAttribute(node, propertyNames[k]);
  ApplyRules(sheet, node, "", "*", &winners);
  ApplyRules(sheet, node, "", SvgName(node), &winners);
  ApplyRules(sheet, node, ".", SvgAttribute(node, "class"), &winners);
  ApplyRules(sheet, node, "#", SvgAttribute(node, "id"), &winners);
  if (SvgAttribute(node, "style") && ParseDeclarations(sheet, SvgAttribute(node, "style"), &own))
    Apply(&own, 1LL << OWN_SHIFT, &winners);
  for (int k = 0; k < SVG_PROPERTY_COUNT; k++)
    if (values[k] && (!*values[k] || TextIs(values[k], "inherit"))) values[k] = NULL;
}
