// SPDX-License-Identifier: GPL-2.0-only
#include "compute_capillary.h"

#include "block.h"

#include "error.h"
#include "update.h"

namespace LAMMPS_NS
{

using namespace Capillary;

ComputeCapillary::ComputeCapillary(LAMMPS *lmp, int narg, char **arg) : StoreView(lmp, narg, arg)
{
  if (!arguments.at_end())
    arguments.fail(fmt::format("takes no arguments; leave out '{}'", arg[3]));
  if (igroup != 0)
    arguments.fail(
        fmt::format("the ledger is kept for group all, not {}; for a part, reduce compute "
                    "capillary/atom over it",
                    arg[1]));
  vector_flag = 1;
  size_vector = SIZE;
  extvector = 0;
  vector = values;
}

void ComputeCapillary::compute_vector()
{
  invoked_vector = update->ntimestep;
  FixCapillaryStore *fix = FixCapillaryStore::find(lmp);
  if (!fix) error->all(FLERR, "Compute capillary needs pair_style capillary");
  BridgeStore &store = fix->store;
  const double area = fix->prepare_to_measure() ? total_area(lmp, store) : store.last_area;
  const Totals totals = store.totals();
  const capillary_ledger &ledger = store.ledger;
  double own[SIZE] = {totals.bridges,
                      totals.volume,
                      area,
                      totals.film,
                      ledger.evaporated.high + ledger.evaporated.low,
                      ledger.removed.high + ledger.removed.low,
                      ledger.supplied.high + ledger.supplied.low,
                      static_cast<double>(ledger.formed),
                      static_cast<double>(ledger.ruptured),
                      static_cast<double>(ledger.dried)};
  MPI_Allreduce(own, values, SIZE, MPI_DOUBLE, MPI_SUM, world);
}

} // namespace LAMMPS_NS
