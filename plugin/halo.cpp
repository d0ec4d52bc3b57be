// SPDX-License-Identifier: GPL-2.0-only
#include "halo.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

// A tally travels as the number of its entries, then each as a position in the swap and a value.
// LAMMPS sends nothing for a swap without atoms, so there the buffer is not touched.
class SparseWriter
{
public:
  explicit SparseWriter(double *buffer) : buffer(buffer) {}

  void add(int position, double value)
  {
    buffer[size++] = position;
    buffer[size++] = value;
  }

  int finish(int atoms)
  {
    if (atoms == 0) return 0;
    buffer[0] = (size - 1) / 2.0;
    return size;
  }

private:
  double *buffer;
  int size = 1;
};

template <typename Receive> void read_sparse(int atoms, const double *buffer, Receive receive)
{
  for (int left = atoms ? static_cast<int>(*buffer++) : 0; left > 0; left--, buffer += 2)
    receive(static_cast<int>(buffer[0]), buffer[1]);
}

} // namespace

void Halo::copy_to_ghosts(std::vector<double> &values)
{
  to_ghosts<1>([&](int i, double *out) { *out = values[i]; },
               [&](int i, const double *in) { values[i] = *in; });
}

void Halo::copy_to_ghosts(Tally &tally)
{
  pack_list = [&](int count, const int *list, double *buffer) {
    SparseWriter writer(buffer);
    if (!tally.touched().empty())
      for (int k = 0; k < count; k++)
        if (tally[list[k]] != 0) writer.add(k, tally[list[k]]);
    return writer.finish(count);
  };
  unpack_range = [&](int count, int first, const double *buffer) {
    read_sparse(count, buffer, [&](int k, double value) { tally.add(first + k, value); });
  };
  comm->forward_comm(pair);
}

void Halo::move_to_owners(Tally &tally)
{
  pack_range = [&](int count, int first, double *buffer) {
    SparseWriter writer(buffer);
    for (const int i : tally.touched())
      if (i >= first && i < first + count) writer.add(i - first, tally.take(i));
    return writer.finish(count);
  };
  unpack_list = [&](int count, const int *list, const double *buffer) {
    read_sparse(count, buffer, [&](int k, double value) { tally.add(list[k], value); });
  };
  comm->reverse_comm(pair);
}

} // namespace LAMMPS_NS::Capillary
