#include "stages/sort.h"

namespace kvoronoi::ogr {
namespace {

/// A record's key ends with the feature's place in the line.
constexpr std::size_t kPlaceBytes = 8;

struct Head {
  std::int64_t order, serial, zone, count;
  std::uint32_t sites, closer, locations, paths : 31, unbounded : 1;
};
struct Path {
  Shape::Kind kind;
  std::uint32_t size;
};

void encode(const Feature& f, std::string& bytes) {
  const auto size = [](const auto& items) { return static_cast<std::uint32_t>(items.size()); };
  const auto put = [&](const auto& items) {
    bytes.append(reinterpret_cast<const char*>(items.data()), std::span(items).size_bytes());
  };
  // The neighbours' locations are of no use after sorting.
  const std::span locations =
      std::span(f.locations).first(std::min(f.locations.size(), f.sites.size() + f.closer.size()));
  bytes = bytes_of(Head{f.order, f.serial, f.zone, f.count, size(f.sites), size(f.closer), size(locations),
                        size(f.shape), f.unbounded ? 1U : 0U});
  put(f.sites), put(f.closer), put(locations);
  for (std::size_t i = 0; i < f.shape.size(); ++i) {
    bytes += bytes_of(Path{f.shape.kind(i), size(f.shape.path(i))});
    put(f.shape.path(i));
  }
}

void decode(std::string_view bytes, Feature& f) {
  const auto take = [&](auto* items, std::size_t count) {
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(items), count * sizeof *items));
  };
  const auto take_all = [&](auto& items, std::size_t count) {
    items.resize(count);
    take(items.data(), count);
  };
  Head head{};
  take(&head, 1);
  f.order = head.order, f.serial = head.serial, f.zone = head.zone, f.count = head.count,
  f.unbounded = head.unbounded != 0;
  take_all(f.sites, head.sites), take_all(f.closer, head.closer), take_all(f.locations, head.locations);
  f.shape.clear();
  for (std::uint32_t i = 0; i < head.paths; ++i) {
    Path path{};
    take(&path, 1);
    take(f.shape.add(path.kind, path.size).data(), path.size);
  }
}

std::string_view group_of(const Sorter::Record& record) {
  return record.key.substr(0, record.key.size() - kPlaceBytes);
}

}  // namespace

std::span<Feature> Groups::next() {
  if (!cursor_) {
    Key key;
    std::string bytes;
    std::int64_t place = 0;
    for (std::span<Feature> batch; !(batch = before_->next()).empty();) {
      for (const Feature& each : batch) {
        encode(each, bytes);
        group_ = key_of_(each, key);
        sorter_.add(group_ += key.of(place++), bytes);
      }
    }
    before_.reset();
    waiting_ = cursor_.emplace(sorter_.read()).next();
  }
  while (waiting_ != nullptr) {
    group_ = group_of(*waiting_);
    if (follow(first_) && merge(first_)) return {&first_, 1};
  }
  return {};
}

bool Groups::follow(Feature& feature) {
  if (waiting_ == nullptr || group_of(*waiting_) != group_) return false;
  decode(waiting_->value, feature);
  waiting_ = cursor_->next();
  return true;
}

Line sort_by_sites(Line before, const Spill& spill) {
  const auto by_sites = [](const Feature& f, Key& key) {
    return key.of(f.order, f.sites, f.closer, f.zone, f.shape.points()[0]);
  };
  return std::make_unique<Groups>(std::move(before), by_sites, spill);
}

}  // namespace kvoronoi::ogr
