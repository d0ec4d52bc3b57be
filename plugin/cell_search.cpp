// SPDX-License-Identifier: GPL-2.0-only
#include "cell_search.h"

#include <algorithm>
#include <numeric>

namespace LAMMPS_NS::Capillary
{

void CellSearch::fit_grid(const Vector *x, int atoms, double size)
{
  corner = x[0];
  Vector far = x[0];
  for (int i = 1; i < atoms; i++)
    for (int axis = 0; axis < 3; axis++) {
      corner[axis] = std::min(corner[axis], x[i][axis]);
      far[axis] = std::max(far[axis], x[i][axis]);
    }
  const auto cells_along = [&](int axis) { return (far[axis] - corner[axis]) * inverse_size + 3; };

  // A few particles in a vast box get larger cells, not a vast grid.
  inverse_size = (1 - 1e-9) / size;
  while (cells_along(0) * cells_along(1) * cells_along(2) > 64.0 * atoms + 4096) inverse_size /= 2;
  for (int axis = 0; axis < 3; axis++) cells[axis] = static_cast<size_t>(cells_along(axis));
}

size_t CellSearch::cell_of(const Vector &position) const
{
  size_t cell = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const auto inner = static_cast<int>((position[axis] - corner[axis]) * inverse_size);
    cell = cell * cells[axis] + 1 + std::min<size_t>(inner, cells[axis] - 3);
  }
  return cell;
}

void CellSearch::sort(const Vector *x, int atoms, double longest_range)
{
  if (atoms == 0) return;
  fit_grid(x, atoms, longest_range);
  cell_start.assign(cells[0] * cells[1] * cells[2] + 1, 0);
  for (int i = 0; i < atoms; i++) cell_start[cell_of(x[i])]++;
  std::partial_sum(cell_start.begin(), cell_start.end(), cell_start.begin());
  entries.resize(atoms);
  for (int i = atoms - 1; i >= 0; i--) entries[--cell_start[cell_of(x[i])]] = {x[i], i};
  found.resize(atoms);
}

CellSearch::Found CellSearch::later_neighbors(int i, const Vector &position, double range)
{
  const size_t row = cells[0], layer = row * cells[1], centre = cell_of(position);
  const auto [x, y, z] = position;
  int *next = found.data();
  for (const size_t in_layer : {centre - layer, centre, centre + layer})
    for (const size_t in_row : {in_layer - row, in_layer, in_layer + row}) {
      const Entry *entry = entries.data() + cell_start[in_row - 1];
      for (const Entry *end = entries.data() + cell_start[in_row + 2]; entry < end; entry++) {
        const double dx = entry->x[0] - x, dy = entry->x[1] - y, dz = entry->x[2] - z;
        *next = entry->atom; // kept only if the pointer moves on: a branch would often be mistaken
        next += (dx * dx + dy * dy + dz * dz <= range * range) & (entry->atom > i);
      }
    }
  return {found.data(), static_cast<int>(next - found.data())};
}

double CellSearch::memory_usage() const
{
  return static_cast<double>(entries.capacity() * sizeof(Entry) +
                             (cell_start.capacity() + found.capacity()) * sizeof(int));
}

} // namespace LAMMPS_NS::Capillary
