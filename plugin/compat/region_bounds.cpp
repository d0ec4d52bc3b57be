// SPDX-License-Identifier: GPL-2.0-only
// Newer releases of LAMMPS update a region's extent on request. In older ones it stays where the
// region started, so its corners are moved here.
#include "compat/region_bounds.h"

#include <algorithm>
#include <cfloat>

namespace LAMMPS_NS::Capillary
{
namespace
{

struct OpenRegion : Region {
  using Region::forward_transform;
};

// The compiler takes the first of these where LAMMPS has that function.
template <typename Some>
auto update_extent(Some &region, int) -> decltype(region.bbox_update(), true)
{
  region.bbox_update();
  return true;
}

template <typename Some> bool update_extent(Some &, long)
{
  return false;
}

} // namespace

void find_bounds(const Domain &domain, Region &region, double low[3], double high[3])
{
  std::copy_n(domain.triclinic ? domain.boxlo_bound : domain.boxlo, 3, low);
  std::copy_n(domain.triclinic ? domain.boxhi_bound : domain.boxhi, 3, high);
  if (domain.dimension == 2) low[2] = high[2] = 0;
  const bool is_current = !region.dynamic_check() || update_extent(region, 0);
  if (!region.bboxflag || (!is_current && (region.varshape || region.reglist))) return;

  double least[3] = {DBL_MAX, DBL_MAX, DBL_MAX}, most[3] = {-DBL_MAX, -DBL_MAX, -DBL_MAX};
  for (int corner = 0; corner < 8; corner++) {
    double x[3] = {corner & 1 ? region.extent_xhi : region.extent_xlo,
                   corner & 2 ? region.extent_yhi : region.extent_ylo,
                   corner & 4 ? region.extent_zhi : region.extent_zlo};
    if (!is_current) (region.*&OpenRegion::forward_transform)(x[0], x[1], x[2]);
    for (int axis = 0; axis < 3; axis++) {
      least[axis] = std::min(least[axis], x[axis]);
      most[axis] = std::max(most[axis], x[axis]);
    }
  }
  for (int axis = 0; axis < domain.dimension; axis++) {
    low[axis] = std::max(low[axis], least[axis]);
    high[axis] = std::min(high[axis], most[axis]);
  }
}

} // namespace LAMMPS_NS::Capillary
