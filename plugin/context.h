// SPDX-License-Identifier: GPL-2.0-only
// What the parts of the pair style share.
#ifndef CAPILLARY_CONTEXT_H
#define CAPILLARY_CONTEXT_H

#include "fix_capillary_store.h"
#include "halo.h"
#include "settings.h"

namespace LAMMPS_NS
{
class FixWallCapillary;
}

namespace LAMMPS_NS::Capillary
{

// What happened on this rank that the log should tell. Ranks compare notes when they talk anyway.
struct Notes {
  int64_t capped = 0;    // bridges formed since the last report
  int64_t too_small = 0; // pairs on the last occasion to form
  bool starved = false;
  bool above_range = false;
};

struct Context {
  Context(Comm *&comm, Pair *pair) : halo(comm, pair) {}

  Keywords keywords;
  int types = 0;
  std::vector<Coefficients> table;       // by slot()
  std::vector<FixWallCapillary *> walls; // by number, from 1; nullptr where there is no wet wall
  std::vector<bool> is_assigned; // by slot(); a hybrid style can take a pair of types away again
  FixCapillaryStore *fix = nullptr;
  Halo halo;
  Notes notes;

  BridgeStore &store() const { return fix->store; }
  FixWallCapillary *wall_of(const BridgeGroup &group) const { return walls[group.wall - 1]; }

  int slot(int a, int b) const { return (std::min(a, b) - 1) * types + std::max(a, b) - 1; }
  const Coefficients &coefficients(int a, int b) const { return table[slot(a, b)]; }

  template <typename Visit> void for_each_wet_pair(Visit visit) const
  {
    for (int a = 1; a <= types; a++)
      for (int b = a; b <= types; b++)
        if (coefficients(a, b).is_wet()) visit(a, b, coefficients(a, b));
  }

  // Whether the start rule has yet to see these two as a wet pair.
  bool is_new(const Particle &a, const Particle &b) const
  {
    return !a.seen_as || !b.seen_as || store().started_volume[slot(a.seen_as, b.seen_as)] == 0;
  }
};

} // namespace LAMMPS_NS::Capillary

#endif
