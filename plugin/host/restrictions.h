// SPDX-License-Identifier: GPL-2.0-only
// What the pair style needs of LAMMPS, and what it cannot work with.
#ifndef CAPILLARY_HOST_RESTRICTIONS_H
#define CAPILLARY_HOST_RESTRICTIONS_H

#include "compat/internals.h"

#include "atom.h"
#include "error.h"
#include "neighbor.h"
#include "update.h"

namespace LAMMPS_NS::Capillary
{

inline void check_restrictions(LAMMPS *lmp)
{
  const auto refuse = [lmp](bool condition, const char *text) {
    if (condition) lmp->error->all(FLERR, "Pair style capillary {}", text);
  };
  refuse(!lmp->atom->radius_flag, "needs per-atom radii; use atom_style sphere");
  refuse(!lmp->atom->tag_enable, "needs atom IDs; leave out atom_modify id no");
  refuse(lmp->kokkos != nullptr, "does not run with the KOKKOS package; leave out -k on");
  refuse(lmp->update->whichflag == 1 && utils::strmatch(lmp->update->integrate_style, "^respa"),
         "does not support run_style respa, whose inner steps would each evaporate; use run_style "
         "verlet");
  refuse(lmp->neighbor->style == Neighbor::MULTI && lmp->neighbor->interval_collection_flag,
         "does not support neigh_modify collection/interval, whose lists stop at contact and would "
         "lose bridges; give the sizes their own types, and use collection/type");
  refuse(reduces_ghosts(lmp),
         "does not support comm_modify reduce/multi, which drops ghosts that bridges need; leave "
         "that keyword out");
}

} // namespace LAMMPS_NS::Capillary

#endif
