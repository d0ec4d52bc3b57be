// SPDX-License-Identifier: GPL-2.0-only
// Messages to ranks that need not be neighbours. For rare events only: every rank takes part.
#ifndef CAPILLARY_ROUTE_H
#define CAPILLARY_ROUTE_H

#include <mpi.h>

#include <numeric>
#include <vector>

namespace LAMMPS_NS::Capillary
{

// Sends each item to the rank that `destination(item)` names, and returns those that arrive here.
template <typename Item, typename Destination>
std::vector<Item> route(MPI_Comm world, const std::vector<Item> &items, Destination destination)
{
  int ranks = 1;
  MPI_Comm_size(world, &ranks);
  if (ranks == 1) return items;

  constexpr int SIZE = sizeof(Item);
  std::vector<int> out_bytes(ranks), out_start(ranks), in_bytes(ranks), in_start(ranks);
  for (const Item &item : items) out_bytes[destination(item)] += SIZE;
  MPI_Alltoall(out_bytes.data(), 1, MPI_INT, in_bytes.data(), 1, MPI_INT, world);
  std::partial_sum(out_bytes.begin(), out_bytes.end() - 1, out_start.begin() + 1);
  std::partial_sum(in_bytes.begin(), in_bytes.end() - 1, in_start.begin() + 1);

  std::vector<Item> outgoing(items.size()), incoming((in_start.back() + in_bytes.back()) / SIZE);
  std::vector<int> placed(ranks);
  for (const Item &item : items) {
    const int rank = destination(item);
    outgoing[out_start[rank] / SIZE + placed[rank]++] = item;
  }
  MPI_Alltoallv(outgoing.data(), out_bytes.data(), out_start.data(), MPI_BYTE, incoming.data(),
                in_bytes.data(), in_start.data(), MPI_BYTE, world);
  return incoming;
}

} // namespace LAMMPS_NS::Capillary

#endif
