// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/atom: each particle's bridges and liquid.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_ATOM_H
#define CAPILLARY_COMPUTE_CAPILLARY_ATOM_H

#include "store_view.h"

namespace LAMMPS_NS
{

class ComputeCapillaryAtom : public Capillary::StoreView
{
public:
  ComputeCapillaryAtom(LAMMPS *lmp, int narg, char **arg);
  void compute_peratom() override;
  double memory_usage() override { return table.memory_usage(); }

private:
  std::vector<int> fields;
  Capillary::Table table;
};

} // namespace LAMMPS_NS

#endif
