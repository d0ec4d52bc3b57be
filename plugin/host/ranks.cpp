// SPDX-License-Identifier: GPL-2.0-only
// Reductions, and messages from every rank to every other.
#include "host/ranks.h"

#include <cstring>
#include <numeric>

namespace LAMMPS_NS::Capillary
{

void reduce(MPI_Comm world, capillary_reduction how, void *values, int count) noexcept
{
  MPI_Allreduce(MPI_IN_PLACE, values, count,
                how == CAPILLARY_MAX_INT64 ? MPI_LONG_LONG : MPI_DOUBLE,
                how == CAPILLARY_SUM ? MPI_SUM : MPI_MAX, world);
}

bool on_any_rank(MPI_Comm world, bool here)
{
  int own = here, any = 0;
  MPI_Allreduce(&own, &any, 1, MPI_INT, MPI_MAX, world);
  return any;
}

// Counting items, not bytes, keeps the counts within an int.
void route(MPI_Comm world, const capillary_post &post) noexcept
{
  int ranks = 1;
  MPI_Comm_size(world, &ranks);
  std::vector<int> out(post.count_for_rank, post.count_for_rank + ranks);
  std::vector<int> in(ranks), out_start(ranks), in_start(ranks);
  MPI_Alltoall(out.data(), 1, MPI_INT, in.data(), 1, MPI_INT, world);
  std::partial_sum(out.begin(), out.end() - 1, out_start.begin() + 1);
  std::partial_sum(in.begin(), in.end() - 1, in_start.begin() + 1);
  void *room = post.make_room(post.data, static_cast<size_t>(in_start.back()) + in.back());
  if (!room) return; // the engine reports it, and LAMMPS then stops the other ranks

  MPI_Datatype item{};
  MPI_Type_contiguous(static_cast<int>(post.item_size), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Alltoallv(const_cast<void *>(post.items), out.data(), out_start.data(), item, room, in.data(),
                in_start.data(), item, world);
  MPI_Type_free(&item);
}

} // namespace LAMMPS_NS::Capillary
