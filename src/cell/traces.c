#include "cell/traces.h"

static int InnerCount(const EdgeTraces *traces, int span) {
  if (traces->fixed || traces->mirror) return 0;
  const int all =
      traces->basis.values ? traces->basis.columns : WaveCount(TracesArePeriodic(traces), traces->spans[span].degree);
  return all - TracesEndCount(traces);
}

int TracesCount(const EdgeTraces *traces) {
  int count = TracesJointCount(traces);
  for (int span = 0; span < traces->spanCount; span++) count += InnerCount(traces, span);
  return count;
}

SpanFunctions TracesOnSpan(const EdgeTraces *traces, int span) {
  SpanFunctions functions = {{span - 1, span}, TracesJointCount(traces), InnerCount(traces, span)};
  if (traces->closed && span == 0) functions.ends[0] = traces->spanCount - 1;
  if (!traces->closed && span == traces->spanCount - 1) functions.ends[1] = -2;
  for (int before = 0; before < span; before++) functions.firstInner += InnerCount(traces, before);
  return functions;
}

static PetscErrorCode ToFunctions(Arena *arena, const EdgeTraces *traces, int extraCount, Dense *table) {
  const int endCount = TracesEndCount(traces);
  if (traces->fixed || traces->mirror) {
    if (table->columns - extraCount > endCount)
      for (int k = 0; k < extraCount; k++)
        DenseCopy(DenseColumns(*table, table->columns - extraCount + k, 1), DenseColumns(*table, endCount + k, 1));
    table->columns = endCount + extraCount;
  } else if (traces->basis.values) {
    const Dense waves = *table;
    PetscCall(DenseTake(arena, waves.rows, traces->basis.columns, table));
    DenseProduct(1, waves, traces->basis, 0, *table);
  }
  return 0;
}

PetscErrorCode TracesTabulate(Arena *arena, const EdgeTraces *traces, int span, bool extra, int count, const double x[],
                              const double steps[], Dense *values, Dense *slopes) {
  const bool periodic = TracesArePeriodic(traces);
  const int extraCount = extra ? TracesExtraCount(traces) : 0;
  const int columns = WaveCount(periodic, traces->spans[span].degree) + extraCount;
  PetscCall(DenseTake(arena, count, columns, values));
  PetscCall(DenseTake(arena, count, columns, slopes));
  PetscCall(WavesTabulate(periodic, columns - extraCount, x, steps, *values, *slopes));
  PetscCall(ToFunctions(arena, traces, extraCount, values));
  return ToFunctions(arena, traces, extraCount, slopes);
}

void TracesGather(const EdgeTraces *traces, int span, const double vertices[2], const double own[], double gathered[]) {
  const SpanFunctions functions = TracesOnSpan(traces, span);
  const int endCount = TracesEndCount(traces);
  for (int k = 0; k < endCount; k++)
    gathered[k] = functions.ends[k] < 0 ? vertices[-1 - functions.ends[k]] : own[functions.ends[k]];
  for (int k = 0; k < functions.innerCount; k++) gathered[endCount + k] = own[functions.firstInner + k];
}
