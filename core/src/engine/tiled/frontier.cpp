#include "engine/tiled/frontier.h"

#include <algorithm>
#include <bit>
#include <cfloat>

#include "base/assertion.h"

namespace kvoronoi::tiled {

namespace {

constexpr std::size_t kDisksAtOnce = 64;
constexpr std::size_t kMostOutside = 48;
constexpr std::size_t kMostScouted = 64;
constexpr std::size_t kSitesPerLeaf = kMaxLeafSites * 2 / 3;

}  // namespace

Frontier::Frontier(StoreView& view, std::pmr::memory_resource* memory)
    : view_(view), outside_(memory), scouted_(memory), found_(memory), disks_(memory), scouts_(memory) {}

void Frontier::start(NodeIndex home, std::int64_t patience) {
  home_index_ = home;
  home_ = view_.node(home);
  passed_ = home == view_.root() ? Key{kInfinity.x, kNoLeaf} : Key{-1, 0};
  patience_ = patience;
  scouted_.clear();
  outside_.clear();
  for (NodeIndex index = view_.root(); index != home;) {
    auto [towards, away] = view_.children(index);
    if (home > towards) std::swap(towards, away);
    outside_.insert(outside_.begin(), {away, view_.node(away)});
    index = towards;
  }
}

// Bound: nearest() is at least passed_.distance for an unseen leaf, and has 1 rounding. The product has 1
// more. So d is at most the true distance, with 2 u of the 1e-9 used. Rounding the box's sides is monotone,
// and so cannot carry one past a site. If d is 0, the box is that of home, which no other leaf overlaps.
Box Frontier::seen_box() const {
  const double d = std::clamp(passed_.distance, 0.0, DBL_MAX) * (1 - 1e-9);
  return {home_.box.xmin - d, home_.box.ymin - d, home_.box.xmax + d, home_.box.ymax + d};
}

/// The distance from home in the maximum norm, whose balls are boxes.
double Frontier::nearest(const Box& box) const {
  const Box& home = home_.box;
  return std::max(
      {0.0, box.xmin - home.xmax, home.xmin - box.xmax, box.ymin - home.ymax, home.ymin - box.ymax});
}

/// Exact for a leaf. Another node counts as seen if even the far sides of its box are nearer than passed_.
bool Frontier::is_seen(NodeIndex index, const KdNode& node) const {
  const Box& box = node.box;
  if (!node.is_leaf()) return nearest({box.xmax, box.ymax, box.xmin, box.ymin}) < passed_.distance;
  return Key{nearest(box), index} <= passed_ || std::ranges::binary_search(scouted_, index);
}

/// The child that is nearer to home comes first.
std::array<Frontier::Subtree, 2> Frontier::children(const Subtree& subtree) {
  const auto [low, high] = view_.children(subtree.index);
  const Subtree first{low, view_.node(low)}, second{high, view_.node(high)};
  if (nearest(second.node.box) < nearest(first.node.box)) return {second, first};
  return {first, second};
}

bool Frontier::probe(const Disk& disk) {
  if (gave_up() || (last_hit_ && disk.may_meet(*last_hit_))) return true;
  for (std::size_t i = 0; i < outside_.size(); --patience_) {
    const Subtree& subtree = outside_[i];
    if (!disk.may_meet(subtree.node)) {
      ++i;
    } else if (is_seen(subtree.index, subtree.node)) {
      outside_.erase(outside_.begin() + static_cast<std::ptrdiff_t>(i));
    } else if (subtree.node.is_leaf() || outside_.size() >= kMostOutside) {
      if (probe_below(disk, subtree.index, subtree.node.subtree_size)) return true;
      ++i;
    } else {
      // Replace the subtree by its children, so that the next disk, which will be similar, starts lower down.
      const auto [nearer, farther] = children(subtree);
      outside_[i] = farther;
      outside_.insert(outside_.begin() + static_cast<std::ptrdiff_t>(i), nearer);
    }
  }
  return false;
}

/// Read backwards, the nodes are in pre-order, so the search needs no stack.
bool Frontier::probe_below(const Disk& disk, NodeIndex top, std::uint64_t size) {
  for (std::uint64_t done = 0; done < size; --patience_) {
    const KdNode& node = view_.peek(top - done);
    const bool open = disk.may_meet(node) && !is_seen(top - done, node);
    if (gave_up()) return true;
    if (open && node.is_leaf()) {
      last_hit_ = node;
      return true;
    }
    done += open ? 1 : node.subtree_size;
  }
  return false;
}

void Frontier::begin_round(std::size_t sites) {
  leaves_wanted_ = sites / kSitesPerLeaf + 1;
  horizon_ = {kInfinity.x, kNoLeaf};
  last_hit_.reset();
  found_.clear();
  settled_.fill(kNoLeaf);
  scouts_.clear();
  disks_seen_ = 0;
  disks_.clear();
}

void Frontier::want(const Disk& disk) {
  if (std::has_single_bit(++disks_seen_)) scout(disk);
  disks_.push_back(disk);
  if (disks_.size() == kDisksAtOnce) flush();
}

void Frontier::want_all() {
  for (const Subtree& subtree : outside_) collect(subtree, {}, true);
}

void Frontier::flush() {
  for (const Subtree& subtree : outside_) collect(subtree, disks_, false);
  disks_.clear();
}

/// Adds to found_ the unseen leaves that meet one of the disks, or `all` of them. Returns whether the subtree
/// is settled, which means that no further disk could find more in it in this round.
bool Frontier::collect(const Subtree& subtree, std::span<const Disk> disks, bool all) {
  if (--patience_ < 0) return true;
  const Key least{nearest(subtree.node.box), subtree.first_leaf()};
  NodeIndex& settled = settled_[subtree.index % settled_.size()];
  if (settled == subtree.index || least > horizon_ || is_seen(subtree.index, subtree.node)) return true;
  while (!disks.empty() && !disks.front().may_meet(subtree.node)) disks = disks.subspan(1);
  if (disks.empty() && !all) return false;
  if (subtree.node.is_leaf()) {
    found_.push_back(least);
    if (found_.size() >= 2 * leaves_wanted_) keep_nearest();
  } else {
    const auto [nearer, farther] = children(subtree);
    const bool nearer_settled = collect(nearer, disks, all);
    if (!collect(farther, disks, all) || !nearer_settled) return false;
  }
  settled = subtree.index;
  return true;
}

void Frontier::keep_nearest() {
  std::ranges::sort(found_);
  found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
  if (found_.size() <= leaves_wanted_) return;
  found_.resize(leaves_wanted_);
  horizon_ = found_.back();
}

// A far site, such as one across a gap, may shrink many disks at once, and nearest first would reach it late.
// So for the 1st, 2nd, 4th, ... disk of a round, a greedy descent looks for the leaf deepest inside it.
void Frontier::scout(const Disk& disk) {
  if (scouted_.size() + scouts_.size() >= kMostScouted) return;
  std::pair<double, NodeIndex> best{0, kNoLeaf};
  const auto clearance = [&](const Subtree& s) {
    return is_seen(s.index, s.node) ? kInfinity.x : disk.clearance(s.node);
  };
  for (Subtree subtree : outside_) {
    while (!subtree.node.is_leaf() && clearance(subtree) < best.first)
      subtree = std::ranges::min(children(subtree), {}, clearance);
    if (clearance(subtree) < best.first) best = {clearance(subtree), subtree.index};
  }
  if (best.first < 0 && std::ranges::find(scouts_, best.second) == scouts_.end())
    scouts_.push_back(best.second);
}

void Frontier::take(std::size_t room, std::pmr::vector<Site>& sites) {
  KVORONOI_ASSERT(room >= kMaxLeafSites);
  flush();
  if (gave_up()) return;
  keep_nearest();
  scouts_.resize(std::min(scouts_.size(), room / 2 / kMaxLeafSites));
  for (const NodeIndex leaf : scouts_) {
    view_.append_sites(leaf, sites);
    room -= view_.node(leaf).ranks();
    scouted_.insert(std::ranges::lower_bound(scouted_, leaf), leaf);
  }
  std::erase_if(found_, [&](const Key& key) { return std::ranges::binary_search(scouted_, key.leaf); });

  for (std::size_t i = 0; i < found_.size(); ++i) {
    const std::uint64_t count = view_.node(found_[i].leaf).ranks();
    if (count > room) {
      horizon_ = found_[i - 1];
      found_.resize(i);
      break;
    }
    room -= count;
  }
  KVORONOI_ASSERT(passed_ <= horizon_ && (found_.empty() || passed_ < found_.front()));
  passed_ = horizon_;
  // In the order of the store, sites that are close in the array are close in the plane.
  std::ranges::sort(found_, {}, &Key::leaf);
  for (const Key& key : found_) view_.append_sites(key.leaf, sites);
}

void Frontier::take_along_line(std::size_t count, std::pmr::vector<Site>& sites) {
  const auto take_from = [&](NodeIndex index, NodeIndex step) {
    // Below the first node, the index wraps around to beyond the root.
    for (const std::size_t end = sites.size() + count; sites.size() < end && index <= view_.root();
         index += step) {
      if (view_.node(index).is_leaf()) view_.append_sites(index, sites);
    }
  };
  take_from(home_index_ + 1, 1);
  take_from(home_index_ - home_.subtree_size, ~NodeIndex{0});
  passed_ = {kInfinity.x, kNoLeaf};
}

}  // namespace kvoronoi::tiled
