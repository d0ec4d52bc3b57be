// SPDX-License-Identifier: GPL-2.0-only
// What the log says about the liquid. All of these are called on all ranks.
#ifndef CAPILLARY_REPORT_H
#define CAPILLARY_REPORT_H

#include "context.h"

namespace LAMMPS_NS::Capillary
{

// `rate` is the mean rate of evaporation.
void report_start(LAMMPS *lmp, Context &context, double rate);

// The counts and warnings that have come up on any rank.
void report_notes(LAMMPS *lmp, Context &context);

// For notes that are already the same on all ranks.
void give_warnings(LAMMPS *lmp, Context &context);

// Gives each text only once, however many runs there are.
void warn_once(LAMMPS *lmp, Context &context, const std::string &text);

} // namespace LAMMPS_NS::Capillary

#endif
