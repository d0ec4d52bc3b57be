// SPDX-License-Identifier: GPL-2.0-only
// Finds pairs that are near each other, several times as fast as a second neighbour list of
// LAMMPS's would, because atoms are sorted into whole rows of cells. It knows no exclusions and has
// one size of cell, so wherever those matter the style asks LAMMPS for a list instead.
#ifndef CAPILLARY_CELL_SEARCH_H
#define CAPILLARY_CELL_SEARCH_H

#include "bridge_group.h"

namespace LAMMPS_NS::Capillary
{

class CellSearch
{
public:
  struct Found {
    const int *atoms;
    int count;
  };

  // No later search may go beyond `longest_range`.
  void sort(const Vector *x, int atoms, double longest_range);

  // The atoms after `i`, and so all ghosts, within `range` of it. Valid until the next search.
  Found later_neighbors(int i, const Vector &position, double range);

  double memory_usage() const;

private:
  struct Entry {
    Vector x;
    int atom;
  };

  Vector corner{};
  double inverse_size = 0;
  std::array<size_t, 3> cells{}; // with an empty layer all round, so that no search leaves the grid
  std::vector<int> cell_start;
  std::vector<Entry> entries; // by cell, x running fastest
  std::vector<int> found;

  void fit_grid(const Vector *x, int atoms, double size);
  size_t cell_of(const Vector &position) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
