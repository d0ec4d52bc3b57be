// SPDX-License-Identifier: GPL-2.0-only
#include "checks.h"

#include "fix_wall_capillary.h"
#include "report.h"

#include "atom.h"
#include "error.h"
#include "force.h"
#include "neighbor.h"
#include "update.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

// A derived class may name the protected setting.
struct CommSettings : Comm {
  static bool reduces_ghosts(const Comm *comm) { return comm->*&CommSettings::multi_reduce; }
};

std::string name_of_pair(int a, int b)
{
  return fmt::format("types {} {}", a, b);
}

std::string name_of_wall(const FixWallCapillary &wall)
{
  return fmt::format("fix wall/capillary {}", wall.id);
}

// The radii that one end of a bridge can have.
struct Span {
  double smallest, largest;
};

Span span_of(const Reach::Sizes &sizes)
{
  return {sizes.inserted > 0 ? 0 : sizes.smallest, std::max(sizes.largest, sizes.inserted)};
}

void check_volume(LAMMPS *lmp, const Keywords &keywords, const std::string &bodies, double volume,
                  Span first, Span second)
{
  if (first.largest == 0 || second.largest == 0) return;
  const auto scaled = [&](double radius1, double radius2) {
    if (keywords.rules.scaled_volume) return volume;
    if (radius1 == 0 || radius2 == 0) return DBL_MAX;
    return volume / std::pow(capillary_mean_radius(radius1, radius2), 3);
  };
  const double most = scaled(first.smallest, second.smallest);
  if (most < keywords.rules.dry * (1 - 1e-9))
    lmp->error->all(FLERR,
                    "Capillary bridges of {}: volume {:g} gives V* = {:g} at most, below dry "
                    "= {:g}, so none could form; give more liquid, or 0 for none. Model "
                    "young_laplace goes down to V* = {:g}",
                    bodies, volume, most, keywords.rules.dry,
                    capillary_law_find("young_laplace")->volume_min);

  // The range is widest where the two radii are most alike.
  const double alike1 = std::clamp(second.smallest, first.smallest, first.largest);
  const double alike2 = std::clamp(alike1, second.smallest, second.largest);
  const double limit = alike1 == alike2 ? capillary_law_volume_max(keywords.law, 1, 1)
                                        : capillary_law_volume_max(keywords.law, alike1, alike2);
  const double least = scaled(first.largest, second.largest);
  if (least > limit * (1 + 1e-9) && !keywords.film.is_given())
    lmp->error->all(FLERR,
                    "Capillary bridges of {}: volume {:g} gives V* = {:g} at least, but model "
                    "{} allows {:g} to {:g}; give less liquid, or check the units and the "
                    "keyword volume",
                    bodies, volume, least, keywords.law->name, keywords.law->volume_min, limit);
}

Span span_in_group(LAMMPS *lmp, int groupbit, const Reach &reach)
{
  const Atom *atom = lmp->atom;
  double own[2] = {-DBL_MAX, 0}, all[2];
  for (int i = 0; i < atom->nlocal; i++) {
    if (!(atom->mask[i] & groupbit)) continue;
    own[0] = std::max(own[0], -atom->radius[i]);
    own[1] = std::max(own[1], atom->radius[i]);
  }
  MPI_Allreduce(own, all, 2, MPI_DOUBLE, MPI_MAX, lmp->world);
  Reach::Sizes sizes = {-all[0], all[1]};
  if (sizes.smallest <= 0)
    lmp->error->all(FLERR,
                    "Fix wall/capillary: a particle in its group has radius {}; radii must be "
                    "> 0. Set its diameter, or leave it out of the group",
                    sizes.smallest);
  for (int type = 1; type <= atom->ntypes; type++)
    sizes.inserted = std::max(sizes.inserted, reach.sizes(type).inserted);
  return span_of(sizes);
}

struct Touching {
  double rupture, drag; // the drag is on the fastest of the ways to move
};

// A new bridge between two bodies in contact.
Touching new_bridge(const BridgeGroup &group, const capillary_rules &rules, double radius1,
                    double radius2)
{
  capillary_request_entry entry = {0, radius1, radius2, 0, false, false};
  capillary_request(&rules, &group.wetting, false, 1, &entry);
  double rupture = 0, normal = 0, tangential = 0;
  const capillary_batch batch = {1,       1,       &entry.gap, &entry.volume, &radius1, &radius2,
                                 nullptr, nullptr, &rupture,   nullptr,       nullptr,  nullptr};
  capillary_evaluate(group.wetting.model, &batch);
  capillary_drag(&group.wetting, &batch, &normal, &tangential);
  return {rupture, std::max(normal, 3.5 * tangential)}; // sliding also turns a sphere: 1 + 5/2
}

// The shortest time in which a bridge's drag would stop its particles, on any rank. Each particle
// is tried against one like itself; a larger partner adds drag and mass alike.
double braking_time(LAMMPS *lmp, const Context &context, const BridgeGroup &group)
{
  const Atom *atom = lmp->atom;
  double own = DBL_MAX, shortest = DBL_MAX, radius = 0, drag = 0;
  for (int i = 0; i < atom->nlocal; i++) {
    const bool is_member = group.wall
                               ? atom->mask[i] & context.wall_of(group)->groupbit
                               : atom->type[i] == group.type1 || atom->type[i] == group.type2;
    if (!is_member) continue;
    if (atom->radius[i] != radius) {
      radius = atom->radius[i];
      drag = new_bridge(group, context.store().rules, radius, group.wall ? CAPILLARY_WALL : radius)
                 .drag;
    }
    const double mass = atom->rmass ? atom->rmass[i] : atom->mass[atom->type[i]];
    if (drag > 0) own = std::min(own, (group.wall ? mass : mass / 2) / (drag * lmp->force->ftm2v));
  }
  MPI_Allreduce(&own, &shortest, 1, MPI_DOUBLE, MPI_MIN, lmp->world);
  return shortest;
}

} // namespace

