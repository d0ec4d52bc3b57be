// SPDX-License-Identifier: GPL-2.0-only
#include "pair_lookup.h"

#include "route.h"

#include "atom.h"
#include "compute.h"
#include "modify.h"

namespace LAMMPS_NS::Capillary
{

PairLookup::Entry PairLookup::entry_of(int i, int j, double volume) const
{
  const Key a = context.store().particles[i].key, b = context.store().particles[j].key;
  return {std::min(a, b), std::max(a, b), volume, 0};
}

// The copies cost a global exchange on every step, so they are made only for computes that ask.
bool PairLookup::may_be_asked() const
{
  for (const Compute *compute : modify->get_compute_list()) {
    const std::string style = compute->style;
    for (const char *asker : {"pair/local", "group/group", "stress/mop", "stress/c", "stress/sph"})
      if (style.rfind(asker, 0) == 0) return true;
  }
  return false;
}

void PairLookup::refresh()
{
  entries.clear();
  has_own_entries = false;
  if (comm->nprocs == 1 || !may_be_asked()) return;

  std::vector<double> owner(atom->nmax, comm->me);
  context.halo.copy_to_ghosts(owner);
  std::vector<Entry> copies;
  for (const BridgeGroup &group : context.store().groups)
    for (size_t k = 0; k < group.bridges.size() && !group.wall; k++) {
      const auto [i, j] = group.bridges[k];
      Entry copy = entry_of(i, j, group.volume[k]);
      copy.rank = static_cast<int>(owner[std::max(i, j)]);
      if (copy.rank != comm->me) copies.push_back(copy);
    }
  entries = route(world, copies, [](const Entry &entry) { return entry.rank; });
}

double PairLookup::volume_between(int i, int j)
{
  if (!std::exchange(has_own_entries, true)) {
    for (const BridgeGroup &group : context.store().groups)
      for (size_t k = 0; k < group.bridges.size() && !group.wall; k++)
        entries.push_back(
            entry_of(group.bridges[k].first, group.bridges[k].second, group.volume[k]));
    std::sort(entries.begin(), entries.end());
  }
  const Entry wanted = entry_of(i, j, 0);
  const auto found = std::lower_bound(entries.begin(), entries.end(), wanted);
  return found == entries.end() || wanted < *found ? 0 : found->volume;
}

double PairLookup::attraction(int i, int j, double distance)
{
  if (atom->type[i] > atom->type[j]) std::swap(i, j);
  const double volume = volume_between(i, j), gap = distance - (atom->radius[i] + atom->radius[j]);
  double pull = 0;
  for (const BridgeGroup &group : context.store().groups) {
    if (volume == 0 || group.type1 != atom->type[i] || group.type2 != atom->type[j]) continue;
    const capillary_batch batch = {
        1,     group.gamma, &gap,    &volume, atom->radius + i, atom->radius + j,
        &pull, nullptr,     nullptr, nullptr, nullptr,          nullptr};
    capillary_evaluate(group.wetting.model, &batch); // the step has evaluated it: it cannot fail
  }
  return pull;
}

} // namespace LAMMPS_NS::Capillary
