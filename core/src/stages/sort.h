// The steps that need all features before they can give the first. They sort them, on disk if need be.
#pragma once

#include <functional>

#include "stages/step.h"
#include "storage/sorter.h"

namespace kvoronoi::ogr {

/// A step that takes all features from a line, and gives them back by their keys.
class Groups : public Step {
 public:
  using KeyOf = std::function<std::string_view(const Feature&, Key&)>;

  /// A group is the features of one key. Within it they keep their order.
  Groups(Line before, KeyOf key_of, const Spill& spill)
      : before_(std::move(before)), key_of_(std::move(key_of)), sorter_(spill) {}

  std::span<Feature> next() final;

 protected:
  /// May merge the rest of a group into its first feature. Returns whether to keep that.
  virtual bool merge(Feature& /*first*/) { return true; }
  /// Reads the group's next feature. False at its end.
  bool follow(Feature& feature);

 private:
  Line before_;
  KeyOf key_of_;
  Sorter sorter_;
  std::optional<Sorter::Cursor> cursor_;
  const Sorter::Record* waiting_ = nullptr;
  std::string group_;
  Feature first_;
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
