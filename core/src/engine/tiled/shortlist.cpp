#include "engine/tiled/shortlist.h"

#include <atomic>
#include <cmath>
#include <deque>
#include <future>

#include "base/hashing.h"
#include "base/vectors.h"
#include "diagram/conflicts.h"
#include "storage/tape.h"

namespace kvoronoi::tiled {

/// A set of the parts of a division, with a bit for each.
using Parts = std::uint64_t;

struct Division {
  struct Part {
    NodeIndex top;
    std::uint64_t end;  ///< Of its ranks.
    std::weak_ptr<Division> division{};
  };
  /// A site, and the parts other than its own whose lists it is on.
  struct Entry {
    Site site;
    Parts parts;
  };
  /// What one thread has found.
  struct Slice {
    static constexpr std::size_t kBlock = 128;

    explicit Slice(const std::filesystem::path& folder) : entries(folder), parts_of_blocks(folder) {}

    Tape<Entry, kBlock> entries;
    /// For each block of entries, all their parts. So a part reads only the blocks that it needs.
    Tape<Parts, 64> parts_of_blocks;
    std::vector<std::uint64_t> hubs;
  };

  std::size_t part_of(std::uint64_t rank) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(parts, rank, {}, &Part::end) - parts.begin());
  }

  std::vector<Part> parts;
  std::deque<Slice> slices;
  std::vector<std::uint64_t> hubs;
};

namespace {

constexpr std::size_t kMostParts = 64;
constexpr std::size_t kMostSlices = 8;
constexpr std::size_t kWorthASlice = 4096;
constexpr std::size_t kMostHubsInSlice = 16;
/// For a site of a sample: the diagram, two sets of parts for each triangle, and the searches.
constexpr std::size_t kBytesPerSampled = 160 + 8 * kMostSlices;
/// With so many sites of a sample for each part, the lists are together not much longer than the whole.
constexpr std::size_t kSampledPerPart = 256;

struct Sample {
  Sample(const Sphere* sphere, std::pmr::memory_resource* memory) : diagram(memory, sphere), claims(memory) {}

  /// Adds to each triangle the claims to those next to it.
  void widen_claims() {
    const std::pmr::vector<Parts> own(claims, claims.get_allocator());
    for (Vertex v = 0; v < own.size(); ++v) {
      for (const HalfEdge twin : diagram.mesh().triangles[v].twins) claims[v] |= own[head_of(twin)];
    }
  }

  LocalDiagram diagram;
  std::pmr::vector<Parts> claims;  ///< For each triangle.
};

/// Makes one division.
class Divider {
 public:
  Divider(const Shortlist& whole, const Request& request, const Plan& plan, StoreView& view,
          const std::function<void()>& poll, std::pmr::memory_resource* memory)
      : whole_(whole), plan_(plan), view_(view), poll_(poll), memory_(memory) {
    // Farthest neighbours have an empty outside of a circle, as some neighbours on the globe do.
    if (request.frame.sphere || request.frame.farthest) sphere_.emplace(0);
    for (int i = 0; i < request.max_order; ++i) samples_.emplace_back(sphere_ ? &*sphere_ : nullptr, memory);
  }

  std::shared_ptr<Division> run() {
    const std::size_t most_sampled = plan_.diagram_bytes / kBytesPerSampled / samples_.size();
    choose_parts(std::clamp<std::size_t>(most_sampled / kSampledPerPart, 2, kMostParts));
    const std::uint64_t size = survey();
    draw_samples(size, most_sampled);
    const std::uint64_t slices = std::clamp<std::uint64_t>(size / kWorthASlice, 1, kMostSlices);
    while (logs_.size() < std::min<std::uint64_t>(plan_.workers, slices)) {
      logs_.emplace_back(plan_.scratch);
      result_->slices.emplace_back(plan_.scratch);
    }
    in_slices(&Divider::claim);
    for (Sample& sample : samples_) sample.widen_claims();
    in_slices(&Divider::enlist);
    for (const Division::Slice& slice : result_->slices)
      result_->hubs.insert(result_->hubs.end(), slice.hubs.begin(), slice.hubs.end());
    return result_;
  }

