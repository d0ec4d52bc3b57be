// SPDX-License-Identifier: GPL-2.0-only
// Errors and warnings about a simulation as a whole, before it runs. All on all ranks.
#ifndef CAPILLARY_CHECKS_H
#define CAPILLARY_CHECKS_H

#include "reach.h"

namespace LAMMPS_NS::Capillary
{

// What the style needs from LAMMPS, and what it cannot work with.
void check_host(LAMMPS *lmp);

// Angles, and what viscosity needs.
void check_coefficients(LAMMPS *lmp, const Context &context);

void check_volumes(LAMMPS *lmp, const Context &context, const Reach &reach);
void warn_of_missing_pairs(LAMMPS *lmp, Context &context, int **is_set);

// With the store linked.
void warn_of_viscosity(LAMMPS *lmp, Context &context, const Reach &reach);

} // namespace LAMMPS_NS::Capillary

#endif
