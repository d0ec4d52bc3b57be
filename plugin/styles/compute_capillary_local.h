// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/local: a row for each bridge.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_LOCAL_H
#define CAPILLARY_COMPUTE_CAPILLARY_LOCAL_H

#include "styles/liquid_compute.h"

#include "update.h"

#include <algorithm>

namespace LAMMPS_NS
{

class ComputeCapillaryLocal : public Capillary::LiquidCompute
{
public:
  ComputeCapillaryLocal(LAMMPS *lmp, int narg, char **arg) : LiquidCompute(lmp, narg, arg)
  {
    do {
      if (!names.empty() && arguments.skip_if("walls"))
        without_walls = arguments.choice("walls", {"yes", "no"}) == "no";
      else
        names.push_back(arguments.choice("field", names_of(CAPILLARY_BRIDGE_VALUES)));
    } while (!arguments.at_end());
    local_flag = 1;
    size_local_cols = columns();
  }

  void compute_local() override
  {
    invoked_local = update->ntimestep;
    const Capillary::Engine &engine = measurable_engine(true);
    const Capillary::WordList list(names);
    const capillary_bridge_query query = {sizeof query, list, groupbit, without_walls};
    const double *values = nullptr;
    size_t count = 0;
    engine.check(capillary_system_bridge_values(engine, &query, &values, &count));
    reset_table(count);
    std::copy_n(values, count * names.size(), cells.data());
    scale_forces({"force", "fx", "fy", "fz"});
    size_local_rows = static_cast<int>(count);
    vector_local = cells.data();
    array_local = rows.data();
  }

private:
  bool without_walls = false;
};

} // namespace LAMMPS_NS

#endif
