// SPDX-License-Identifier: GPL-2.0-only
// What the computes have in common: each asks the engine for values by name.
#ifndef CAPILLARY_LIQUID_COMPUTE_H
#define CAPILLARY_LIQUID_COMPUTE_H

#include "host/engine.h"
#include "input/arguments.h"

#include "compute.h"

namespace LAMMPS_NS::Capillary
{

class LiquidCompute : public Compute
{
public:
  LiquidCompute(LAMMPS *lmp, int narg, char **arg);
  void init() override;
  const Words &fields() const { return names; }
  double memory_usage() override { return 8.0 * static_cast<double>(cells.size() + rows.size()); }

protected:
  Arguments arguments; // after the style
  Words names;
  std::vector<double> cells;
  std::vector<double *> rows;

  static Words names_of(capillary_output kind);

  // LAMMPS takes one value a row as a vector, and says so by 0 columns.
  int columns() const { return names.size() == 1 ? 0 : static_cast<int>(names.size()); }

  // Makes the cells zeros, with room for so many rows.
  void reset_table(size_t row_count);

  // So that under hybrid/scaled these columns have the force that the particles feel.
  void scale_forces(const Words &forces);

  // On all ranks. With `must_be_linked` it stops unless the bridges belong to the atoms as they
  // are.
  const Engine &measurable_engine(bool must_be_linked) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
