// SPDX-License-Identifier: GPL-2.0-only
// What the computes have in common: each is a view of the store, and changes nothing in it.
#ifndef CAPILLARY_STORE_VIEW_H
#define CAPILLARY_STORE_VIEW_H

#include "arguments.h"
#include "fix_capillary_store.h"

#include "compute.h"

namespace LAMMPS_NS::Capillary
{

class StoreView : public Compute
{
public:
  StoreView(LAMMPS *lmp, int narg, char **arg);
  void init() override;

protected:
  Arguments arguments; // after the style

  // On all ranks. Stops unless the bridges belong to the atoms as they are now.
  FixCapillaryStore &linked_store() const;

  // The next argument, as an index into `names`.
  int read_field(const Words &names);
};

// The rows of a compute's output, in the forms that LAMMPS reads.
class Table
{
public:
  void reset(size_t row_count, size_t column_count);
  double *vector() { return cells.data(); }
  double **array() { return rows.data(); }
  double memory_usage() const { return static_cast<double>(8 * (cells.size() + rows.size())); }

private:
  std::vector<double> cells;
  std::vector<double *> rows;
};

} // namespace LAMMPS_NS::Capillary

#endif
