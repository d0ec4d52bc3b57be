// SPDX-License-Identifier: GPL-2.0-only
// Finds the engine for a compute, and keeps its rows in the form that LAMMPS reads.
#include "styles/liquid_compute.h"

#include "styles/fix_capillary_store.h"
#include "styles/pair_capillary.h"

#include "error.h"
#include "update.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{

LiquidCompute::LiquidCompute(LAMMPS *lmp, int narg, char **arg)
    : Compute(lmp, narg, arg),
      arguments(lmp, fmt::format("Compute {}", arg[2]), Words(arg + 3, arg + narg))
{
}

void LiquidCompute::init()
{
  if (update->whichflag && !FixCapillaryStore::find(lmp))
    error->all(FLERR, "Compute {} needs pair_style capillary", style);
}

Words LiquidCompute::names_of(capillary_output kind)
{
  Words all;
  for (char name[CAPILLARY_NAME_SIZE]; capillary_output_name(kind, all.size(), name);)
    all.emplace_back(name);
  return all;
}

// There is always a row, because LAMMPS takes a null pointer for a compute without data.
void LiquidCompute::reset_table(size_t row_count)
{
  const size_t width = std::max<size_t>(names.size(), 1);
  rows.resize(std::max<size_t>(row_count, 1));
  cells.assign(rows.size() * width, 0.0);
  for (size_t row = 0; row < rows.size(); row++) rows[row] = &cells[row * width];
}

void LiquidCompute::scale_forces(const Words &forces)
{
  for (size_t c = 0; c < names.size(); c++) {
    if (std::find(forces.begin(), forces.end(), names[c]) == forces.end()) continue;
    const std::optional<double> scale = PairCapillary::find(lmp)->hybrid().scale();
    if (!scale)
      arguments.fail("there is no one force while hybrid/scaled scales capillary by an "
                     "atom-style variable; use a number or an equal-style one");
    for (double *row : rows) row[c] *= *scale;
  }
}

const Engine &LiquidCompute::measurable_engine(bool must_be_linked) const
{
  FixCapillaryStore *store = FixCapillaryStore::find(lmp);
  if (!store) error->all(FLERR, "Compute {} needs pair_style capillary, and then run 0", style);
  if (!store->prepare_to_measure() && must_be_linked)
    error->all(FLERR,
               "Compute {} needs pair_style capillary with its bridges set up, but atoms or "
               "settings have changed; put run 0 before this command",
               style);
  return store->engine;
}

} // namespace LAMMPS_NS::Capillary