void check_host(LAMMPS *lmp)
{
  const auto refuse = [lmp](bool condition, const char *text) {
    if (condition) lmp->error->all(FLERR, "Pair style capillary {}", text);
  };
  refuse(!lmp->atom->radius_flag, "needs per-atom radii; use atom_style sphere");
  refuse(!lmp->atom->tag_enable, "needs atom IDs; leave out atom_modify id no");
  refuse(lmp->kokkos != nullptr, "does not run with the KOKKOS package; leave out -k on");
  refuse(lmp->update->whichflag == 1 && utils::strmatch(lmp->update->integrate_style, "^respa"),
         "does not support run_style respa, whose inner steps would each evaporate; use run_style "
         "verlet");
  refuse(lmp->neighbor->style == Neighbor::MULTI && lmp->neighbor->interval_collection_flag,
         "does not support neigh_modify collection/interval, whose lists stop at contact and would "
         "lose bridges; give the sizes their own types, and use collection/type");
  refuse(CommSettings::reduces_ghosts(lmp->comm),
         "does not support comm_modify reduce/multi, which drops ghosts that bridges need; leave "
         "that keyword out");
}

void check_coefficients(LAMMPS *lmp, const Context &context)
{
  const auto check = [&](const Coefficients &coefficients, const std::string &bodies) {
    coefficients.check_angles(lmp, context.keywords.law, bodies);
    if (coefficients.viscosity > 0 && !(lmp->atom->omega_flag && lmp->atom->torque_flag))
      lmp->error->all(FLERR,
                      "Capillary bridges of {}: viscosity needs particles with omega and "
                      "torque; use atom_style sphere",
                      bodies);
  };
  context.for_each_wet_pair(
      [&](int a, int b, const Coefficients &pair) { check(pair, name_of_pair(a, b)); });
  for (const FixWallCapillary *wall : context.walls)
    if (wall) check(wall->coefficients, name_of_wall(*wall));
}

// A volume that has been run with is not judged again, so that a script whose particles have
// shrunk or swollen since can go on.
void check_volumes(LAMMPS *lmp, const Context &context, const Reach &reach)
{
  const BridgeStore &store = context.store();
  context.for_each_wet_pair([&](int a, int b, const Coefficients &pair) {
    if (pair.volume != store.started_volume[context.slot(a, b)])
      check_volume(lmp, context.keywords, name_of_pair(a, b), pair.volume, span_of(reach.sizes(a)),
                   span_of(reach.sizes(b)));
  });
  for (size_t k = 0; k < context.walls.size(); k++) {
    const FixWallCapillary *wall = context.walls[k];
    if (!wall) continue;
    const Span span = span_in_group(lmp, wall->groupbit, reach);
    if (wall->coefficients.volume != store.walls[k].started_volume)
      check_volume(lmp, context.keywords, name_of_wall(*wall), wall->coefficients.volume, span,
                   {CAPILLARY_WALL, CAPILLARY_WALL});
  }
}

void warn_of_missing_pairs(LAMMPS *lmp, Context &context, int **is_set)
{
  for (int a = 1; a <= context.types; a++)
    for (int b = a + 1; b <= context.types; b++)
      if (!is_set[a][b] && context.coefficients(a, a).is_wet() &&
          context.coefficients(b, b).is_wet())
        warn_once(
            lmp, context,
            fmt::format("Types {0} and {1} are both wet, but get no capillary bridges to each "
                        "other, because there is no mixing; give pair_coeff {0} {1} for "
                        "capillary, with volume 0 if that is meant",
                        a, b));
}

void warn_of_viscosity(LAMMPS *lmp, Context &context, const Reach &reach)
{
  for (const BridgeGroup &group : context.store().groups) {
    if (group.wetting.viscosity == 0) continue;
    const FixWallCapillary *wall = group.wall ? context.wall_of(group) : nullptr;
    const std::string bodies = wall ? name_of_wall(*wall) : name_of_pair(group.type1, group.type2);
    const double radius1 = wall ? span_in_group(lmp, wall->groupbit, reach).largest
                                : span_of(reach.sizes(group.type1)).largest;
    const double radius2 = wall ? CAPILLARY_WALL : span_of(reach.sizes(group.type2)).largest;
    if (radius1 == 0 || radius2 == 0) continue;

    const double rupture = new_bridge(group, context.store().rules, radius1, radius2).rupture;
    if (group.wetting.gap_min > rupture)
      warn_once(lmp, context,
                fmt::format("Capillary bridges of {}: gap_min {:g} is beyond the rupture distance "
                            "{:.3g}, so the viscous force does not depend on the gap; gap_min is a "
                            "length, the roughness",
                            bodies, group.wetting.gap_min, rupture));
    const double time = braking_time(lmp, context, group);
    if (lmp->update->whichflag == 1 && lmp->update->dt > time)
      warn_once(lmp, context,
                fmt::format("Capillary bridges of {}: the time step {:g} is too large for the "
                            "viscous force, which stops a particle in {:.3g}; use a timestep below "
                            "that, or a larger gap_min",
                            bodies, lmp->update->dt, time));
  }
}

} // namespace LAMMPS_NS::Capillary
