// SPDX-License-Identifier: GPL-2.0-only
#include "settings.h"

#include "error.h"

#include <set>

namespace LAMMPS_NS::Capillary
{
namespace
{

Words law_names()
{
  Words names;
  while (const capillary_law *law = capillary_law_at(names.size())) names.emplace_back(law->name);
  return names;
}

Range range_named(const std::string &name)
{
  return name == "reach" ? Range::REACH : name == "contact" ? Range::CONTACT : Range::NONE;
}

void read_keyword(const std::string &keyword, Arguments &arguments, Keywords &keywords)
{
  capillary_rules &rules = keywords.rules;
  if (keyword == "model") {
    keywords.law = capillary_law_find(arguments.choice(keyword, law_names()).c_str());
  } else if (keyword == "evaporation") {
    keywords.evaporation = arguments.quantity(keyword);
  } else if (keyword == "humidity") {
    keywords.humidity = arguments.quantity(keyword, 1);
    keywords.humidity.may_be_per_atom = false;
    rules.kelvin_pressure = arguments.positive("the Kelvin pressure of humidity");
  } else if (keyword == "film" || keyword == "content") {
    keywords.film = arguments.quantity(keyword);
  } else if (keyword == "liquid") {
    rules.conserved = arguments.choice(keyword, {"unlimited", "conserved"}) == "conserved";
  } else if (keyword == "start") {
    keywords.start = range_named(arguments.choice(keyword, {"reach", "contact", "none"}));
  } else if (keyword == "form") {
    keywords.form = range_named(arguments.choice(keyword, {"contact", "reach"}));
  } else if (keyword == "volume") {
    rules.scaled_volume = arguments.choice(keyword, {"absolute", "scaled"}) == "scaled";
  } else if (keyword == "dry") {
    rules.dry = arguments.positive(keyword);
  } else {
    rules.residual = arguments.positive(keyword);
  }
}

void settle_liquid_mode(const std::set<std::string> &given, const Arguments &arguments,
                        Keywords &keywords)
{
  if (given.count("film") && given.count("content"))
    arguments.fail("film and content are two ways to give the same liquid; use one of them");
  if (given.count("humidity") && !given.count("evaporation"))
    arguments.fail("humidity only changes the rate of evaporation; give evaporation too");
  for (const char *keyword : {"evaporation", "film", "content"}) {
    if (!given.count(keyword)) continue;
    if (given.count("liquid") && !keywords.rules.conserved)
      arguments.fail(fmt::format("{} needs liquid conserved; leave out liquid unlimited", keyword));
    keywords.rules.conserved = true;
  }
}

void settle_thresholds(const Arguments &arguments, const capillary_law &law, capillary_rules &rules)
{
  const double largest = law.volume_max + law.volume_max_per_ratio;
  if (rules.dry == 0) rules.dry = law.volume_min;
  if (rules.dry < law.volume_min || rules.dry >= largest)
    arguments.fail(fmt::format("dry is {:g}; it is a V*, and model {} allows {:g} up to {:g}",
                               rules.dry, law.name, law.volume_min, largest));
  if (rules.residual != 0 && (rules.residual <= rules.dry || rules.residual > largest))
    arguments.fail(fmt::format("residual is {:g}; it is a V*, and must be above dry, {:g}, and at "
                               "most {:g} under model {}",
                               rules.residual, rules.dry, largest, law.name));
}

} // namespace

Keywords Keywords::parse(LAMMPS *lmp, const Words &words)
{
  Arguments arguments(lmp, "Pair style capillary", words);
  Keywords keywords;
  keywords.words = words;
  std::set<std::string> given;
  while (!arguments.at_end()) {
    const std::string keyword =
        arguments.choice("keyword", {"model", "evaporation", "humidity", "film", "content",
                                     "liquid", "start", "form", "volume", "dry", "residual"});
    read_keyword(keyword, arguments, keywords);
    given.insert(keyword);
  }
  settle_liquid_mode(given, arguments, keywords);
  settle_thresholds(arguments, *keywords.law, keywords.rules);
  return keywords;
}

void Coefficients::read_values(Arguments &arguments)
{
  gamma = arguments.non_negative("the surface tension gamma");
  theta1 = theta2 = arguments.non_negative("the contact angle theta, in degrees,");
  volume = arguments.non_negative("the bridge volume");
}

void Coefficients::read_keyword(const std::string &keyword, Arguments &arguments)
{
  if (keyword == "theta2") {
    theta2 = arguments.non_negative("the contact angle theta2, in degrees,");
  } else {
    viscosity = arguments.non_negative("the viscosity mu");
    gap_min = arguments.positive("gap_min of viscosity");
  }
}

void Coefficients::check_angles(LAMMPS *lmp, const capillary_law *law,
                                const std::string &bodies) const
{
  const double theta = std::max(theta1, theta2);
  if (!is_wet() || theta * CAPILLARY_DEGREE <= law->theta_max) return;
  const double limit = law->theta_max / CAPILLARY_DEGREE;
  const double exact_limit = capillary_law_find("young_laplace")->theta_max / CAPILLARY_DEGREE;
  const std::string cure = limit < exact_limit
                               ? fmt::format("; model young_laplace allows up to {:g}", exact_limit)
                               : "";
  lmp->error->all(FLERR,
                  "Capillary bridges of {}: the contact angle is {:g} degrees, but model {} "
                  "allows 0 to {:g}{}",
                  bodies, theta, law->name, limit, cure);
}

} // namespace LAMMPS_NS::Capillary
