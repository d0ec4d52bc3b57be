/* SPDX-License-Identifier: MIT */
/* Rules that all laws share: how unequal bodies and two angles are reduced to one of each. */
#include "laws/law.h"

double capillary_mean_radius(double radius1, double radius2)
{
  return 2 * radius1 / (1 + radius1 / radius2);
}

double capillary_law_volume_max(const capillary_law *law, double radius1, double radius2)
{
  const double ratio = radius1 < radius2 ? radius1 / radius2 : radius2 / radius1;
  return law->volume_max + law->volume_max_per_ratio * ratio;
}

double capillary_mean_angle(const capillary_model_spec *spec)
{
  if (spec->theta1 == spec->theta2) return spec->theta1; /* acos would lose digits near 0 */
  return acos((cos(spec->theta1) + cos(spec->theta2)) / 2);
}

double capillary_paper_reach(const capillary_model_spec *spec)
{
  const double largest = spec->law->volume_max + spec->law->volume_max_per_ratio;
  const double rupture = capillary_paper_rupture(largest, capillary_mean_angle(spec));
  return (1 + 1e-6) * rupture / cbrt(largest); /* the margin covers a table's error */
}
