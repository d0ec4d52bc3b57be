// SPDX-License-Identifier: GPL-2.0-only
#include "compute_capillary_fragment.h"

#include "pair_capillary.h"
#include "route.h"

#include "atom.h"
#include "update.h"

#include <unordered_map>

namespace LAMMPS_NS
{

using namespace Capillary;

ComputeCapillaryFragment::ComputeCapillaryFragment(LAMMPS *lmp, int narg, char **arg)
    : StoreView(lmp, narg, arg)
{
  while (!arguments.at_end()) {
    smallest_counted = arguments.positive(arguments.choice("keyword", {"min"}));
    if (smallest_counted != std::floor(smallest_counted))
      arguments.fail(fmt::format("min is {}; it must be a whole number >= 1", smallest_counted));
  }
  peratom_flag = scalar_flag = 1;
  size_peratom_cols = 0;
  extscalar = 0;
}

// Union-find over this rank's atoms and ghosts. Returns each one's root, the lowest index.
std::vector<int> ComputeCapillaryFragment::join_locally(const BridgeStore &store) const
{
  std::vector<int> parent(atom->nlocal + atom->nghost);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](int i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (const BridgeGroup &group : store.groups) {
    if (group.wall) continue;
    for (const auto &[i, j] : group.bridges) {
      if (!(atom->mask[i] & atom->mask[j] & groupbit)) continue;
      const int a = root(i), b = root(j);
      parent[std::max(a, b)] = std::min(a, b);
    }
  }
  for (int &above : parent) above = parent[above]; // in rising order, so one hop is enough
  return parent;
}

// Labels live on the roots, so a round costs only as much as there are ghosts. It takes about as
// many rounds as a cluster crosses boundaries one after another.
void ComputeCapillaryFragment::find_labels()
{
  FixCapillaryStore &fix = linked_store();
  const std::vector<int> root = join_locally(fix.store);
  label.assign(atom->tag, atom->tag + root.size());
  for (size_t i = 0; i < root.size(); i++) label[root[i]] = std::min(label[root[i]], label[i]);

  for (int changed_anywhere = 1; changed_anywhere;) {
    int changed = 0;
    const auto send = [&](int i, double *out) { *out = ubuf(label[root[i]]).d; };
    const auto receive = [&](int i, const double *in) {
      const auto offered = static_cast<tagint>(ubuf(*in).i);
      changed |= offered < label[root[i]];
      label[root[i]] = std::min(label[root[i]], offered);
    };
    fix.pair->halo().to_owners<1>(send, receive);
    fix.pair->halo().to_ghosts<1>(send, receive);
    MPI_Allreduce(&changed, &changed_anywhere, 1, MPI_INT, MPI_MAX, world);
  }
  for (int i = 0; i < atom->nlocal; i++) label[i] = atom->mask[i] & groupbit ? label[root[i]] : 0;
}

void ComputeCapillaryFragment::compute_peratom()
{
  invoked_peratom = update->ntimestep;
  find_labels();
  table.reset(atom->nmax, 1);
  vector_atom = table.vector();
  for (int i = 0; i < atom->nlocal; i++) vector_atom[i] = static_cast<double>(label[i]);
}

double ComputeCapillaryFragment::compute_scalar()
{
  invoked_scalar = update->ntimestep;
  find_labels();
  struct Piece {
    tagint label;
    bigint size;
  };
  std::unordered_map<tagint, bigint> sizes;
  for (int i = 0; i < atom->nlocal; i++)
    if (label[i]) sizes[label[i]]++;
  std::vector<Piece> pieces;
  pieces.reserve(sizes.size());
  for (const auto &[id, size] : sizes) pieces.push_back({id, size});

  sizes.clear();
  const auto counting_rank = [this](const Piece &piece) {
    return static_cast<int>(piece.label % comm->nprocs);
  };
  for (const Piece &piece : route(world, pieces, counting_rank)) sizes[piece.label] += piece.size;
  double own = 0;
  for (const auto &cluster : sizes) own += static_cast<double>(cluster.second) >= smallest_counted;
  MPI_Allreduce(&own, &scalar, 1, MPI_DOUBLE, MPI_SUM, world);
  return scalar;
}

} // namespace LAMMPS_NS
