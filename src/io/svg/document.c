#include "io/svg/document.h"

#include "io/text.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

enum { LONGEST_ENTITY = 256, ELEMENT_BYTES = 50 };
/* What `use` may add to the file: about five million elements. */
static const double mostExpandedBytes = 5e8;

typedef struct {
  long line;
  char message[256]; /* of the first fatal error */
} XmlFailure;

/* Illustrator abbreviates with entities. Only short plain text is taken, which can neither name a file nor multiply. */
static void DeclareEntity(void *context, const xmlChar *name, int type, const xmlChar *publicId,
                          const xmlChar *systemId, xmlChar *content) {
  xmlParserCtxt *parser = context;
  XmlFailure *failure = parser->_private;
  if (type == XML_INTERNAL_GENERAL_ENTITY && content && xmlStrlen(content) <= LONGEST_ENTITY &&
      !strpbrk((const char *)content, "&<")) {
    xmlSAX2EntityDecl(context, name, type, publicId, systemId, content);
    return;
  }
  failure->line = xmlSAX2GetLineNumber(context);
  (void)snprintf(failure->message, sizeof failure->message,
                 "the entity \"%.40s\" is external, or is beyond the limit of %d bytes of plain text; save the file as "
                 "plain SVG",
                 (const char *)name, LONGEST_ENTITY);
  xmlStopParser(parser);
}

/* The pointer to the error is const from libxml2 2.12 on. */
static void NoteError(void *context, const xmlError *error) {
  XmlFailure *failure = ((xmlParserCtxt *)context)->_private;
  if (*failure->message || error->level != XML_ERR_FATAL || !error->message) return;
  failure->line = error->line;
  (void)snprintf(failure->message, sizeof failure->message, "invalid XML: %.*s", (int)strcspn(error->message, "\n"),
                 error->message);
}

/* libxml2 reports a failure to decode to no parser, and would print it. */
static void IgnoreMessage(void *context, const char *format, ...) {
  (void)context, (void)format;
}

/* The text layer decodes all but a code page that the file declares. */
static bool IsInCodePage(const Text *text) {
  g_autofree char *declaration = g_ascii_strdown(text->bytes, (gssize)strcspn(text->bytes, ">"));
  return strstr(declaration, "encoding") && !strstr(declaration, "utf") && !g_utf8_validate(text->bytes, -1, NULL);
}

static PetscErrorCode Parse(const char *path, xmlDoc **xml) {
  SCOPED_BY(TextDestroy) Text text = {0};
  PetscCall(TextLoadBytes(path, &text));
  const bool inCodePage = IsInCodePage(&text);
  if (!inCodePage) PetscCall(TextDecode(&text));
  REQUIRE(text.size && text.size < INT_MAX, "%s: the file is %s", path, text.size ? "larger than 2 GB" : "empty");
  XmlFailure failure = {0};
  xmlParserCtxt *parser = xmlNewParserCtxt();
  PetscCheck(parser, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the XML parser");
  parser->_private = &failure;
  parser->sax->entityDecl = DeclareEntity;
  parser->sax->serror = (xmlStructuredErrorFunc)NoteError;
  const xmlGenericErrorFunc handler = xmlGenericError;
  void *handlerContext = xmlGenericErrorContext;
  xmlSetGenericErrorFunc(NULL, IgnoreMessage);
  /* HUGE admits a path or an image of over 10 MB. The checks that it lifts are made here. */
  *xml = xmlCtxtReadMemory(parser, text.bytes, (int)text.size, NULL, inCodePage ? NULL : "UTF-8",
                           XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_HUGE | XML_PARSE_BIG_LINES |
                               (inCodePage ? 0 : XML_PARSE_IGNORE_ENC));
  xmlSetGenericErrorFunc(handlerContext, handler);
  xmlFreeParserCtxt(parser);
  REQUIRE_AT(*xml && !*failure.message, &text, failure.line, "%s", *failure.message ? failure.message : "invalid XML");
  return 0;
}

const char *SvgName(const xmlNode *node) {
  if (node->type != XML_ELEMENT_NODE) return "";
  const bool foreign = node->ns && node->ns->href && !strstr((const char *)node->ns->href, "w3.org/2000/svg");
  return foreign ? "" : (const char *)node->name;
}

static const char *ValueOf(const xmlAttr *attribute) {
  return attribute->children && attribute->children->content ? (const char *)attribute->children->content : "";
}

const char *SvgAttribute(const xmlNode *node, const char *name) {
  for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
    if (!attribute->ns && strcmp((const char *)attribute->name, name) == 0) return ValueOf(attribute);
  return NULL;
}

/* A prefix that was never declared stays in the name. */
const char *SvgPrefixedAttribute(const xmlNode *node, const char *name) {
  for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
    const char *whole = (const char *)attribute->name, *colon = strchr(whole, ':');
    if (strcmp(colon ? colon + 1 : whole, name) == 0) return ValueOf(attribute);
  }
  return NULL;
}