 private:
  /// For each site and sample: how many triangles it is in conflict with, and then those.
  using Log = Tape<Vertex, 4096>;

  /// Halves the largest part until there are so many, or all are small enough.
  void choose_parts(std::size_t count) {
    std::vector<NodeIndex> tops{whole_.top};
    const auto ranks = [&](NodeIndex top) { return view_.peek(top).ranks(); };
    while (tops.size() < count) {
      const auto largest = std::ranges::max_element(tops, {}, ranks);
      if (view_.peek(*largest).is_tile(plan_.listed_ranks)) break;
      const auto [first, second] = view_.children(*largest);
      *largest = second;
      tops.insert(largest, first);
    }
    for (const NodeIndex top : tops) result_->parts.push_back({top, view_.peek(top).end});
  }

  /// Returns the length of the list, and notes its first sites in (x, y) order, one for each sample. On an
  /// exact line, the tie-break puts a site that comes before a whole sample in conflict with all of it.
  std::uint64_t survey() {
    std::uint64_t size = 0;
    whole_.for_each(view_, [&](const Site& site, std::uint64_t) {
      if (++size <= samples_.size() || precedes(site.point, firsts_.back().point)) {
        firsts_.insert(std::ranges::upper_bound(firsts_, site.point, precedes, &Site::point), site);
        if (size > samples_.size()) firsts_.pop_back();
      }
      return true;
    });
    return size;
  }

  /// Takes one site from each of equal runs of the list, and deals them to the samples in turn.
  void draw_samples(std::uint64_t size, std::size_t most_sampled) {
    // A larger sample would cost more to triangulate than it takes off the lists.
    const double enough = std::sqrt(static_cast<double>(kSampledPerPart * result_->parts.size() * size)) / 2;
    const std::uint64_t each =
        std::min<std::uint64_t>({most_sampled, static_cast<std::uint64_t>(enough), size / samples_.size()});
    if (each < 3) return samples_.clear();

    for (std::size_t i = 0; i < samples_.size(); ++i) {
      samples_[i].diagram.sites.reserve(each + 2);
      samples_[i].diagram.sites.push_back(firsts_[i]);
    }
    const std::uint64_t count = each * samples_.size(), run = size / count, longer = size % count;
    std::uint64_t drawn = 0, place = 0, next = scramble(size) % run;
    whole_.for_each(view_, [&](const Site& site, std::uint64_t) {
      if (place++ != next) return true;
      if (precedes(firsts_.back().point, site.point))
        samples_[drawn % samples_.size()].diagram.sites.push_back(site);
      ++drawn;
      next = drawn * run + std::min(drawn, longer) + scramble(size + drawn) % run;
      return drawn < count;
    });
    for (Sample& sample : samples_) {
      if (sample.diagram.site_count() < 3) return samples_.clear();
      poll_();
      sample.diagram.build_nearest();
      sample.claims.resize(sample.diagram.mesh().size());
    }
  }

  /// Calls pass(slice's number, view) for each slice, on threads of their own.
  void in_slices(void (Divider::*pass)(std::size_t, StoreView&)) {
    const auto run = [&](std::size_t slice) {
      StoreView view(view_.store(), 0, memory_);
      (this->*pass)(slice, view);
    };
    std::vector<std::future<void>> others;
    for (std::size_t slice = 1; slice < logs_.size(); ++slice)
      others.push_back(std::async(std::launch::async, run, slice));
    run(0);
    for (std::future<void>& other : others) other.get();
  }

  Parts own_part(std::uint64_t rank) const {
    return rank == Shortlist::kForeign ? 0 : Parts{1} << result_->part_of(rank);
  }

  void claim(std::size_t slice, StoreView& view) {
    std::deque<ConflictSearch> searches;
    for (const Sample& sample : samples_) searches.emplace_back(sample.diagram, memory_);
    Log& log = logs_[slice];
    std::vector<std::uint64_t>& hubs = result_->slices[slice].hubs;
    const auto visit = [&](const Site& site, std::uint64_t rank) {
      poll_();
      Parts own = own_part(rank);
      for (std::size_t i = 0; i < searches.size(); ++i) {
        const std::span conflicts = searches[i].find(site.point);
        if (conflicts.size() > 32 + samples_[i].claims.size() / 8 && own != 0 &&
            hubs.size() < kMostHubsInSlice) {
          hubs.push_back(rank);
          own = 0;
        }
        log.add(static_cast<Vertex>(conflicts.size()));
        for (const HalfEdge e : conflicts) {
          log.add(head_of(e));
          const std::atomic_ref claims(samples_[i].claims[head_of(e)]);
          if ((claims.load(std::memory_order_relaxed) & own) != own) claims |= own;
        }
      }
      return true;
    };
    whole_.for_each(view, visit, slice, logs_.size());
  }

