// SPDX-License-Identifier: GPL-2.0-only
// The liquid that particles carry outside their bridges.
#ifndef CAPILLARY_FILMS_H
#define CAPILLARY_FILMS_H

#include "context.h"

namespace LAMMPS_NS::Capillary
{

class Films : protected Pointers
{
public:
  Films(LAMMPS *lmp, Context &context) : Pointers(lmp), context(context) {}

  // After a link. Returns whether a particle of this rank has yet to be given its film.
  bool prepare();
  void supply(); // on all ranks

  // A ruptured bridge's liquid, which reaches the films at the next `collect`, on all ranks.
  void take_back(const BridgeGroup &group, Ends ends, double volume);
  void collect();

  void evaporate(capillary_evaporation evaporation);
  double memory_usage() const;

private:
  Context &context;
  std::vector<double> type_shape; // 0 for a type that is wet with no type
  std::vector<double> shape;      // of each particle's film
  Tally returned;

  const FixWallCapillary *wetting_wall(int i) const;
  bool lacks_film(int i) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