const xmlNode *SvgTarget(const SvgDocument *document, const xmlNode *use) {
  const char *reference = SvgAttribute(use, "href");
  if (!reference) reference = SvgPrefixedAttribute(use, "href");
  return reference && *reference == '#' ? g_hash_table_lookup(document->ids, reference + 1) : NULL;
}

PetscErrorCode SvgLocate(PetscErrorCode code, const SvgDocument *document, const xmlNode *node) {
  return code ? ErrorLocate(code, "%s, line %ld", document->path, xmlGetLineNo(node)) : 0;
}

static PetscErrorCode CheckDepth(const SvgDocument *document, const xmlNode *node, int depth) {
  if (depth <= SVG_MAX_DEPTH) return 0;
  return SvgLocate(ErrorRaise(LACUNA_BAD_INPUT,
                              "elements nest deeper than the limit of %d, or a `use` refers to itself", SVG_MAX_DEPTH),
                   document, node);
}

static PetscErrorCode Index(SvgDocument *document, const xmlNode *node, int depth) {
  const char *id = SvgAttribute(node, "id");
  PetscCall(CheckDepth(document, node, depth));
  if (id && !g_hash_table_contains(document->ids, id)) g_hash_table_insert(document->ids, (void *)id, (void *)node);
  for (const xmlNode *child = node->children; child; child = child->next) {
    const bool isText = child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE;
    if (isText && SvgIs(node, "style")) g_string_append(document->styles, (const char *)child->content);
    const PetscErrorCode code = child->type == XML_ELEMENT_NODE ? Index(document, child, depth + 1) : 0;
    if (code) return code;
  }
  return 0;
}

/* What drawing an element takes: the bytes in the file, those that `use` adds, and the levels below it. */
typedef struct {
  double own, added;
  int levels;
} SvgExtent;

/* `known` has the extents of the targets met so far. */
static PetscErrorCode Measure(const SvgDocument *document, const xmlNode *node, int depth, GHashTable *known,
                              SvgExtent *extent) {
  const xmlNode *target = SvgIs(node, "use") ? SvgTarget(document, node) : NULL;
  SvgExtent part;
  *extent = (SvgExtent){.own = ELEMENT_BYTES};
  if (!*SvgName(node)) return 0;
  PetscErrorCode code = CheckDepth(document, node, depth);
  for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
    extent->own += 1 + (SvgIs(node, "image") ? 0 : (double)strlen(ValueOf(attribute)));
  for (const xmlNode *child = node->children; child && !code; child = child->next) {
    code = Measure(document, child, depth + 1, known, &part);
    *extent =
        (SvgExtent){extent->own + part.own, extent->added + part.added, PetscMax(extent->levels, part.levels + 1)};
  }
  if (target && !code && !g_hash_table_contains(known, target)) {
    code = Measure(document, target, depth + 1, known, &part);
    g_hash_table_insert(known, (void *)target, g_memdup2(&part, sizeof part));
  }
  if (code) return code;
  if (target) {
    const SvgExtent *used = g_hash_table_lookup(known, target);
    extent->added += used->own + used->added;
    extent->levels = PetscMax(extent->levels, used->levels + 1);
  }
  if (extent->added <= mostExpandedBytes) return CheckDepth(document, node, depth + extent->levels);
  return SvgLocate(ErrorRaise(LACUNA_BAD_INPUT, "the copies made by `use` expand to more than the limit of %g MB",
                              mostExpandedBytes / 1e6),
                   document, node);
}

PetscErrorCode SvgDocumentOpen(const char *path, SvgDocument *document) {
  *document = (SvgDocument){.path = path, .ids = g_hash_table_new(g_str_hash, g_str_equal), .styles = g_string_new("")};
  PetscCall(Parse(path, &document->xml));
  document->root = xmlDocGetRootElement(document->xml);
  REQUIRE(document->root && SvgIs(document->root, "svg"), "%s: expected an SVG file, which starts with <svg>", path);
  PetscCall(Index(document, document->root, 0));
  g_autoptr(GHashTable) known = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  SvgExtent extent;
  return Measure(document, document->root, 0, known, &extent);
}

void SvgDocumentDestroy(SvgDocument *document) {
  g_clear_pointer(&document->xml, xmlFreeDoc);
  g_clear_pointer(&document->ids, g_hash_table_destroy);
  if (document->styles) g_string_free(g_steal_pointer(&document->styles), true);
}
