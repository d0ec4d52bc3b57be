// SPDX-License-Identifier: GPL-2.0-only
// After reneighbouring: turns the store's records and LAMMPS's neighbour list into flat arrays of
// bridges and of candidates.
#ifndef CAPILLARY_LINKER_H
#define CAPILLARY_LINKER_H

#include "reach.h"

namespace LAMMPS_NS
{
class NeighList;
}

namespace LAMMPS_NS::Capillary
{

class Linker : protected Pointers
{
public:
  Linker(LAMMPS *lmp, Context &context, const Reach &reach)
      : Pointers(lmp), context(context), reach(reach)
  {
  }

  // On all ranks. With `starting`, new pairs are candidates as far as the start rule looks.
  // Returns the most bridges that a particle of this rank can hold before the next link.
  int link(const NeighList *list, bool starting);

  // Finds the wall anew, as it may move. Bridges that have lost their surface become detached.
  void follow_wall(BridgeGroup &group);

private:
  Context &context;
  const Reach &reach;
  std::vector<BridgeGroup *> group_of_types; // a square table from type 0
  std::vector<int> held;                     // by each particle, at most
  WallPoints old_points;

  void greet_particles(bool starting);
  void give_keys();
  void share_keys();
  void define_groups();
  void link_pairs(const NeighList *list, bool starting);
  int link_remaining_records();
};

} // namespace LAMMPS_NS::Capillary

#endif
