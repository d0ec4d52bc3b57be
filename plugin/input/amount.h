// SPDX-License-Identifier: GPL-2.0-only
// An argument of a fix or a command that is a number, or v_name.
#ifndef CAPILLARY_INPUT_AMOUNT_H
#define CAPILLARY_INPUT_AMOUNT_H

#include "input/arguments.h"

#include "atom.h"
#include "input.h"
#include "variable.h"

namespace LAMMPS_NS::Capillary
{

class Amount
{
public:
  static constexpr double LARGEST = 1e100;

  Amount(LAMMPS *lmp, Arguments &arguments, std::string what, double lowest)
      : lmp(lmp), what(std::move(what)), name(arguments.variable_name())
  {
    if (name.empty())
      number = arguments.number(this->what + ", unless it is v_name,", lowest, LARGEST);
  }

  bool is_variable() const { return !name.empty(); }

  void look_up(const Arguments &arguments, bool may_be_per_atom)
  {
    if (!is_variable()) return;
    Variable *variables = lmp->input->variable;
    index = variables->find(name.c_str());
    if (index < 0)
      arguments.fail(fmt::format("variable {} for {} does not exist; define it first", name, what));
    if (!variables->equalstyle(index) && !(may_be_per_atom && variables->atomstyle(index)))
      arguments.fail(fmt::format("variable {} for {} must be {}", name, what,
                                 may_be_per_atom ? "equal-style or atom-style" : "equal-style"));
  }

  // Both on all ranks, after look_up.
  double value() const
  {
    return is_variable() ? lmp->input->variable->compute_equal(index) : number;
  }

  std::vector<double> value_of_each(int group) const
  {
    const bool is_per_atom = is_variable() && lmp->input->variable->atomstyle(index);
    std::vector<double> values(lmp->atom->nlocal + 1, is_per_atom ? 0 : value());
    if (is_per_atom) lmp->input->variable->compute_atom(index, group, values.data(), 1, 0);
    return values;
  }

private:
  LAMMPS *lmp;
  std::string what, name;
  double number = 0;
  int index = -1;
};

} // namespace LAMMPS_NS::Capillary

#endif
