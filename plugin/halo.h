// SPDX-License-Identifier: GPL-2.0-only
// Messages between atoms and their ghosts. They go through the pair style, because with newton off
// LAMMPS keeps a buffer for reverse communication for pair styles only.
#ifndef CAPILLARY_HALO_H
#define CAPILLARY_HALO_H

#include "comm.h"

#include <functional>
#include <utility>
#include <vector>

namespace LAMMPS_NS::Capillary
{

// A number for each atom that is 0 for nearly all of them, so that a quiet step costs nothing.
class Tally
{
public:
  void resize(size_t atoms) { values.resize(atoms); }
  double operator[](int i) const { return values[i]; }
  double take(int i) { return std::exchange(values[i], 0.0); }
  const std::vector<int> &touched() const { return indices; }

  // The amount is never negative.
  void add(int i, double amount)
  {
    if (amount == 0) return;
    if (values[i] == 0) indices.push_back(i);
    values[i] += amount;
  }

  void clear()
  {
    for (const int i : indices) values[i] = 0;
    indices.clear();
  }

  double memory_usage() const { return static_cast<double>(values.capacity() * sizeof(double)); }

private:
  std::vector<double> values;
  std::vector<int> indices;
};

class Halo
{
public:
  static constexpr int MOST_TO_GHOSTS = 3, MOST_TO_OWNERS = 6; // doubles an atom

  Halo(Comm *&comm, Pair *pair) : comm(comm), pair(pair) {}

  // `pack(i, values)` fills WIDTH doubles from an atom; `unpack(i, values)` receives them.
  template <int WIDTH, typename Pack, typename Unpack> void to_ghosts(Pack pack, Unpack unpack)
  {
    static_assert(WIDTH <= MOST_TO_GHOSTS);
    pack_list = [&](int count, const int *list, double *buffer) {
      for (int k = 0; k < count; k++, buffer += WIDTH) pack(list[k], buffer);
      return WIDTH * count;
    };
    unpack_range = [&](int count, int first, const double *buffer) {
      for (int k = 0; k < count; k++, buffer += WIDTH) unpack(first + k, buffer);
    };
    comm->forward_comm(pair);
  }

  template <int WIDTH, typename Pack, typename Unpack> void to_owners(Pack pack, Unpack unpack)
  {
    static_assert(WIDTH <= MOST_TO_OWNERS);
    pack_range = [&](int count, int first, double *buffer) {
      for (int k = 0; k < count; k++, buffer += WIDTH) pack(first + k, buffer);
      return WIDTH * count;
    };
    unpack_list = [&](int count, const int *list, const double *buffer) {
      for (int k = 0; k < count; k++, buffer += WIDTH) unpack(list[k], buffer);
    };
    comm->reverse_comm(pair);
  }

  void copy_to_ghosts(std::vector<double> &values);
  void copy_to_ghosts(Tally &tally);
  void move_to_owners(Tally &tally); // leaves the ghosts at 0

  // What the pair style's four callbacks do during the present exchange.
  std::function<int(int, const int *, double *)> pack_list;
  std::function<void(int, int, const double *)> unpack_range;
  std::function<int(int, int, double *)> pack_range;
  std::function<void(int, const int *, const double *)> unpack_list;

private:
  Comm *&comm; // comm_style replaces the object
  Pair *pair;
};

} // namespace LAMMPS_NS::Capillary

#endif
