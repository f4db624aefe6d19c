#include "cell/waves.h"
#include "geometry/curves.h"

typedef struct {
  Dense values, slopes;
} WaveTable;

static WaveTable Tabulate(Arena *arena, bool periodic, int waves, int columns, int count, const double x[]) {
  WaveTable table;
  double *steps;
  ASSERT_OK(ArenaTake(arena, count, &steps));
  ASSERT_OK(DenseTake(arena, count, columns, &table.values));
  ASSERT_OK(DenseTake(arena, count, columns, &table.slopes));
  for (int i = 0; i < count; i++) steps[i] = 1;
  ASSERT_OK(WavesTabulate(periodic, waves, x, steps, table.values, table.slopes));
  return table;
}

TEST(OnlyTheFirstTwoReachTheEnds) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const WaveTable table = Tabulate(&arena, false, 25, 29, 2, (double[]){0, 1});
  for (int k = 0; k < 29; k++)
    for (int end = 0; end < 2; end++) ASSERT_NEAR(AT(table.values, end, k), k == end, 0);
}

/* The half-plane energy is the double integral of ((u(x) - u(y)) / (x - y))^2 / (2 pi) over the whole line. */
static double HalfPlaneProduct(WaveTable table, const double x[], const double weights[], int i, int j) {
  const Dense u = table.values;
  double sum = 0;
  for (int a = 0; a < u.rows; a++) {
    sum += 2 * weights[a] * AT(u, a, i) * AT(u, a, j) / (x[a] * (1 - x[a]));
    for (int b = 0; b < u.rows; b++)
      sum += weights[a] * weights[b] *
             (a == b ? AT(table.slopes, a, i) * AT(table.slopes, a, j)
                     : (AT(u, a, i) - AT(u, b, i)) * (AT(u, a, j) - AT(u, b, j)) / pow(x[a] - x[b], 2));
  }
  return sum / (2 * PI);
}

TEST(TheRestAreOrthonormalInEnergy) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const double *x, *weights;
  ASSERT_OK(WavesSamplePoints(&arena, false, 30, &x, &weights));
  const WaveTable table = Tabulate(&arena, false, 25, 29, 30, x);
  for (int i = 2; i < 29; i++)
    for (int j = i < 25 ? 2 : i; j <= i; j++) ASSERT_NEAR(HalfPlaneProduct(table, x, weights, i, j), i == j, 1e-11);
}

TEST(PeriodicWavesAreScaledSines) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const WaveTable table = Tabulate(&arena, true, 257, 257, 1, (double[]){0.37});
  for (int k = 1, j = 1; k <= 128; k++, j += 2) {
    const Point wave = Polar(1 / sqrt(PI * k), 2 * PI * k * 0.37);
    ASSERT_CLOSE(PointAt(table.values.values[j], table.values.values[j + 1]), wave, 1e-13);
    ASSERT_CLOSE(PointAt(table.slopes.values[j], table.slopes.values[j + 1]), 2 * PI * k * I * wave, 1e-10);
  }
}

/* exp(sin 2 pi x) is fitted by waves, and evaluated through their series. */
TEST(AFitConvergesToASmoothFunction) {
  enum { COUNT = 81 };
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int periodic = 0; periodic < 2; periodic++) {
    const int degree = periodic ? COUNT / 2 : COUNT - 1;
    const double *x, *weights;
    double samples[COUNT], waves[COUNT] = {1, 1}, series[COUNT];
    ASSERT_OK(WavesSamplePoints(&arena, periodic, COUNT, &x, &weights));
    for (int i = 0; i < COUNT; i++) samples[i] = exp(sin(2 * PI * x[i]));
    ASSERT_OK(WavesFit(&arena, periodic, COUNT, DenseView(COUNT, 1, samples), DenseView(COUNT, 1, waves)));
    ASSERT_OK(WavesToSeries(periodic, degree, waves, series));
    for (int k = 0; k <= 7; k++) {
      double at = k / 7.0, exact = exp(sin(2 * PI * at)), slope, value;
      DenseProduct(1, Tabulate(&arena, periodic, COUNT, COUNT, 1, &at).values, DenseView(COUNT, 1, waves), 0,
                   DenseView(1, 1, &value));
      ASSERT_NEAR(value, exact, 1e-11);
      ASSERT_NEAR(SeriesEvaluate(periodic, degree, series, at, &slope), exact, 1e-11);
      ASSERT_NEAR(slope, 2 * PI * cos(2 * PI * at) * exact, 1e-8);
    }
  }
}

TEST_MAIN(cmocka_unit_test(OnlyTheFirstTwoReachTheEnds), cmocka_unit_test(TheRestAreOrthonormalInEnergy),
          cmocka_unit_test(PeriodicWavesAreScaledSines), cmocka_unit_test(AFitConvergesToASmoothFunction))
