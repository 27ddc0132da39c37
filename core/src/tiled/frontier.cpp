#include "tiled/frontier.h"

#include <algorithm>
#include <bit>

namespace kvoronoi::tiled {
namespace {

constexpr std::size_t kDisksAtOnce = 128;
constexpr std::size_t kMostScouted = 64;
constexpr std::size_t kSitesPerLeaf = kMaxLeafSites * 2 / 3;

}  // namespace

Frontier::Frontier(StoreView& view, std::pmr::memory_resource* memory)
    : view_(view), scouted_(memory), found_(memory), disks_(memory), scouts_(memory) {}

void Frontier::start(NodeIndex home) {
  home_index_ = home;
  home_ = view_.node(home);
  passed_ = home == view_.root() ? Key{kInfinity.x, kNoLeaf} : Key{-1, 0};
  scouted_.clear();
}

Box Frontier::seen_box() const {
  // The factor covers the rounding of nearest(). Leaves never overlap home, whatever has been seen.
  const double d = std::max(0.0, passed_.distance) * (1 - 1e-9);
  return {home_.box.xmin - d, home_.box.ymin - d, home_.box.xmax + d, home_.box.ymax + d};
}

/// The distance from home in the maximum norm, whose balls are boxes.
double Frontier::nearest(const Box& box) const {
  const Box& home = home_.box;
  return std::max(
      {0.0, box.xmin - home.xmax, home.xmin - box.xmax, box.ymin - home.ymax, home.ymin - box.ymax});
}

/// Exact for a leaf; for another node, true only if it is so of all its leaves.
bool Frontier::is_seen(NodeIndex index, const KdNode& node) const {
  if (index == home_index_) return true;
  const Box& box = node.box;
  if (!node.is_leaf()) return nearest({box.xmax, box.ymax, box.xmin, box.ymin}) < passed_.distance;
  return Key{nearest(box), index} <= passed_ || std::ranges::binary_search(scouted_, index);
}

bool Frontier::exposes(const Disk& disk, NodeIndex index) {
  const KdNode node = view_.node(index);
  if (!disk.may_meet(node.box) || is_seen(index, node)) return false;
  if (node.is_leaf()) return true;
  const auto [first, second] = view_.children(index);
  return exposes(disk, second) || exposes(disk, first);
}

void Frontier::search(std::size_t sites) {
  leaves_wanted_ = sites / kSitesPerLeaf + 1;
  horizon_ = {kInfinity.x, kNoLeaf};
  found_.clear();
  disks_.clear();
  scouts_.clear();
  disks_seen_ = 0;
}

void Frontier::want(const Disk& disk) {
  if (std::has_single_bit(++disks_seen_)) scout(disk);
  disks_.push_back(disk);
  if (disks_.size() == kDisksAtOnce) flush();
}

void Frontier::want_all() { collect(view_.root(), {}, true); }

void Frontier::flush() {
  if (!disks_.empty()) collect(view_.root(), disks_, false);
  disks_.clear();
}

/// Descends the tree with the disks that reach each node.
void Frontier::collect(NodeIndex index, std::span<Disk> disks, bool all) {
  const KdNode node = view_.node(index);
  const Key key{nearest(node.box), index};
  if (key.distance > horizon_.distance || is_seen(index, node)) return;
  const auto reaches = [&](const Disk& disk) { return disk.may_meet(node.box); };
  if (node.is_leaf()) {
    if (key > horizon_ || !(all || std::ranges::any_of(disks, reaches))) return;
    found_.push_back(key);
    if (found_.size() >= 2 * leaves_wanted_) keep_nearest();
    return;
  }
  disks = {disks.begin(), std::partition(disks.begin(), disks.end(), reaches)};
  if (disks.empty() && !all) return;
  auto children = view_.children(index);
  if (nearest(view_.node(children[1]).box) < nearest(view_.node(children[0]).box))
    std::swap(children[0], children[1]);
  for (const NodeIndex child : children) collect(child, disks, all);
}

void Frontier::keep_nearest() {
  std::ranges::sort(found_);
  found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
  if (found_.size() <= leaves_wanted_) return;
  found_.resize(leaves_wanted_);
  horizon_ = found_.back();
}

// Nearest first is slow to reach a far site that would shrink many disks at once, like the hub of a wheel.
// So for a few disks a short search looks for the leaf that lies deepest inside.
void Frontier::scout(const Disk& disk) {
  if (scouted_.size() + scouts_.size() >= kMostScouted) return;
  NodeIndex index = view_.root();
  const auto clearance = [&](NodeIndex child) {
    const KdNode node = view_.node(child);
    return is_seen(child, node) ? kInfinity.x : disk.clearance(node.box);
  };
  while (!view_.node(index).is_leaf()) index = std::ranges::min(view_.children(index), {}, clearance);
  if (clearance(index) < 0 && std::ranges::find(scouts_, index) == scouts_.end()) scouts_.push_back(index);
}

std::size_t Frontier::load(NodeIndex leaf, std::pmr::vector<Site>& sites) {
  const std::size_t before = sites.size();
  view_.for_each_site(leaf, [&](std::uint64_t, const Site& site) { sites.push_back(site); });
  return sites.size() - before;
}

void Frontier::take(std::size_t room, std::pmr::vector<Site>& sites) {
  flush();
  keep_nearest();
  scouts_.resize(std::min(scouts_.size(), room / 2 / kMaxLeafSites));
  for (const NodeIndex leaf : scouts_) {
    room -= load(leaf, sites);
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
  passed_ = horizon_;
  // In the order of the store, sites that are close in the array are close in the plane.
  std::ranges::sort(found_, {}, &Key::leaf);
  for (const Key& key : found_) load(key.leaf, sites);
}

void Frontier::take_along_line(std::size_t count, std::pmr::vector<Site>& sites) {
  const auto take_from = [&](NodeIndex index, NodeIndex step) {
    // Below the first node, the index wraps around to beyond the root.
    for (std::size_t taken = 0; taken < count && index <= view_.root(); index += step) {
      if (view_.node(index).is_leaf()) taken += load(index, sites);
    }
  };
  take_from(home_index_ + 1, 1);
  take_from(home_index_ - home_.subtree_size, ~NodeIndex{0});
  passed_ = {kInfinity.x, kNoLeaf};
}

}  // namespace kvoronoi::tiled
