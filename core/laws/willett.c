/* SPDX-License-Identifier: MIT */
/* The short formula of Willett and others. docs/accuracy.md has its errors. */
#include "laws/classic.h"

static double force(double gap, double volume, capillary_angle angle)
{
  const double s = gap / sqrt(volume);
  return 2 * CAPILLARY_PI * angle.cosine / (1 + 1.05 * s + 2.5 * s * s);
}

CAPILLARY_CLASSIC_LAW(willett, force,
                      .reference = "Willett, Adams, Johnson, Seville, Langmuir 16, 9396 (2000)",
                      .volume_min = 1e-12, .volume_max = 0.1, .theta_max = 85 * CAPILLARY_DEGREE);
