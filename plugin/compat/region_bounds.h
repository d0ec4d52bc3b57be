// SPDX-License-Identifier: GPL-2.0-only
// A box around a region as it is now, also one that moves.
#ifndef CAPILLARY_COMPAT_REGION_BOUNDS_H
#define CAPILLARY_COMPAT_REGION_BOUNDS_H

#include "domain.h"
#include "region.h"

namespace LAMMPS_NS::Capillary
{

// After the region's prematch. The box lies within the simulation's, and may be empty.
void find_bounds(const Domain &domain, Region &region, double low[3], double high[3]);

} // namespace LAMMPS_NS::Capillary

#endif
