// The geometry of a feature: some lines, or some polygons.
#pragma once

#include <span>
#include <vector>

#include "kvoronoi/types.h"

namespace kvoronoi::ogr {

inline bool strictly_within(const Box& inner, const Box& outer) {
  return outer.xmin < inner.xmin && inner.xmax < outer.xmax && outer.ymin < inner.ymin &&
         inner.ymax < outer.ymax;
}

class Shape {
 public:
  /// A shell runs counter-clockwise, and is followed by its holes, which run clockwise. Neither repeats its
  /// first point.
  enum class Kind { line, shell, hole };

  void clear() {
    points_.clear();
    paths_.clear();
  }
  void add(Kind kind, std::span<const Point> path) {
    points_.insert(points_.end(), path.begin(), path.end());
    paths_.push_back({kind, points_.size()});
  }

  /// How many paths there are.
  std::size_t size() const { return paths_.size(); }
  Kind kind(std::size_t i) const { return paths_[i].kind; }
  std::span<const Point> path(std::size_t i) const {
    return points().first(paths_[i].end).subspan(i == 0 ? 0 : paths_[i - 1].end);
  }
  /// Of all paths together.
  std::span<const Point> points() const { return points_; }
  std::span<Point> points() { return points_; }

  Box bounds() const {
    Box box;
    for (const Point point : points_) box.include(point);
    return box;
  }

 private:
  struct Path {
    Kind kind;
    std::size_t end;
  };

  std::vector<Point> points_;
  std::vector<Path> paths_;
};

}  // namespace kvoronoi::ogr
