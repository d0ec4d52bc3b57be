// SPDX-License-Identifier: GPL-2.0-only
// What the user asks for: the keywords of pair_style, and the coefficients of a pair or a wall.
#ifndef CAPILLARY_SETTINGS_H
#define CAPILLARY_SETTINGS_H

#include "arguments.h"

#include "capillary.h"

namespace LAMMPS_NS::Capillary
{

enum class Range { NONE, CONTACT, REACH };

struct Keywords {
  Words words; // as typed, which is how restart files keep them
  const capillary_law *law = capillary_law_find("bagheri");
  capillary_rules rules{};
  Range start = Range::REACH, form = Range::CONTACT;
  Quantity evaporation, humidity, film; // `film` stands for `content` too

  static Keywords parse(LAMMPS *lmp, const Words &words);
  bool film_is_content() const { return film.keyword == "content"; }
};

struct Coefficients {
  double gamma = 0;
  double theta1 = 0, theta2 = 0; // in degrees
  double volume = 0;
  double viscosity = 0, gap_min = 0;

  bool is_wet() const { return volume > 0; }

  void read_values(Arguments &arguments);
  void read_keyword(const std::string &keyword, Arguments &arguments); // viscosity or theta2

  // `bodies` says whose angles they are.
  void check_angles(LAMMPS *lmp, const capillary_law *law, const std::string &bodies) const;
};

} // namespace LAMMPS_NS::Capillary

#endif
