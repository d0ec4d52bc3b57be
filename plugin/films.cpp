// SPDX-License-Identifier: GPL-2.0-only
#include "films.h"

#include "fix_wall_capillary.h"

#include "atom.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

double shape_at(double degrees)
{
  return capillary_cap_shape(degrees * CAPILLARY_DEGREE);
}

// From the type's angle with itself, or else with its lowest-numbered wet partner.
double shape_of_type(const Context &context, int type)
{
  if (context.coefficients(type, type).is_wet())
    return shape_at(context.coefficients(type, type).theta1);
  for (int partner = 1; partner <= context.types; partner++) {
    const Coefficients &pair = context.coefficients(type, partner);
    if (pair.is_wet()) return shape_at(type < partner ? pair.theta1 : pair.theta2);
  }
  return 0;
}

} // namespace

const FixWallCapillary *Films::wetting_wall(int i) const
{
  for (const FixWallCapillary *wall : context.walls)
    if (wall && (atom->mask[i] & wall->groupbit)) return wall;
  return nullptr;
}

bool Films::lacks_film(int i) const
{
  return !context.store().particles[i].was_given_film &&
         (type_shape[atom->type[i]] > 0 || wetting_wall(i));
}

bool Films::prepare()
{
  if (!context.keywords.rules.conserved) return false;
  returned.resize(atom->nmax);
  type_shape.assign(context.types + 1, 0);
  for (int type = 1; type <= context.types; type++) type_shape[type] = shape_of_type(context, type);

  const double hemisphere = shape_at(90);
  shape.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; i++) {
    shape[i] = type_shape[atom->type[i]];
    if (shape[i] > 0) continue;
    const FixWallCapillary *wall = wetting_wall(i);
    shape[i] = wall ? shape_at(wall->coefficients.theta1) : hemisphere;
  }
  if (context.keywords.film.is_given())
    for (int i = 0; i < atom->nlocal; i++)
      if (lacks_film(i)) return true;
  return false;
}

void Films::supply()
{
  BridgeStore &store = context.store();
  Quantity &amount = context.keywords.film;
  std::vector<double> amounts;
  amount.evaluate(lmp, amounts);
  for (int i = 0; i < atom->nlocal; i++) {
    if (!lacks_film(i)) continue;
    store.particles[i].was_given_film = 1;
    store.film[i] +=
        capillary_supply_film(&store.rules, amount.is_per_atom() ? amounts[i] : amount.value,
                              context.keywords.film_is_content(), atom->radius[i], &store.ledger);
  }
}

void Films::take_back(const BridgeGroup &group, Ends ends, double volume)
{
  BridgeStore &store = context.store();
  const int particles = group.wall ? 1 : 2;
  const double share = capillary_break(&store.rules, volume, particles, particles, &store.ledger);
  returned.add(ends.first, share);
  if (!group.wall) returned.add(ends.second, share);
}

void Films::collect()
{
  if (!context.keywords.rules.conserved) return;
  context.halo.move_to_owners(returned);
  for (const int i : returned.touched())
    if (i < atom->nlocal) context.store().film[i] += returned[i];
  returned.clear();
}

void Films::evaporate(capillary_evaporation evaporation)
{
  BridgeStore &store = context.store();
  capillary_evaporate_films(&store.rules, evaporation, atom->nlocal, atom->radius, shape.data(),
                            store.film.data(), &store.ledger);
}

double Films::memory_usage() const
{
  return static_cast<double>(shape.capacity() * sizeof(double)) + returned.memory_usage();
}

} // namespace LAMMPS_NS::Capillary
