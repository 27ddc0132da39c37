// Cheap, repeatable randomness: the same on every machine, so that results are too.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "kvoronoi/types.h"

namespace kvoronoi {

/// The finaliser of SplitMix64, a permutation of the 64-bit words.
constexpr std::uint64_t scramble(std::uint64_t word) {
  word += 0x9e3779b97f4a7c15;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

inline std::uint64_t hash(Point p) {
  return scramble(scramble(std::bit_cast<std::uint64_t>(p.x)) ^ std::bit_cast<std::uint64_t>(p.y));
}

inline std::uint64_t hash(std::string_view bytes, std::uint64_t seed) {
  seed = scramble(seed);
  for (const char c : bytes) seed = scramble(seed ^ static_cast<unsigned char>(c));
  return seed;
}

}  // namespace kvoronoi
