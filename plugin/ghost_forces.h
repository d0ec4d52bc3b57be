// SPDX-License-Identifier: GPL-2.0-only
// A bridge is computed on one rank even with newton off, where LAMMPS neither clears what lands on
// ghosts nor sends it home. These do both, and nothing with newton on. `virial` may be nullptr.
#ifndef CAPILLARY_GHOST_FORCES_H
#define CAPILLARY_GHOST_FORCES_H

#include "halo.h"

namespace LAMMPS_NS::Capillary
{

void clear_ghost_forces(LAMMPS *lmp, bool with_torques, double **virial);
void return_ghost_forces(LAMMPS *lmp, Halo &halo, bool with_torques, double **virial);

} // namespace LAMMPS_NS::Capillary

#endif
