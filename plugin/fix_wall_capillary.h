// SPDX-License-Identifier: GPL-2.0-only
// fix wall/capillary: a wall's shape, motion and coefficients. Its bridges are in the store, and
// the pair style steps them, because they share the particles' films with all the others.
#ifndef CAPILLARY_FIX_WALL_CAPILLARY_H
#define CAPILLARY_FIX_WALL_CAPILLARY_H

#include "bridge_group.h"
#include "settings.h"

#include "fix.h"

namespace LAMMPS_NS
{

class Region;

class FixWallCapillary : public Fix
{
public:
  Capillary::Coefficients coefficients;

  FixWallCapillary(LAMMPS *lmp, int narg, char **arg);
  ~FixWallCapillary() override;

  int setmask() override { return 0; }
  void init() override;
  double compute_vector(int component) override;

  // Appends the nearest point of each surface whose gap to a particle is at most `reach`.
  void find_points(double reach, Capillary::WallPoints &points);
  int most_surfaces() const;
  void sum_forces(const Capillary::WallPoints &points);

private:
  enum Motion { STILL, WIGGLE, SHEAR };

  int normal_axis = -1; // of the planes
  double lo = -DBL_MAX, hi = DBL_MAX;
  std::string region_id;
  Region *region = nullptr;

  Motion motion = STILL;
  int motion_axis = 0;
  double amplitude = 0, period = 0, shear_speed = 0;
  bigint time_origin;

  double force_on_wall[6] = {}; // from this rank's bridges

  void read_shape(Capillary::Arguments &arguments);
  void read_motion(const std::string &keyword, Capillary::Arguments &arguments);
  void find_on_planes(double reach, Capillary::WallPoints &points) const;
  void find_on_region(double reach, Capillary::WallPoints &points);
};

} // namespace LAMMPS_NS

#endif