  void enlist(std::size_t slice, StoreView& view) {
    Log::Reader log(logs_[slice]);
    Division::Slice& found = result_->slices[slice];
    Parts of_block = 0;
    const auto visit = [&](const Site& site, std::uint64_t rank) {
      Parts parts = samples_.empty() ? ~Parts{0} : 0;
      for (const Sample& sample : samples_) {
        for (Vertex count = log.next(); count > 0; --count) parts |= sample.claims[log.next()];
      }
      if (parts &= ~own_part(rank); parts == 0) return true;
      poll_();
      of_block |= parts;
      found.entries.add({site, parts});
      if (found.entries.size() % found.kBlock == 0) found.parts_of_blocks.add(std::exchange(of_block, 0));
      return true;
    };
    whole_.for_each(view, visit, slice, logs_.size());
    found.parts_of_blocks.add(of_block);
  }

  const Shortlist& whole_;
  const Plan& plan_;
  StoreView& view_;
  const std::function<void()>& poll_;
  std::pmr::memory_resource* memory_;
  std::optional<Sphere> sphere_;
  /// None if the list is too short for them. Every site is then on every list.
  std::deque<Sample> samples_;
  std::vector<Site> firsts_;
  std::deque<Log> logs_;  ///< For each slice.
  std::shared_ptr<Division> result_ = std::make_shared<Division>();
};

}  // namespace

bool Shortlist::for_each(StoreView& view, const Visit& visit, std::size_t slice, std::size_t slices) const {
  const std::uint64_t nodes = view.peek(top).subtree_size, first = top + 1 - nodes;
  for (NodeIndex index = first + nodes * slice / slices; index < first + nodes * (slice + 1) / slices;
       ++index) {
    const KdNode leaf = view.node(index);
    for (std::uint64_t rank = leaf.begin; leaf.is_leaf() && rank < leaf.end; ++rank) {
      if (!visit(view.site(rank), rank)) return false;
    }
  }
  std::array<Division::Entry, Division::Slice::kBlock> buffer;
  for (; division && slice < division->slices.size(); slice += slices) {
    const Division::Slice& others = division->slices[slice];
    decltype(others.parts_of_blocks)::Reader parts(others.parts_of_blocks);
    for (std::uint64_t block = 0; block < others.parts_of_blocks.size(); ++block) {
      if ((parts.next() >> part & 1) == 0) continue;
      for (const Division::Entry& entry : others.entries.read_block(block, buffer)) {
        if ((entry.parts >> part & 1) != 0 && !visit(entry.site, kForeign)) return false;
      }
    }
  }
  return true;
}

std::vector<Shortlist> Shortlists::down_to(NodeIndex node, StoreView& view,
                                           const std::function<void()>& make_room,
                                           const std::function<void()>& poll) {
  const std::uint64_t rank = view.peek(node).begin;
  const std::lock_guard lock(mutex_);
  std::vector<Shortlist> lists{{view.root()}};
  while (!view.peek(lists.back().top).is_tile(plan_.listed_ranks)) {
    Shortlist& whole = lists.back();
    std::shared_ptr division = whole.division ? whole.division->parts[whole.part].division.lock() : first_;
    if (!division) {
      make_room();
      division = Divider(whole, request_, plan_, view, poll, memory_).run();
    }
    if (whole.division) {
      whole.division->parts[whole.part].division = division;
    } else {
      first_ = division;
    }
    whole.hubs = division->hubs;
    const std::size_t part = division->part_of(rank);
    lists.push_back({division->parts[part].top, division, part});
  }
  return lists;
}

}  // namespace kvoronoi::tiled
