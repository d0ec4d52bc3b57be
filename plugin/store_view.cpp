// SPDX-License-Identifier: GPL-2.0-only
#include "store_view.h"

#include "error.h"
#include "update.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{

StoreView::StoreView(LAMMPS *lmp, int narg, char **arg)
    : Compute(lmp, narg, arg),
      arguments(lmp, fmt::format("Compute {}", arg[2]), Words(arg + 3, arg + narg))
{
}

void StoreView::init()
{
  if (update->whichflag && !FixCapillaryStore::find(lmp))
    error->all(FLERR, "Compute {} needs pair_style capillary", style);
}

FixCapillaryStore &StoreView::linked_store() const
{
  FixCapillaryStore *fix = FixCapillaryStore::find(lmp);
  if (!fix || !fix->pair) error->all(FLERR, "Compute {} needs pair_style capillary", style);
  if (!fix->prepare_to_measure())
    error->all(FLERR,
               "Compute {}: atoms or settings have changed since the bridges were last set "
               "up; put run 0 before this command",
               style);
  return *fix;
}

int StoreView::read_field(const Words &names)
{
  const auto name = std::find(names.begin(), names.end(), arguments.choice("field", names));
  return static_cast<int>(name - names.begin());
}

// There is always a row, because LAMMPS takes a null pointer for a compute without data.
void Table::reset(size_t row_count, size_t column_count)
{
  rows.resize(std::max<size_t>(row_count, 1));
  cells.assign(rows.size() * column_count, 0.0);
  for (size_t row = 0; row < rows.size(); row++) rows[row] = &cells[row * column_count];
}

} // namespace LAMMPS_NS::Capillary
