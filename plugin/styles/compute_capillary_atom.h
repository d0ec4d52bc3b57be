// SPDX-License-Identifier: GPL-2.0-only
// compute capillary/atom: each particle's bridges and liquid.
#ifndef CAPILLARY_COMPUTE_CAPILLARY_ATOM_H
#define CAPILLARY_COMPUTE_CAPILLARY_ATOM_H

#include "styles/liquid_compute.h"

#include "atom.h"
#include "update.h"

#include <algorithm>

namespace LAMMPS_NS
{

class ComputeCapillaryAtom : public Capillary::LiquidCompute
{
public:
  ComputeCapillaryAtom(LAMMPS *lmp, int narg, char **arg) : LiquidCompute(lmp, narg, arg)
  {
    do {
      names.push_back(arguments.choice("field", names_of(CAPILLARY_PARTICLE_VALUES)));
    } while (!arguments.at_end());
    peratom_flag = 1;
    size_peratom_cols = columns();
  }

  void compute_peratom() override
  {
    invoked_peratom = update->ntimestep;
    const Capillary::Engine &engine = measurable_engine(false);
    reset_table(atom->nmax);
    engine.check(
        capillary_system_particle_values(engine, Capillary::WordList(names), cells.data()));
    for (int i = 0; i < atom->nlocal; i++)
      if (!(atom->mask[i] & groupbit)) std::fill_n(rows[i], names.size(), 0.0);
    scale_forces({"sxx", "syy", "szz", "sxy", "sxz", "syz"});
    vector_atom = cells.data();
    array_atom = rows.data();
  }
};

} // namespace LAMMPS_NS

#endif
