#include "engine/tiled/piles.h"

#include <algorithm>
#include <bit>

namespace kvoronoi::tiled {

Piles::Piles(std::size_t at_a_time, const std::filesystem::path& scratch) {
  constexpr std::size_t kWorthAWrite = 4096, kMostPiles = 64;
  cuts_.resize(std::bit_floor(std::clamp<std::size_t>(at_a_time / kWorthAWrite, 1, kMostPiles)));
  while (piles_.size() < cuts_.size()) piles_.push_back({ScratchFile(scratch)});
}

void Piles::deal(std::span<Site> sites, std::optional<Axis> axis, std::size_t node) {
  if (sites.empty()) return;
  if (node >= size()) {
    Pile& pile = piles_[node - size()];
    pile.file.write(pile.sites * sizeof(Site), sites);
    pile.sites += sites.size();
    return;
  }
  std::optional<Cut>& cut = cuts_[node];
  if (!cut) cut = Cut::through(sites, axis);
  const std::size_t below = cut->partition(sites);
  deal(sites.first(below), axis, 2 * node);
  deal(sites.subspan(below), axis, 2 * node + 1);
}

std::span<Site> Piles::take(std::size_t pile, std::span<Site> buffer) {
  auto& [file, sites] = piles_[pile];
  buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), sites));
  sites -= buffer.size();
  file.read(sites * sizeof(Site), buffer);
  file.shorten(sites * sizeof(Site));
  return buffer;
}

}  // namespace kvoronoi::tiled
