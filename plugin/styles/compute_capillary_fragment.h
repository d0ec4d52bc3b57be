// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/fragment: clusters of bridged particles.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_FRAGMENT_H
#define CAPILLARY_COMPUTE_CAPILLARY_FRAGMENT_H

#include "styles/liquid_compute.h"

#include "atom.h"
#include "update.h"

#include <cfloat>

namespace LAMMPS_NS
{

class ComputeCapillaryFragment : public Capillary::LiquidCompute
{
public:
  ComputeCapillaryFragment(LAMMPS *lmp, int narg, char **arg) : LiquidCompute(lmp, narg, arg)
  {
    while (!arguments.at_end()) {
      smallest = arguments.number(arguments.choice("keyword", {"min"}), 1, DBL_MAX);
      if (smallest != std::floor(smallest))
        arguments.fail(fmt::format("min is {}; it must be a whole number >= 1", smallest));
    }
    peratom_flag = scalar_flag = 1;
    size_peratom_cols = 0;
    extscalar = 0;
  }

  void compute_peratom() override
  {
    invoked_peratom = update->ntimestep;
    find_clusters(nullptr);
  }

  double compute_scalar() override
  {
    invoked_scalar = update->ntimestep;
    find_clusters(&scalar);
    return scalar;
  }

private:
  double smallest = 1;

  void find_clusters(double *count)
  {
    const Capillary::Engine &engine = measurable_engine(true);
    reset_table(atom->nmax);
    vector_atom = cells.data();
    engine.check(capillary_system_clusters(engine, groupbit, vector_atom, smallest, count));
  }
};

} // namespace LAMMPS_NS

#endif
