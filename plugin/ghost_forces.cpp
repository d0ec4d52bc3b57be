// SPDX-License-Identifier: GPL-2.0-only
#include "ghost_forces.h"

#include "atom.h"
#include "force.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{
namespace
{

template <int WIDTH> void clear_ghosts(const Atom *atom, double **array)
{
  if (array && atom->nghost > 0)
    std::fill_n(array[atom->nlocal], size_t{WIDTH} * atom->nghost, 0.0);
}

template <int WIDTH> void add_to_owners(Halo &halo, double **array)
{
  double *values = array ? array[0] : nullptr; // contiguous
  halo.to_owners<WIDTH>(
      [values](size_t i, double *out) { std::copy_n(values + WIDTH * i, WIDTH, out); },
      [values](size_t i, const double *in) {
        for (int c = 0; c < WIDTH; c++) values[WIDTH * i + c] += in[c];
      });
}

} // namespace

void clear_ghost_forces(LAMMPS *lmp, bool with_torques, double **virial)
{
  if (!lmp->force->newton_pair) clear_ghosts<6>(lmp->atom, virial);
  if (lmp->force->newton) return; // `newton off on` is enough for LAMMPS to handle the forces
  clear_ghosts<3>(lmp->atom, lmp->atom->f);
  if (with_torques) clear_ghosts<3>(lmp->atom, lmp->atom->torque);
}

void return_ghost_forces(LAMMPS *lmp, Halo &halo, bool with_torques, double **virial)
{
  if (virial && !lmp->force->newton_pair) {
    add_to_owners<6>(halo, virial);
    clear_ghosts<6>(lmp->atom, virial); // or compute stress/atom might add them again
  }
  if (lmp->force->newton) return;
  add_to_owners<3>(halo, lmp->atom->f);
  if (with_torques) add_to_owners<3>(halo, lmp->atom->torque);
}

} // namespace LAMMPS_NS::Capillary
