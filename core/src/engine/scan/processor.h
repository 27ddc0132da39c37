// The three phases of Theorem 4.2 and Lemma 5.3, which differ only in where their walks start.
//
// A walk goes counter-clockwise along a cell, one half-edge per pass, and s' walks share each pass. That pays
// only while there are s' of them. The cells that are unfinished when fresh walks run out are big; they are
// few, so the edges between two of them can be found all at once.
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

/// The first phase.
class BigCellFinder {
 public:
  BigCellFinder(int order, Scanner& scanner) : scanner_(scanner), walks_(order, scanner.memory()) {}

  void walk_from(const HalfEdges& starts);
  BigCells finish() const { return {walks_, scanner_.memory()}; }

 private:
  Scanner& scanner_;
  HalfEdges walks_;
};

/// The second and the third phase: the paper's "Voro k". It gives one half of every edge between two sites.
class Processor final : public HalfEdgeStream {
 public:
  Processor(int order, std::unique_ptr<HalfEdgeStream> starts, const BigCells& big, Scanner& scanner);

  const HalfEdges* next() override;

 private:
  void start_walks();
  void report_small_cells();
  void report_between_big_cells();

  Scanner& scanner_;
  const BigCells& big_;
  /// Null once they have run out.
  std::unique_ptr<HalfEdgeStream> starts_;
  const HalfEdges* fresh_ = nullptr;
  std::size_t taken_ = 0;
  HalfEdges walks_;
  HalfEdges output_;
  bool finished_ = false;
};

/// The starts of order k + 1, from the edges of order k.
std::unique_ptr<HalfEdgeStream> intervals_of(std::unique_ptr<HalfEdgeStream> edges, int order,
                                             Scanner& scanner);

}  // namespace kvoronoi::scan
