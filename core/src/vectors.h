// Vectors that take no more of the workspace than they are asked for.
#pragma once

#include <cstddef>
#include <memory_resource>
#include <vector>

namespace kvoronoi {

template <class T>
void release(std::pmr::vector<T>& vector) {
  vector = std::pmr::vector<T>(vector.get_allocator());
}

/// Empties a vector and makes room for `count` items, without ever holding the old and the new block at once.
template <class T>
void reset(std::pmr::vector<T>& vector, std::size_t count) {
  vector.clear();
  if (count <= vector.capacity()) return;
  release(vector);
  vector.reserve(count + count / 16);
}

template <class T>
void refill(std::pmr::vector<T>& vector, std::size_t count, const T& value) {
  reset(vector, count);
  vector.resize(count, value);
}

}  // namespace kvoronoi
