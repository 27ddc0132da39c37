// The three phases of Theorem 4.2 and Lemma 5.3, which find the edges of one order.
//
// s' walks share each pass, and a walk that ends is replaced by a fresh one. When there are no fresh ones
// left, the cells of the unfinished walks are called big, and all others small. The first phase only finds
// the big cells. The second walks the small cells again and reports their edges. There are fewer than s' big
// cells, so the third finds all edges between two of them in one pass. docs/algorithms.md has a picture.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "engine/scan/starts.h"

namespace kvoronoi::scan {

/// A set of cells of one order, each named by its sites in (x, y) order.
class BigCells {
 public:
  /// The cells to the left of these half-edges.
  BigCells(const HalfEdges& edges, std::pmr::memory_resource* memory);

  std::size_t size() const { return sorted_.size(); }
  std::span<const Site> sites() const { return sites_; }
  /// Whether the cell of these sites and one more is big.
  bool contains(std::span<const Site> closer, const Site& site) const;

 private:
  std::span<const Site> cell(std::uint32_t index) const {
    return std::span(sites_).subspan(index * order_, order_);
  }

  std::size_t order_;
  std::pmr::vector<Site> sites_;
  std::pmr::vector<std::uint32_t> sorted_;
  mutable std::pmr::vector<Site> query_;
};

/// The first phase. Once it has been given all starts, the cells of the `walks` that it leaves are the big
/// ones.
void find_big_cells(const HalfEdges& starts, HalfEdges& walks, Scanner& scanner);

/// The second and the third phase: the paper's "Voro k". It gives one half of every edge between two sites.
class Processor {
 public:
  /// `below` is that of the order before, and null for order 1.
  Processor(int order, std::unique_ptr<Processor> below, const BigCells& big, Scanner& scanner);

  /// O(s') half-edges, or perhaps none, valid until the next call. Null at the end.
  const HalfEdges* next();

 private:
  void fetch_starts();
  void start_walks();
  void report_small_cells();
  void report_between_big_cells();

  Scanner& scanner_;
  const BigCells& big_;
  /// The starts come from one of these two. Both are empty once they have run out.
  std::unique_ptr<Processor> below_;
  std::optional<Slabs> slabs_;
  HalfEdges starts_;
  std::size_t taken_ = 0;
  HalfEdges walks_;
  HalfEdges output_;
  bool finished_ = false;
};

}  // namespace kvoronoi::scan
