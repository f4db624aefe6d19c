#include "mesh/drawing_report.h"

#include <jansson.h>

static json_t *DescribeOccurrences(Occurrences occurrences, const char *sizeKey) {
  if (!occurrences.count) return json_pack("{si}", "count", 0);
  return json_pack("{sI sf sf sf}", "count", (json_int_t)occurrences.count, sizeKey, occurrences.size, "x",
                   creal(occurrences.place), "y", cimag(occurrences.place));
}

json_t *DrawingReportDescribe(const DrawingReport *report) {
  json_t *leftOut = json_object();
  if (report->openLines.count) json_object_set_new(leftOut, "open lines", json_integer(report->openLines.count));
  for (int k = 0; k < report->omissionCount; k++)
    json_object_set_new(leftOut, report->omissions[k].kind, json_integer(report->omissions[k].count));
  return json_pack("{s[ff] ss? sI sI sb so so so so}", "size", creal(report->size), cimag(report->size), "unit",
                   *report->unit ? report->unit : NULL, "pieces", (json_int_t)report->pieces, "holes",
                   (json_int_t)report->holes, "from_hatches", report->fromHatches, "gaps",
                   DescribeOccurrences(report->gaps, "widest"), "repeats",
                   DescribeOccurrences(report->repeats, "longest"), "cusps",
                   DescribeOccurrences(report->cusps, "widest"), "left_out", leftOut);
}
