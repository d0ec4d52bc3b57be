// SPDX-License-Identifier: GPL-2.0-only
// Answers Pair::single. LAMMPS asks about a pair on a rank of its own choosing, which need not be
// the one that stores the bridge, so bridges across a boundary are copied to the other side.
#ifndef CAPILLARY_PAIR_LOOKUP_H
#define CAPILLARY_PAIR_LOOKUP_H

#include "context.h"

namespace LAMMPS_NS::Capillary
{

class PairLookup : protected Pointers
{
public:
  PairLookup(LAMMPS *lmp, Context &context) : Pointers(lmp), context(context) {}

  void refresh(); // on all ranks, whenever the bridges have changed
  double attraction(int i, int j, double distance);

private:
  struct Entry {
    Key low, high;
    double volume;
    int rank; // that gets the copy

    bool operator<(const Entry &other) const
    {
      return std::pair(low, high) < std::pair(other.low, other.high);
    }
  };

  Context &context;
  std::vector<Entry> entries;
  bool has_own_entries = false; // they are added when the first question comes

  Entry entry_of(int i, int j, double volume) const;
  bool may_be_asked() const;
  double volume_between(int i, int j);
};

} // namespace LAMMPS_NS::Capillary

#endif
