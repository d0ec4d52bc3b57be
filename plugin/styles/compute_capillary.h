// SPDX-License-Identifier: GPL-2.0-only
// compute capillary: the totals and the ledger.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_H
#define CAPILLARY_COMPUTE_CAPILLARY_H

#include "styles/liquid_compute.h"

#include "update.h"

namespace LAMMPS_NS
{

class ComputeCapillary : public Capillary::LiquidCompute
{
public:
  ComputeCapillary(LAMMPS *lmp, int narg, char **arg) : LiquidCompute(lmp, narg, arg)
  {
    if (igroup != 0)
      arguments.fail(fmt::format("the ledger is kept for group all, not {}; for a part, reduce "
                                 "compute capillary/atom over it",
                                 arg[1]));
    while (!arguments.at_end())
      names.push_back(arguments.choice("name", names_of(CAPILLARY_TOTALS)));
    if (names.empty())
      names = {"bridges", "volume",   "area",   "film",     "evaporated",
               "removed", "supplied", "formed", "ruptured", "dried"};
    reset_table(1);
    vector_flag = 1;
    size_vector = static_cast<int>(names.size());
    extvector = 0;
    vector = cells.data();
  }

  void compute_vector() override
  {
    invoked_vector = update->ntimestep;
    const Capillary::Engine &engine = measurable_engine(false);
    engine.check(capillary_system_totals(engine, Capillary::WordList(names), vector));
  }
};

} // namespace LAMMPS_NS

#endif
