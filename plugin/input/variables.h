// SPDX-License-Identifier: GPL-2.0-only
// Evaluates LAMMPS's variables for the engine and for regions, in the middle of a step's forces.
#ifndef CAPILLARY_INPUT_VARIABLES_H
#define CAPILLARY_INPUT_VARIABLES_H

#include "host/engine.h"

#include <array>
#include <functional>

namespace LAMMPS_NS
{
class Compute;
}

namespace LAMMPS_NS::Capillary
{

// How the particles were last given their films.
struct Supply {
  std::string keywords, formula;
};

class Variables : protected Pointers
{
public:
  explicit Variables(LAMMPS *lmp) : Pointers(lmp) {}

  // Variables may be defined after the pair style, so they are looked up when a run starts.
  void look_up(const Engine &engine);
  bool any() const { return !inputs.empty(); }

  // LAMMPS fills dynamic groups, and counts degrees of freedom, only after a set-up's forces.
  void catch_up_with_set_up();

  // While the forces are being added the virial is incomplete, so variables see the last whole one.
  void remember_virial();

  // Both on all ranks.
  void evaluate(const std::function<void()> &evaluation);
  void give_needed(const Engine &engine);

  // A particle gets its film once, which users miss when they change the amount later.
  void warn_of_changed_supply(Engine &engine, const std::string &keywords, Supply &last);

private:
  struct Input {
    int variable;
    bool is_per_atom;
  };
  std::vector<Input> inputs;
  std::vector<double> values;
  std::array<double, 6> last_virial{};
};

// LAMMPS would else take a compute's value from the middle of the step for that of its end.
void forget_value(Compute &compute);

} // namespace LAMMPS_NS::Capillary

#endif
