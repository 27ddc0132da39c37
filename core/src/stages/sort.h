// The steps that need all features before they can give the first. They sort them, on disk if need be.
#pragma once

#include <functional>

#include "stages/step.h"
#include "storage/sorter.h"

namespace kvoronoi::ogr {

/// Takes all features from a line, and gives them back group by group.
class Groups {
 public:
  using KeyOf = std::function<std::string_view(const Feature&, Key&)>;

  /// A group is the features of one key. Within it they keep their order.
  Groups(Line before, KeyOf key_of, const Spill& spill)
      : before_(std::move(before)), key_of_(std::move(key_of)), sorter_(spill) {}

  /// Reads the first feature of the next group. False at the end.
  bool start(Feature& feature);
  /// Reads the group's next. False at its end.
  bool follow(Feature& feature);

 private:
  Line before_;
  KeyOf key_of_;
  Sorter sorter_;
  std::optional<Sorter::Cursor> cursor_;
  const Sorter::Record* waiting_ = nullptr;
  std::string group_;
};

/// By order, then by sites, then by zone.
Line sort_by_sites(Line before, const Spill& spill);

/// Gives the features the serial numbers 1, 2, 3, ..., after steps that multiply or merge them.
inline Line renumber(Line before) {
  return each_feature(std::move(before), [serial = std::int64_t{0}](Feature& feature) mutable {
    return feature.serial = ++serial, true;
  });
}

}  // namespace kvoronoi::ogr
