#include "engine/tiled/hub_cell.h"

#include <deque>

#include "storage/tape.h"

namespace kvoronoi::tiled {
namespace {

/// The neighbours of a hub among the sites added so far, counter-clockwise from straight below it.
class Spokes {
 public:
  Spokes(Point hub, std::pmr::memory_resource* memory)
      : hub_(hub), pool_({.max_blocks_per_chunk = 256}, memory) {}

  std::size_t size() const { return ends_.size(); }
  Point operator[](std::size_t i) const { return ends_[i]; }

  /// The third sites of the two vertices at the ends of a neighbour's edge.
  Point before(std::size_t i) const { return is_gap(previous(i)) ? kInfinity : ends_[previous(i)]; }
  Point after(std::size_t i) const { return is_gap(i) ? kInfinity : ends_[next(i)]; }

  /// Reorders the sites.
  void add(std::span<Site> sites) {
    const auto earlier = [&](Point a, Point b) {
      return precedes(hub_, a) != precedes(hub_, b) ? precedes(hub_, a) : a != b && is_left(hub_, a, b);
    };
    std::ranges::sort(sites, earlier, &Site::point);
    // The old neighbours leave at the front as the new ones arrive at the back.
    std::size_t old = ends_.size();
    while (old > 0 || !sites.empty()) {
      const bool is_old = sites.empty() || (old > 0 && earlier(ends_.front(), sites.front().point));
      const Point point = is_old ? ends_.front() : sites.front().point;
      if (is_old) ends_.pop_front(), --old;
      if (!is_old) sites = sites.subspan(1);
      while (size() >= old + 2 && hide(ends_.end()[-2], ends_.back(), point)) ends_.pop_back();
      ends_.push_back(point);
    }
    while (size() >= 3) {
      if (hide(ends_.end()[-2], ends_.back(), ends_.front())) {
        ends_.pop_back();
      } else if (hide(ends_.back(), ends_.front(), ends_[1])) {
        ends_.pop_front();
      } else {
        break;
      }
    }
  }

 private:
  std::size_t next(std::size_t i) const { return i + 1 == size() ? 0 : i + 1; }
  std::size_t previous(std::size_t i) const { return (i == 0 ? size() : i) - 1; }
  /// Whether the next neighbour is more than half a turn on, so that the cell is open between them.
  bool is_gap(std::size_t i) const { return size() == 1 || !is_left(hub_, ends_[i], ends_[next(i)]); }
  /// Whether a and c keep b, whose direction is between theirs, from being a neighbour.
  bool hide(Point a, Point b, Point c) const { return is_left(hub_, a, c) && !in_circle(hub_, a, c, b); }

  Point hub_;
  std::pmr::unsynchronized_pool_resource pool_;  ///< Its blocks are large enough to go back to the system.
  std::pmr::deque<Point> ends_{&pool_};
};

/// Each round loads more sites from the disks of the cell's corners.
void find_spokes(const Site& hub, NodeIndex near, WorkingSet& set, const Emitter& emitter, Spokes& spokes) {
  std::pmr::vector<Site> sites(set.status.get_allocator());
  set.frontier.start(near);
  for (set.view.append_sites(near, sites);;) {
    emitter.throw_if_abandoned();
    std::erase_if(sites, [&](const Site& site) { return site.point == hub.point; });
    spokes.add(sites);
    if (set.frontier.exhausted()) return;
    const std::size_t room = std::max(set.capacity, spokes.size() / 8);
    set.frontier.begin_round(room);
    if (spokes.size() == 0) set.frontier.want_all();
    for (std::size_t i = 0; i < spokes.size(); ++i) {
      if (at_infinity(spokes.before(i))) set.frontier.want({hub.point, kInfinity, spokes[i]});
      set.frontier.want({hub.point, spokes[i], spokes.after(i)});
    }
    reset(sites, room);
    set.frontier.take(room, sites);
  }
}

using Pieces = Tape<Piece, 256>;

bool find_pieces(const Site& hub, NodeIndex near, WorkingSet& set, const Emitter& emitter, Pieces& pieces) {
  Spokes spokes(hub.point, set.status.get_allocator().resource());
  find_spokes(hub, near, set, emitter, spokes);
  const Sphere* const sphere = set.diagram.sphere();
  const auto vertex = [&](Point a, Point b) {
    return sphere != nullptr ? sphere->place(cap_centre(hub.point, a, b)) : circumcentre(hub.point, a, b);
  };
  for (std::size_t i = 0; i < spokes.size(); ++i) {
    const Point before = spokes.before(i), own = spokes[i], after = spokes.after(i);
    if (sphere != nullptr && (at_infinity(before) || at_infinity(after))) return false;
    const End tail{before, vertex(before, own)}, head{after, vertex(own, after)};
    if (const auto piece = emitter.writer().piece(hub.point, own, tail, head)) pieces.add(*piece);
  }
  return true;
}

}  // namespace

bool send_hub_cell(const Site& hub, NodeIndex near, const std::filesystem::path& scratch, WorkingSet& set,
                   Emitter& emitter) {
  set.release();
  Pieces pieces(scratch);
  if (!find_pieces(hub, near, set, emitter, pieces)) return false;
  Pieces::Reader reader(pieces);
  emitter.send_alone(hub, {pieces.size(), [&](std::size_t i) { return reader[i]; }});
  return true;
}

}  // namespace kvoronoi::tiled
