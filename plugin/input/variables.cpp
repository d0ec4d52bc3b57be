// SPDX-License-Identifier: GPL-2.0-only
// Looks variables up, evaluates them as LAMMPS asks of its styles, and hands the engine their
// values.
#include "input/variables.h"

#include "compat/internals.h"

#include "atom.h"
#include "compute.h"
#include "error.h"
#include "fix.h"
#include "force.h"
#include "input.h"
#include "modify.h"
#include "pair.h"
#include "tokenizer.h"
#include "update.h"
#include "variable.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{
namespace
{

// An atom-style formula may well read a compute for where each particle is, so only time counts.
bool changes_in_time(const std::string &formula, bool is_per_atom)
{
  static const std::set<std::string> clocks = {"step", "time",      "elapsed", "elaplong",
                                               "ramp", "vdisplace", "swiggle", "cwiggle"};
  const auto words = Tokenizer(formula, " \n+-*/^%()[],<>=!&|").as_vector();
  return std::any_of(words.begin(), words.end(), [is_per_atom](const std::string &word) {
    return clocks.count(word) || (!is_per_atom && utils::strmatch(word, "^[cf]_"));
  });
}

} // namespace

void forget_value(Compute &compute)
{
  compute.invoked_scalar = compute.invoked_vector = compute.invoked_array = -1;
  compute.invoked_peratom = compute.invoked_local = -1;
}

void Variables::look_up(const Engine &engine)
{
  inputs.clear();
  for (capillary_input wanted{}; capillary_system_input(engine, inputs.size(), &wanted);) {
    const int index = input->variable->find(wanted.variable);
    if (index < 0)
      error->all(
          FLERR,
          "Pair style capillary: variable {} for {} does not exist; define it before the run",
          wanted.variable, wanted.keyword);
    const bool is_per_atom = wanted.may_be_per_particle && input->variable->atomstyle(index);
    if (!is_per_atom && !input->variable->equalstyle(index))
      error->all(FLERR, "Pair style capillary: variable {} for {} must be {}", wanted.variable,
                 wanted.keyword,
                 wanted.may_be_per_particle ? "equal-style or atom-style" : "equal-style");
    inputs.push_back({index, is_per_atom});
  }
}

void Variables::catch_up_with_set_up()
{
  for (Fix *fix : modify->get_fix_by_style("^GROUP$")) fix->setup(0);
  for (Compute *compute : modify->get_compute_list())
    if (compute->tempflag) compute->setup();
}

void Variables::remember_virial()
{
  std::copy_n(force->pair->virial, last_virial.size(), last_virial.begin());
}

void Variables::evaluate(const std::function<void()> &evaluation)
{
  std::swap_ranges(last_virial.begin(), last_virial.end(), force->pair->virial);
  modify->clearstep_compute();
  evaluation();
  modify->addstep_compute(update->ntimestep + 1);
  std::swap_ranges(last_virial.begin(), last_virial.end(), force->pair->virial);
  for (Compute *compute : modify->get_compute_list()) forget_value(*compute);
}

void Variables::give_needed(const Engine &engine)
{
  for (size_t k = 0; k < inputs.size(); k++) {
    capillary_input wanted{};
    if (!capillary_system_input(engine, k, &wanted) || !wanted.is_needed) continue;
    const Input own = inputs[k];
    values.resize(own.is_per_atom ? atom->nlocal + 1 : 1);
    evaluate([&] {
      if (own.is_per_atom)
        input->variable->compute_atom(own.variable, 0, values.data(), 1, 0);
      else
        values[0] = input->variable->compute_equal(own.variable);
    });
    engine.check(capillary_system_give(engine, k, values.data(), own.is_per_atom));
  }
}

void Variables::warn_of_changed_supply(Engine &engine, const std::string &keywords, Supply &last)
{
  if (keywords.empty()) return;
  Supply now = {keywords, ""};
  bool changes = !last.keywords.empty() && last.keywords != keywords;
  for (size_t k = 0; k < inputs.size(); k++) {
    capillary_input wanted{};
    if (!capillary_system_input(engine, k, &wanted) || !wanted.is_read_once) continue;
    now.formula += definition_of(lmp, wanted.variable);
    changes |= changes_in_time(now.formula, inputs[k].is_per_atom);
  }
  if (changes || (!last.formula.empty() && last.formula != now.formula))
    engine.warn_once("A particle gets its film or content only once. A new value, or a variable "
                     "that changes, adds no liquid to the particles that have theirs, and applies "
                     "to new ones alone");
  last = now;
}

} // namespace LAMMPS_NS::Capillary
