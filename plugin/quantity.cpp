// SPDX-License-Identifier: GPL-2.0-only
#include "quantity.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "input.h"
#include "modify.h"
#include "update.h"
#include "variable.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{

std::string Quantity::allowed() const
{
  return largest == DBL_MAX ? "a finite number >= 0"
                            : fmt::format("a number from 0 to {}", largest);
}

void Quantity::look_up(LAMMPS *lmp)
{
  if (variable.empty()) return;
  Variable *variables = lmp->input->variable;
  index = variables->find(variable.c_str());
  if (index < 0)
    lmp->error->all(FLERR,
                    "Pair style capillary: variable {} for {} does not exist; define it "
                    "before the run",
                    variable, keyword);
  per_atom = may_be_per_atom && variables->atomstyle(index);
  if (!per_atom && !variables->equalstyle(index))
    lmp->error->all(FLERR, "Pair style capillary: variable {} for {} must be {}", variable, keyword,
                    may_be_per_atom ? "equal-style or atom-style" : "equal-style");
}

void Quantity::evaluate(LAMMPS *lmp, std::vector<double> &values)
{
  if (variable.empty()) return;
  lmp->modify->clearstep_compute();
  if (per_atom) {
    values.resize(lmp->atom->nmax);
    lmp->input->variable->compute_atom(index, 0, values.data(), 1, 0);
  } else {
    value = lmp->input->variable->compute_equal(index);
  }
  lmp->modify->addstep_compute(lmp->update->ntimestep + 1);
  check(lmp, per_atom ? values.data() : &value, per_atom ? lmp->atom->nlocal : 1);
}

void Quantity::check(LAMMPS *lmp, const double *values, int count) const
{
  const auto is_allowed = [this](double v) { return v >= 0 && v <= largest; };
  const double *bad = std::find_if_not(values, values + count, is_allowed);
  const bool found = bad != values + count;
  double bad_value = found ? *bad : 0;
  std::string where;
  if (per_atom) { // one rank's fault must stop them all
    int own = found ? lmp->comm->me : -1, reporter = -1;
    MPI_Allreduce(&own, &reporter, 1, MPI_INT, MPI_MAX, lmp->world);
    if (reporter < 0) return;
    tagint id = found ? lmp->atom->tag[bad - values] : 0;
    MPI_Bcast(&bad_value, 1, MPI_DOUBLE, reporter, lmp->world);
    MPI_Bcast(&id, 1, MPI_LMP_TAGINT, reporter, lmp->world);
    where = fmt::format(" for particle {}", id);
  } else if (!found) {
    return;
  }
  lmp->error->all(FLERR,
                  "Pair style capillary: variable {} for {} is {}{} on step {}; it must be {}",
                  variable, keyword, bad_value, where, lmp->update->ntimestep, allowed());
}

} // namespace LAMMPS_NS::Capillary
