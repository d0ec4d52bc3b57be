// SPDX-License-Identifier: GPL-2.0-only
// The flat arrays that a time step works on. They hold indices of atoms, and so are valid from one
// reneighbouring to the next.
#ifndef CAPILLARY_BRIDGE_GROUP_H
#define CAPILLARY_BRIDGE_GROUP_H

#include "capillary.h"

#include <array>
#include <vector>

namespace LAMMPS_NS::Capillary
{

using Vector = std::array<double, 3>;

// Two atoms, one of which may be a ghost; or an atom and an entry of WallPoints.
struct Ends {
  int first, second;
};

// Where a wall is nearest to each particle within reach. A point acts as a particle without size,
// so that one piece of code serves pairs and walls.
struct WallPoints {
  std::vector<Vector> x, v, f;
  std::vector<int> particle; // in rising order
  std::vector<int> surface;  // from 1

  int size() const { return static_cast<int>(particle.size()); }

  void add(int i, int on_surface, const Vector &position, const Vector &velocity)
  {
    particle.push_back(i);
    surface.push_back(on_surface);
    x.push_back(position);
    v.push_back(velocity);
    f.push_back({});
  }

  void clear()
  {
    for (std::vector<Vector> *array : {&x, &v, &f}) array->clear();
    particle.clear();
    surface.clear();
  }
};

constexpr int SURFACES_PER_WALL = 1000;

// The bridges between two types, or at one wall: all that share a model and so a batch call.
struct BridgeGroup {
  int type1 = 0, type2 = 0; // of `first` and `second`, in rising order; 0 at a wall
  int wall = 0;             // the wall's number, from 1
  capillary_wetting wetting{};
  double gamma = 0;
  double reach = 0;         // no bridge is longer
  double common_radius = 0; // not 0 if all particles of both types have this radius

  std::vector<Ends> bridges;
  std::vector<double> volume;   // of each bridge
  std::vector<Ends> candidates; // unbridged, and may come to form a bridge before the next link
  WallPoints points;

  void add_bridge(Ends ends, double liquid)
  {
    bridges.push_back(ends);
    volume.push_back(liquid);
  }

  // The last bridge takes its place, so remove several in falling order.
  void remove_bridge(size_t index)
  {
    bridges[index] = bridges.back();
    volume[index] = volume.back();
    bridges.pop_back();
    volume.pop_back();
  }

  void clear()
  {
    bridges.clear();
    volume.clear();
    candidates.clear();
  }

  // Tells the surfaces of all walls apart; 0 between particles.
  int surface_id(Ends ends) const
  {
    return wall ? wall * SURFACES_PER_WALL + points.surface[ends.second] : 0;
  }
};

} // namespace LAMMPS_NS::Capillary

#endif
