#include "io/drawn.h"

#include <glib.h>

#define PAGE(elements)                                                                                                 \
  "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink'>" elements "</svg>"
#define PATH(data) PAGE("<path stroke='red' d='" data "'/>")
#define SQUARE(attributes) "<rect width='1' height='1' " attributes "/>"

static PetscErrorCode Read(const char *text, const char *layers, Drawing *drawing) {
  return DrawnRead(ScratchText("drawing.svg", text), layers, drawing);
}

/* The cases are in pixels, with y downward as in the file. */
static void AssertCases(size_t count, const DrawnCase cases[]) {
  SCOPED_DRAWING drawing = {0};
  for (const DrawnCase *c = cases; c < cases + count; c++) {
    ASSERT_OK(Read(c->text, NULL, &drawing));
    AssertDrawn(&drawing, &(DrawnCase){c->text, c->types, c->area, {c->box[0], -c->box[3], c->box[2], -c->box[1]}},
                25.4 / 96);
  }
}

TEST(EachCommandIsExact) {
  const DrawnCase cases[] = {{PATH("M1 1H3V2L1 2z"), "llll", 2, {1, 1, 3, 2}},
                             {PATH("m1,1 2,0v1h-2zm5 0l1.5.5-.15e1.5Z"), "lllllll", 2.75, {1, 1, 7.5, 2}},
                             {PATH("M0 0 1 0 1 1zl-1 0 0-1z"), "llllll", 1, {-1, -1, 1, 1}},
                             {PATH("m.1.1h.1.1v.3h-.2v-.3z"), "lllll", 0.06, {0.1, 0.1, 0.3, 0.4}},
                             {PATH("M0 0Q1 2 2 0T4 0"), "bb", 0, {0, -1, 4, 1}},
                             {PATH("M0 0q1 2 2 0h1t1 0"), "bll", 4.0 / 3, {0, 0, 4, 1}},
                             {PATH("M0 0C0 1 3 1 3 0"), "b", 1.8, {0, 0, 3, 0.75}},
                             {PATH("M0 0c0 1 3 1 3 0s3-1 3 0"), "bb", 0, {0, -0.75, 6, 0.75}},
                             {PATH("M1 0A1 1 0 0 1 0 1"), "a", PI / 4 - 0.5, {0, 0, 1, 1}},
                             {PATH("M1 0A1 1 0 1 0 0 1"), "a", 3 * PI / 4 + 0.5, {-1, -1, 1, 1}},
                             {PATH("M1 0a1 1 0 11-1 1"), "a", 3 * PI / 4 + 0.5, {0, 0, 2, 2}},
                             {PATH("M0 0A.1 .1 0 0 0 4 0"), "a", 2 * PI, {0, 0, 4, 2}},
                             {PATH("M0 0A2 1 90 0 1 0 4"), "bb", PI, {0, 0, 1, 4}},
                             {PATH("M0 0A0 1 0 0 1 2 1A1 1 0 1 1 2 1"), "l", 0, {0, 0, 2, 1}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(DegenerateBeziersAreMadeRegular) {
  const DrawnCase cases[] = {{PATH("M0 0C0 0 2 1 2 1c0 0 0 0 0 0"), "l", 0, {0, 0, 2, 1}},
                             {PATH("M0 0C3 0 -2 0 1 0"), "l", 0, {0, 0, 1, 0}},
                             {PATH("M0 0C-1e-9 0 3 9 3 0"), "b", 8.1, {0, 0, 3, 4}},
                             {PATH("M0 0C2 2 0 2 2 0"), "bb", 1.2, {0, 0, 2, 1.5}}, /* a cusp */
                             {PATH("M0 0C9 0 0 9 0 0"), "b", 12.15, {0, 0, 4, 4}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(EachShapeIsExact) {
  const DrawnCase cases[] = {{PAGE("<rect x='1' y='2' width='3' height='4'/>"), "llll", 12, {1, 2, 4, 6}},
                             {PAGE("<rect width='3' height='4' ry='1'/>"), "alalalal", 8 + PI, {0, 0, 3, 4}},
                             {PAGE("<rect width='6' height='2' rx='2' ry='9'/>"), "blbblb", 4 + 2 * PI, {0, 0, 6, 2}},
                             {PAGE("<circle cx='1in' r='1.5pt'/><circle r='0'/>"), "c", 4 * PI, {94, -2, 98, 2}},
                             {PAGE("<ellipse cy='1' rx='2' ry='3'/>"), "e", 6 * PI, {-2, -2, 2, 4}},
                             {PAGE("<line x2='2' y2='1'/>"), "l", 0, {0, 0, 2, 1}},
                             {PAGE("<polygon points='0,0 2,0 2,1'/>"), "lll", 1, {0, 0, 2, 1}},
                             {PAGE("<polyline points='0,0 2,0 2,1' fill='none' stroke='red'/>"), "ll", 1, {0, 0, 2, 1}},
                             {PAGE("<polyline points='0,0 2,0 2,1'/>"), "lll", 1, {0, 0, 2, 1}},
                             {PAGE("<path d='M0 0h1v1'/><path d='M0 0v1h1'/>"), "llll", 1, {0, 0, 1, 1}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(TransformsAndViewportsPlaceShapes) {
  const DrawnCase cases[] = {
      {PAGE("<g transform='translate(5) scale(2,3)'>" SQUARE("transform='rotate(90 1 0)'") "</g>"),
       NULL,
       6,
       {5, -3, 7, 0}},
      {PAGE(SQUARE("transform='skewX(45),skewY(45)'")), NULL, 1, {0, 0, 3, 2}},
      {PAGE(SQUARE("style='transform:rotate(.5turn);transform-origin:2px 0'")), NULL, 1, {3, -1, 4, 0}},
      {PAGE("<circle r='1' transform='matrix(3 0 4 1 0 7)'/>"), "e", 3 * PI, {-5, 6, 5, 8}},
      {"<svg width='1in' height='2.54cm' viewBox='-1 0 2 2'>" SQUARE("") "</svg>", NULL, 48 * 48, {48, 0, 96, 48}},
      {"<svg width='100%' viewBox='0 1 8 4'><rect width='50%' height='50%'/></svg>", NULL, 8, {0, -1, 4, 1}},
      {"<svg height='8' viewBox='0 0 8 4'>" SQUARE("") "</svg>", NULL, 4, {0, 0, 2, 2}},
      {"<svg width='6' height='2' viewBox='0 0 1 1'>" SQUARE("") "</svg>", NULL, 4, {2, 0, 4, 2}},
      {PAGE("<svg x='1' width='6' height='2' viewBox='0 0 1 1' preserveAspectRatio='none'>" SQUARE("") "</svg>"),
       NULL,
       12,
       {1, 0, 7, 2}},
      {PAGE("<svg width='6' height='2' viewBox='0 0 1 1' preserveAspectRatio='xMinYMax slice'>" SQUARE("") "</svg>"),
       NULL,
       36,
       {0, -4, 6, 2}},
      {PAGE("<use xlink:href='#a' x='2' transform='scale(2)'/><defs>" SQUARE("id='a'") "</defs>"),
       "llll",
       4,
       {4, 0, 6, 2}},
      {PAGE("<symbol id='a' viewBox='0 0 1 1'>" SQUARE("") "</symbol><use href='#a' y='1' width='3' height='3'/>"),
       "llll",
       9,
       {0, 1, 3, 4}},
      {"<!DOCTYPE svg [<!ENTITY w '2'>]><s:svg xmlns:s='http://www.w3.org/2000/svg'><s:circle r='&w;'/></s:svg>",
       "c",
       4 * PI,
       {-2, -2, 2, 2}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(OnlyWhatIsSeenIsRead) {
  static const char *const hidden[] = {
      SQUARE("display='none'"),
      SQUARE("opacity='0.0'"),
      SQUARE("fill='none'"),
      SQUARE("display='inline' style='fill:red; display : none'"),
      "<g display='none'>" SQUARE("display='inline'") "</g>",
      "<g visibility='hidden'>" SQUARE("") "</g>",
      "<style>/* a */ @font-face{src:a} .a, .b{display:none} rect{display:inline}</style>" SQUARE("class='c b'"),
      "<style><![CDATA[#a > g rect.b{display:none!important}]]></style><g id='a'><g><a>" SQUARE(
          "class='b' style='display:inline'") "</a></g></g>",
      "<clipPath>" SQUARE("") "</clipPath><mask>" SQUARE("") "</mask><symbol>" SQUARE("") "</symbol>",
      "<flowRoot><flowRegion>" SQUARE("") "</flowRegion></flowRoot><x:rect xmlns:x='x:y' width='1' height='1'/>",
      "<switch><foreignObject requiredExtensions='a'/><g/>" SQUARE("") "</switch>"};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(hidden); k++) {
    g_autofree char *text =
        g_strdup_printf(PAGE("%s<g visibility='hidden'><circle r='1' visibility='visible'/></g>"), hidden[k]);
    ASSERT_OK(Read(text, NULL, &drawing));
    if (drawing.curveCount != 1) fail_msg("%s is read", hidden[k]);
  }
  ASSERT_OK(
      Read(PAGE("<style>g .a{display:none}</style><text/><image/>" SQUARE("class='a' fill='none' mask='url(#m)'")),
           NULL, &drawing));
  assert_true(drawing.curveCount == 4 && drawing.omitted[OMITTED_TEXT] == 1 && drawing.omitted[OMITTED_IMAGES] == 1);
  assert_non_null(strstr(ScratchWarnings(), "masks are not applied"));
}

#define FRAME "M0 0H9V9H0z"
#define CLOCKWISE_RING "M2 4A2 2 0 0 1 6 4A2 2 0 0 1 2 4z"
#define OPPOSITE_RING "M2 4A2 2 0 0 0 6 4A2 2 0 0 0 2 4z"

/* There is a warning where the winding number is not 0 on either side of an outline. */
TEST(AnOutlineThatTheFillRuleCoversGetsAWarning) {
  static const struct {
    const char *text;
    bool warns;
  } cases[] = {{PATH(FRAME CLOCKWISE_RING), true},
               {PATH("M2 2C9 2 2 9 2 3" FRAME), true},
               {PATH(FRAME OPPOSITE_RING), false},
               {PATH(FRAME OPPOSITE_RING "M3 3h1v1h-1z"), false},
               {PATH(FRAME "M1 1H8V8H1z" OPPOSITE_RING), true},
               {PATH(FRAME "M10 0h3v9h-3zM-5 0v9h3v-9z"), false},
               {PATH(FRAME "M1 1L8 7"), false},
               {PAGE("<path transform='scale(-1 2)' d='" FRAME CLOCKWISE_RING "'/>"), true},
               {PAGE("<path fill='none' stroke='red' d='" FRAME CLOCKWISE_RING "'/>"), false},
               {PAGE("<g style='fill-rule:evenodd'><path d='" FRAME CLOCKWISE_RING "'/></g>"), false},
               {PAGE("<g fill-rule='evenodd'><path fill-rule='nonzero' d='" FRAME CLOCKWISE_RING "'/></g>"), true}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    (void)ScratchWarnings();
    ASSERT_OK(Read(cases[k].text, NULL, &drawing));
    if ((strstr(ScratchWarnings(), "fill-rule nonzero") != NULL) != cases[k].warns) fail_msg("%s", cases[k].text);
  }
}

TEST(GroupsAreLayers) {
  static const char text[] = "<?xml version='1.0' encoding='windows-1251'?><svg xmlns:i='i:i'>" SQUARE(
      "") "<g i:groupmode='layer' i:label='Cut \xC6' id='one'><g id='g7'>" SQUARE("") "</g></g><g id='off' "
                                                                                      "display='none'>" SQUARE("") "</"
                                                                                                                   "g><"
                                                                                                                   "/sv"
                                                                                                                   "g>";
  SCOPED_DRAWING drawing = {0};
  ASSERT_OK(Read(text, NULL, &drawing));
  assert_string_equal(DrawnLayers(&drawing), "- Cut \u0416 ");
  ASSERT_OK(Read(text, "g7,off", &drawing));
  assert_string_equal(DrawnLayers(&drawing), "g7 off ");
  ASSERT_OK(Read(text, "cut_\u0436", &drawing));
  assert_int_equal(drawing.omitted[OMITTED_OTHER_LAYERS], 2);
  ASSERT_REFUSED(Read(text, "none", &drawing), "-layers none selects nothing; the layers with curves are \"Cut");
}

TEST(FaultsAreRefusedWithTheirPlaces) {
  static const char *const cases[][2] = {
      {"", "empty"},
      {"<svg>\n<rect", "line 2: invalid XML"},
      {"<html/>", "expected an SVG file"},
      {PAGE("<text>a</text>"), "convert it to outlines"},
      {PAGE("\n<path d='M0 0L1'/>"), "line 2: the path's command L needs 2 numbers"},
      {PATH("L1 1"), "start with M"},
      {PATH("M0 0X"), "expected a command"},
      {PATH("M0 0h1z 1"), "expected a command"},
      {PATH("M0 0A1 1 0 2 0 1 1"), "flags of 0 or 1"},
      {PAGE("<circle r='1,5'/>"), "expected a length for r"},
      {PAGE("<circle r='-1'/>"), "negative size"},
      {PAGE("<polygon points='0 0 1'/>"), "point 2"},
      {PAGE(SQUARE("transform='rotate(1,2)'")), "expected a transform"},
      {"<svg viewBox='0 0 0 1'/>", "expected a viewBox"},
      {PAGE("<use href='other.svg#a'/>"), "not in this file"},
      {PAGE("<g id='a'><use href='#a'/></g>"), "refers to itself"},
      {"<!DOCTYPE svg [<!ENTITY a SYSTEM 'drawing.svg'>]><svg>&a;</svg>", "the entity \"a\" is external"},
      {"<!DOCTYPE svg [<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><svg>&b;</svg>", "the entity \"b\""}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) ASSERT_REFUSED(Read(cases[k][0], NULL, &drawing), cases[k][1]);
  g_autoptr(GString) text = g_string_new("<svg>" SQUARE("id='0'"));
  for (int k = 0; k < 40; k++)
    g_string_append_printf(text, "<g id='%d'><use href='#%d'/><use href='#%d'/></g>", k + 1, k, k);
  ASSERT_REFUSED(Read(g_string_append(text, "</svg>")->str, NULL, &drawing), "expand to more than the limit");
}

TEST_MAIN(cmocka_unit_test(EachCommandIsExact), cmocka_unit_test(DegenerateBeziersAreMadeRegular),
          cmocka_unit_test(EachShapeIsExact), cmocka_unit_test(TransformsAndViewportsPlaceShapes),
          cmocka_unit_test(OnlyWhatIsSeenIsRead), cmocka_unit_test(AnOutlineThatTheFillRuleCoversGetsAWarning),
          cmocka_unit_test(GroupsAreLayers), cmocka_unit_test(FaultsAreRefusedWithTheirPlaces))
