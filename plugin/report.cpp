// SPDX-License-Identifier: GPL-2.0-only
#include "report.h"

#include "block.h"
#include "fix_wall_capillary.h"

#include "error.h"
#include "update.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

struct Census {
  double bridges, volume, area;
  double smallest, largest; // V*
};

Census take_census(LAMMPS *lmp, BridgeStore &store)
{
  const Totals totals = store.totals();
  double own_sums[3] = {totals.bridges, totals.volume, total_area(lmp, store)}, sums[3];
  double own_extremes[2] = {-DBL_MAX, 0}, extremes[2];
  for (BridgeGroup &group : store.groups) {
    Block block(lmp, group);
    block.for_each(0, [&] {
      for (int k = 0; k < block.count; k++) {
        own_extremes[0] = std::max(own_extremes[0], -block.scaled_volume(k));
        own_extremes[1] = std::max(own_extremes[1], block.scaled_volume(k));
      }
    });
  }
  MPI_Allreduce(own_sums, sums, 3, MPI_DOUBLE, MPI_SUM, lmp->world);
  MPI_Allreduce(own_extremes, extremes, 2, MPI_DOUBLE, MPI_MAX, lmp->world);
  return {sums[0], sums[1], sums[2], -extremes[0], extremes[1]};
}

std::string describe(const std::string &bodies, const Coefficients &c, bool scaled_volume)
{
  std::string text = fmt::format("  {}: surface tension {:g}, contact angle {:g} degrees", bodies,
                                 c.gamma, c.theta1);
  if (c.theta2 != c.theta1) text += fmt::format(" and {:g} degrees", c.theta2);
  text += fmt::format(", {} {:g}", scaled_volume ? "V*" : "volume", c.volume);
  if (c.viscosity > 0) text += fmt::format(", viscosity {:g}", c.viscosity);
  return text + "\n";
}

std::string describe_drying(const Census &census, const capillary_rules &rules, double depth)
{
  if (rules.kelvin_pressure > 0) depth *= 1 - rules.humidity;
  if (depth == 0) return "  evaporation: none at present\n";
  if (census.area == 0) return "";
  // Near contact the area goes as V^(3/4), so drying takes 4 times as long as at the first rate.
  const double steps = 4 * census.volume / (depth * census.area);
  return fmt::format("  a typical bridge takes about {:.0f} steps to dry{}\n", std::ceil(steps),
                     rules.kelvin_pressure > 0 ? ", unless humidity stops it" : "");
}

} // namespace

void warn_once(LAMMPS *lmp, Context &context, const std::string &text)
{
  if (context.fix->warnings.insert(text).second && lmp->comm->me == 0)
    lmp->error->warning(FLERR, text);
}

void give_warnings(LAMMPS *lmp, Context &context)
{
  if (context.notes.starved)
    warn_once(lmp, context,
              "Particles touch but get no capillary bridge for lack of liquid. Conserved liquid "
              "comes from the particles' films: give them some, or more, with the keyword film or "
              "content");
  if (context.notes.above_range)
    warn_once(lmp, context,
              fmt::format("Some capillary bridges are above the range of V* of model {}. They keep "
                          "their liquid, and are evaluated at the largest V*",
                          context.keywords.law->name));
}

void report_notes(LAMMPS *lmp, Context &context)
{
  Notes &notes = context.notes;
  bigint own[4] = {notes.capped, notes.too_small, notes.starved, notes.above_range};
  bigint all[4];
  MPI_Allreduce(own, all, 4, MPI_LMP_BIGINT, MPI_SUM, lmp->world);
  notes = {0, 0, all[2] > 0, all[3] > 0};
  if (lmp->comm->me == 0 && (all[0] > 0 || all[1] > 0))
    utils::logmesg(lmp,
                   "Capillary volumes out of range: {} new bridges capped at the largest V*, "
                   "{} too small to form\n",
                   all[0], all[1]);
  give_warnings(lmp, context);
}

void report_start(LAMMPS *lmp, Context &context, double rate)
{
  const Census census = take_census(lmp, context.store());
  const capillary_rules &rules = context.store().rules;
  std::string text = fmt::format("Capillary: model {}, liquid {}\n", context.keywords.law->name,
                                 rules.conserved ? "conserved" : "unlimited");
  context.for_each_wet_pair([&](int a, int b, const Coefficients &coefficients) {
    text += describe(fmt::format("types {} {}", a, b), coefficients, rules.scaled_volume);
  });
  for (size_t k = 0; k < context.walls.size(); k++)
    if (const FixWallCapillary *wall = context.walls[k])
      text += describe(fmt::format("wall {} (fix {})", k + 1, wall->id), wall->coefficients,
                       rules.scaled_volume);
  text += fmt::format("  {:.0f} bridges", census.bridges);
  if (census.largest > 0)
    text += fmt::format(", V* from {:.4g} to {:.4g}", census.smallest, census.largest);
  text += "\n";
  if (context.keywords.evaporation.is_given())
    text += describe_drying(census, rules, rate * lmp->update->dt);
  if (lmp->comm->me == 0) utils::logmesg(lmp, text);
  report_notes(lmp, context);
}

} // namespace LAMMPS_NS::Capillary
