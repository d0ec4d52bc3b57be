// SPDX-License-Identifier: GPL-2.0-only
// A keyword's value: a number, an equal-style variable, or an atom-style one.
#ifndef CAPILLARY_QUANTITY_H
#define CAPILLARY_QUANTITY_H

#include "lammps.h"

#include <cfloat>
#include <string>
#include <vector>

namespace LAMMPS_NS::Capillary
{

struct Quantity {
  std::string keyword;  // empty if it was not given
  std::string variable; // empty for a number
  double value = 0;
  double largest = DBL_MAX;
  bool may_be_per_atom = true;

  bool is_given() const { return !keyword.empty(); }
  std::string allowed() const;

  // Variables may be defined after the pair style, so they are looked up when a run starts.
  void look_up(LAMMPS *lmp);
  bool is_per_atom() const { return per_atom; }

  // On all ranks. Sets `value`, or the first nlocal of `values` if the variable is atom-style.
  void evaluate(LAMMPS *lmp, std::vector<double> &values);

private:
  int index = -1;
  bool per_atom = false;

  void check(LAMMPS *lmp, const double *values, int count) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
