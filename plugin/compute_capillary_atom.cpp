// SPDX-License-Identifier: GPL-2.0-only
#include "compute_capillary_atom.h"

#include "pair_capillary.h"

#include "atom.h"
#include "update.h"

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

enum Field { BRIDGES, VOLUME, FILM };
using Sums = std::array<double, 2>; // of the first two

std::vector<Sums> sum_bridges(const BridgeStore &store, Halo &halo, int atoms)
{
  std::vector<Sums> sums(atoms);
  const auto add = [&sums](int i, double bridges, double volume) {
    sums[i][BRIDGES] += bridges;
    sums[i][VOLUME] += volume;
  };
  for (const BridgeGroup &group : store.groups)
    for (size_t k = 0; k < group.bridges.size(); k++) {
      add(group.bridges[k].first, 1, group.wall ? group.volume[k] : group.volume[k] / 2);
      if (!group.wall) add(group.bridges[k].second, 1, group.volume[k] / 2);
    }
  halo.to_owners<2>([&](int i, double *out) { std::copy(sums[i].begin(), sums[i].end(), out); },
                    [&](int i, const double *in) { add(i, in[BRIDGES], in[VOLUME]); });
  return sums;
}

} // namespace

ComputeCapillaryAtom::ComputeCapillaryAtom(LAMMPS *lmp, int narg, char **arg)
    : StoreView(lmp, narg, arg)
{
  do {
    fields.push_back(read_field({"bridges", "volume", "film"}));
  } while (!arguments.at_end());
  peratom_flag = 1;
  size_peratom_cols = fields.size() == 1 ? 0 : static_cast<int>(fields.size());
}

void ComputeCapillaryAtom::compute_peratom()
{
  invoked_peratom = update->ntimestep;
  FixCapillaryStore &fix = linked_store();
  const std::vector<Sums> sums =
      sum_bridges(fix.store, fix.pair->halo(), atom->nlocal + atom->nghost);
  table.reset(atom->nmax, fields.size());
  for (int i = 0; i < atom->nlocal; i++)
    for (size_t c = 0; c < fields.size() && (atom->mask[i] & groupbit); c++)
      table.array()[i][c] = fields[c] == FILM ? fix.store.film[i] : sums[i][fields[c]];
  vector_atom = table.vector();
  array_atom = table.array();
}

} // namespace LAMMPS_NS
