// SPDX-License-Identifier: GPL-2.0-only
// A few bridges of one group on their way from positions to forces. A block is small enough to stay
// in the first-level cache between gathering, the core's batch calls and scattering.
#ifndef CAPILLARY_BLOCK_H
#define CAPILLARY_BLOCK_H

#include "bridge_store.h"

#include <algorithm>

namespace LAMMPS_NS
{
class LAMMPS;
}

namespace LAMMPS_NS::Capillary
{

// The arrays that one end of a group's bridges indexes. Wall points have no radius, spin or torque.
struct Bodies {
  const Vector *x, *v, *omega;
  const double *radius;
  Vector *f, *torque;

  static Bodies atoms(LAMMPS *lmp);
  static Bodies second_ends(LAMMPS *lmp, BridgeGroup &group);
};

class Block
{
public:
  static constexpr int CAPACITY = 128;
  using Column = double[CAPACITY];

  Block(LAMMPS *lmp, BridgeGroup &group);

  // Measures and evaluates the group's bridges from `start` on, calling `visit` for each block.
  template <typename Visit> void for_each(size_t start, Visit visit)
  {
    for (; start < group.bridges.size(); start += CAPACITY) {
      load(start);
      visit();
    }
  }

  void want_pressure() { batch.pressure = pressure; }
  void want_shape(const capillary_model *model_with_shape);

  void find_forces();                                       // fx, fy, fz, viscous part included
  void add_forces();                                        // to the bodies; after find_forces
  void add_virial(double *global, double **per_atom) const; // either may be nullptr

  // The mean of a per-atom value over each bridge's particles.
  void gather_means(const double *per_atom, Column means) const;

  bool has_volume_above_range() const;
  double scaled_volume(int k) const;
  bool is_overstretched(int k) const { return gap[k] > rupture[k]; }
  double second_radius(int k) const { return batch.radius2 ? radius2[k] : radius1[k]; }

  size_t start = 0; // in the group
  int count = 0;
  const Ends *ends = nullptr;
  capillary_batch batch{};
  bool saw_volume_out_of_range = false;

  alignas(64) Column dx, dy, dz; // from the second body to the first
  Column distance, gap, radius1, radius2;
  Column force, area, rupture, pressure, phi1, phi2;
  Column fx, fy, fz; // on the first body

private:
  Column radius_sum, inverse_distance;
  Column normal_drag, tangential_drag, lever1, lever2;
  Column ux, uy, uz; // the first body's velocity against the second, at the middle of the gap
  Column wx, wy, wz; // the spins times their levers; then the torque for each unit of lever

  LAMMPS *lmp;
  BridgeGroup &group;
  const capillary_model *model;
  Bodies first, second;

  bool is_viscous() const { return group.wetting.viscosity > 0; }
  void load(size_t from);
  const Ends *upcoming_ends() const;
  void gather_positions();
  void gather_radii();
  void gather_velocities();
  void measure();
  void find_central_forces();
  void find_viscous_forces();
  void add_torques();
  [[noreturn]] void fail(capillary_status status) const;
};

// Of this rank's bridges, as they are now. The store is linked.
double total_area(LAMMPS *lmp, BridgeStore &store);

} // namespace LAMMPS_NS::Capillary

#endif
