// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/fragment: clusters of bridged particles.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_FRAGMENT_H
#define CAPILLARY_COMPUTE_CAPILLARY_FRAGMENT_H

#include "store_view.h"

namespace LAMMPS_NS
{

class ComputeCapillaryFragment : public Capillary::StoreView
{
public:
  ComputeCapillaryFragment(LAMMPS *lmp, int narg, char **arg);
  void compute_peratom() override;
  double compute_scalar() override;
  double memory_usage() override { return table.memory_usage(); }

private:
  double smallest_counted = 1;
  std::vector<tagint> label; // of each atom: the lowest ID in its cluster
  Capillary::Table table;

  std::vector<int> join_locally(const Capillary::BridgeStore &store) const;
  void find_labels();
};

} // namespace LAMMPS_NS

#endif
