// SPDX-License-Identifier: GPL-2.0-only
// After reneighbouring: turns the store's records and the pairs of neighbours into flat arrays of
// bridges and of candidates.
#ifndef CAPILLARY_LINKER_H
#define CAPILLARY_LINKER_H

#include "cell_search.h"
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

  // Whether `link` needs a neighbour list; otherwise it takes nullptr, and searches by itself.
  static bool needs_list(const LAMMPS *lmp);

  // On all ranks. With `starting`, new pairs are candidates as far as the start rule looks.
  // Returns the most bridges that a particle of this rank can hold before the next link.
  int link(const NeighList *list, bool starting);

  // Finds the wall anew, as it may move. Bridges that have lost their surface become detached.
  void follow_wall(BridgeGroup &group);

  double memory_usage() const { return cells.memory_usage(); }

private:
  // Which pairs must be watched until the next link.
  struct Limits {
    double growth, skin;
    double nearest_image2; // a squared distance within which a partner has only one image
    bool forms_at_reach, starts_at_reach;
  };

  Context &context;
  const Reach &reach;
  std::vector<BridgeGroup *> group_of_types; // a square table from type 0
  std::vector<int> held;                     // by each particle, at most
  WallPoints old_points;
  CellSearch cells;

  void greet_particles(bool starting);
  void give_keys();
  void share_keys();
  void define_groups();
  Limits find_limits(bool starting) const;
  void link_neighbors(int i, const int *neighbors, int count, const Limits &limits);
  void link_from_list(const NeighList &list, const Limits &limits);
  void link_from_cells(const Limits &limits);
  int link_remaining_records();
};

} // namespace LAMMPS_NS::Capillary

#endif
