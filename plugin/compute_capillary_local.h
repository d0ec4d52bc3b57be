// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/local: a row for each bridge.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_LOCAL_H
#define CAPILLARY_COMPUTE_CAPILLARY_LOCAL_H

#include "store_view.h"

namespace LAMMPS_NS
{

class ComputeCapillaryLocal : public Capillary::StoreView
{
public:
  ComputeCapillaryLocal(LAMMPS *lmp, int narg, char **arg);
  void compute_local() override;
  double memory_usage() override { return table.memory_usage(); }

private:
  std::vector<int> fields;
  bool with_walls = true;
  Capillary::Table table;
  std::vector<Capillary::Vector> own_position; // of each atom's original, for ghosts too

  bool wants_any(int first_field, int last_field) const;
  void find_own_positions(FixCapillaryStore &fix);
  void add_rows(FixCapillaryStore &fix, Capillary::BridgeGroup &group);
};

} // namespace LAMMPS_NS

#endif
