// KVORONOI_ASSERT(condition) states an invariant. With the CMake option KVORONOI_ASSERTIONS, a false one ends
// the program. Without it, the condition is still compiled, but never evaluated.
#pragma once

#include <cstdio>
#include <cstdlib>

#ifndef KVORONOI_ASSERTIONS
#define KVORONOI_ASSERTIONS 0
#endif

#define KVORONOI_ASSERT(...)                                                                            \
  (KVORONOI_ASSERTIONS && !(__VA_ARGS__) ? ::kvoronoi::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__) \
                                         : void())

namespace kvoronoi {

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace kvoronoi
