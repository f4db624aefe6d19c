/* Random numbers that are the same on every platform: the SplitMix64 sequence. */
#ifndef LACUNA_MESHER_DISCS_DRAW_H
#define LACUNA_MESHER_DISCS_DRAW_H

#include <stdint.h>

static inline uint64_t DrawBits(uint64_t *state) {
  uint64_t bits = *state += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

/* Uniform in [0, 1). */
static inline double DrawUniform(uint64_t *state) {
  return (double)(int64_t)(DrawBits(state) >> 11) * 0x1p-53;
}

/* The first state of one of a seed's unrelated sequences. */
static inline uint64_t DrawStream(uint64_t seed, uint64_t stream) {
  uint64_t state = DrawBits(&seed) ^ stream;
  return DrawBits(&state);
}

#endif
