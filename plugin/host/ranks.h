// SPDX-License-Identifier: GPL-2.0-only
// The engine's calls to other ranks, in MPI.
#ifndef CAPILLARY_HOST_RANKS_H
#define CAPILLARY_HOST_RANKS_H

#include "capillary_system.h"

#include <mpi.h>

#include <vector>

namespace LAMMPS_NS::Capillary
{

void reduce(MPI_Comm world, capillary_reduction how, void *values, int count) noexcept;
void route(MPI_Comm world, const capillary_post &post) noexcept;
bool on_any_rank(MPI_Comm world, bool here);

// Sends each rank its items, and returns those that arrive here.
template <typename Item>
std::vector<Item> exchange(MPI_Comm world, const std::vector<std::vector<Item>> &for_rank)
{
  std::vector<Item> sent, arrived;
  std::vector<int> counts;
  for (const std::vector<Item> &items : for_rank) {
    sent.insert(sent.end(), items.begin(), items.end());
    counts.push_back(static_cast<int>(items.size()));
  }
  if (for_rank.size() == 1) return sent;
  const auto make_room = [](void *data, size_t count) -> void * {
    auto &items = *static_cast<std::vector<Item> *>(data);
    items.reserve(count + 1); // so that even no items have an address
    items.resize(count);
    return items.data();
  };
  route(world, {sent.data(), sizeof(Item), counts.data(), make_room, &arrived});
  return arrived;
}

} // namespace LAMMPS_NS::Capillary

#endif
