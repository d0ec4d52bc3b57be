// SPDX-License-Identifier: GPL-2.0-only
// Sets up Grid3d for arrays in the engine's layout.
#include "host/grid.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{

DividedGrid::DividedGrid(LAMMPS *lmp, const int cells[3], double distance)
    : grid(std::make_unique<Grid3d>(lmp, lmp->world, cells[0], cells[1], cells[2]))
{
  grid->set_distance(distance);
  grid->set_stencil_atom(1, 1);
  grid->set_stencil_grid(1, 1);
  grid->setup_grid(part.owned_low[0], part.owned_high[0], part.owned_low[1], part.owned_high[1],
                   part.owned_low[2], part.owned_high[2], part.low[0], part.high[0], part.low[1],
                   part.high[1], part.low[2], part.high[2]);
  // LAMMPS has no ghost cells beyond a closed boundary, and the engine wants room for one.
  for (int axis = 0; axis < 3; axis++) {
    part.low[axis] = std::min(part.low[axis], part.owned_low[axis] - 1);
    part.high[axis] = std::max(part.high[axis], part.owned_high[axis] + 1);
  }
  grid->set_caller_grid(part.low[0], part.high[0], part.low[1], part.high[1], part.low[2],
                        part.high[2]);
}

bool DividedGrid::is_divided_as(const DividedGrid &other) const
{
  int own[3], others[3];
  grid->get_size(own[0], own[1], own[2]);
  other.grid->get_size(others[0], others[1], others[2]);
  return std::equal(own, own + 3, others) && grid->identical(other.grid.get());
}

void DividedGrid::prepare_messages()
{
  int sent_count = 0, received_count = 0;
  grid->setup_comm(sent_count, received_count);
  sent.resize(sent_count);
  received.resize(received_count);
}

void DividedGrid::copy_to_ghosts(Fix *packer)
{
  grid->forward_comm(Grid3d::FIX, packer, 0, 1, sizeof(double), sent.data(), received.data(),
                     MPI_DOUBLE);
}

void DividedGrid::add_to_owners(Fix *packer)
{
  grid->reverse_comm(Grid3d::FIX, packer, 0, 1, sizeof(double), sent.data(), received.data(),
                     MPI_DOUBLE);
}

} // namespace LAMMPS_NS::Capillary
