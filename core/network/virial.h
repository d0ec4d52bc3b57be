/* SPDX-License-Identifier: MIT */
/* Books a force between two particles wherever the host has asked. Walls stay outside of this. */
#ifndef CAPILLARY_VIRIAL_H
#define CAPILLARY_VIRIAL_H

#include "state/system.h"

static inline bool capillary_wants_virial(const capillary_system *system)
{
  const capillary_virial *virial = &system->virial;
  return virial->total || virial->each || virial->each_whole || virial->keeps_pair_forces;
}

static inline void capillary_add_halves(double *first, double *second, const double *terms,
                                        int count)
{
  for (int c = 0; c < count; c++) {
    first[c] += terms[c] / 2;
    second[c] += terms[c] / 2;
  }
}

static inline void capillary_add_to_virial(capillary_system *system,
                                           const capillary_pair_force *pair)
{
  const capillary_virial *virial = &system->virial;
  const double *d = pair->separation, *f = pair->force;
  const double terms[9] = {d[0] * f[0], d[1] * f[1], d[2] * f[2], d[0] * f[1], d[0] * f[2],
                           d[1] * f[2], d[1] * f[0], d[2] * f[0], d[2] * f[1]};
  for (int c = 0; virial->total && c < 6; c++) virial->total[c] += terms[c];
  if (virial->each)
    capillary_add_halves(virial->each[pair->first], virial->each[pair->second], terms, 6);
  if (virial->each_whole)
    capillary_add_halves(virial->each_whole[pair->first], virial->each_whole[pair->second], terms,
                         9);
  if (virial->keeps_pair_forces) CAPILLARY_PUSH(&system->call, system->pair_forces, *pair);
}

#endif
