// SPDX-License-Identifier: GPL-2.0-only
// compute capillary: the totals and the ledger.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_H
#define CAPILLARY_COMPUTE_CAPILLARY_H

#include "store_view.h"

namespace LAMMPS_NS
{

class ComputeCapillary : public Capillary::StoreView
{
public:
  ComputeCapillary(LAMMPS *lmp, int narg, char **arg);
  void compute_vector() override;

private:
  static constexpr int SIZE = 10;
  double values[SIZE] = {};
};

} // namespace LAMMPS_NS

#endif
