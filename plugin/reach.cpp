// SPDX-License-Identifier: GPL-2.0-only
#include "reach.h"

#include "fix_wall_capillary.h"

#include "atom.h"
#include "atom_vec.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "modify.h"
#include "neigh_request.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

std::vector<double> largest_of_all(std::vector<double> own, MPI_Comm world)
{
  std::vector<double> all(own.size());
  MPI_Allreduce(own.data(), all.data(), static_cast<int>(own.size()), MPI_DOUBLE, MPI_MAX, world);
  return all;
}

// Neighbor reads cutoffs only in init. Given the same requests again, it keeps every list.
void reread_cutoffs(Neighbor *neighbor)
{
  for (int k = 0; k < neighbor->old_nrequest; k++) {
    const int index = neighbor->request(nullptr);
    delete neighbor->requests[index];
    neighbor->requests[index] = new NeighRequest(neighbor->old_requests[k]);
  }
  const bigint builds = neighbor->ncalls, dangerous_builds = neighbor->ndanger;
  neighbor->init();
  neighbor->ncalls = builds;
  neighbor->ndanger = dangerous_builds;
}

} // namespace

void Reach::init()
{
  // Whatever changes radii, fix adapt or a contact model, needs them sent to ghosts on every step.
  const std::vector<std::string> &sent = atom->avec->fields_comm;
  vary = std::find(sent.begin(), sent.end(), "radius") != sent.end();
  by_type.assign(context.types + 1, {});
  find_inserted_radii();
  find_stored_volumes();
  measure_radii();
  cutoffs.assign(context.table.size(), 0);
  context.for_each_wet_pair([this](int a, int b, const Coefficients &) {
    cutoffs[context.slot(a, b)] = needed_cutoff(a, b);
  });
}

void Reach::find_inserted_radii()
{
  for (const char *style : {"^pour", "^deposit"})
    for (Fix *fix : modify->get_fix_by_style(style))
      for (int type = 1; type <= context.types; type++) {
        int asked = type; // extract overwrites it
        const auto *radius = static_cast<double *>(fix->extract("radius", asked));
        if (radius) by_type[type].inserted = std::max(by_type[type].inserted, *radius);
      }
}

void Reach::find_stored_volumes()
{
  const BridgeStore &store = context.store();
  std::vector<double> volumes(context.types + 1); // walls take the place of type 0
  for (int i = 0; i < atom->nlocal; i++)
    for (int k = 0; k < store.particles[i].record_count; k++) {
      const Record &record = store.records[store.particles[i].first_record + k];
      double &largest = volumes[record.partner < 0 ? 0 : atom->type[i]];
      largest = std::max(largest, record.volume);
    }
  volumes = largest_of_all(volumes, world);
  stored_wall_volume = volumes[0];
  for (int type = 1; type <= context.types; type++) by_type[type].stored_volume = volumes[type];
}

void Reach::measure_radii()
{
  const size_t negated = by_type.size(); // one maximum finds the minima too
  std::vector<double> extremes(2 * negated, -DBL_MAX);
  for (int i = 0; i < atom->nlocal; i++) {
    const int type = atom->type[i];
    extremes[type] = std::max(extremes[type], atom->radius[i]);
    extremes[negated + type] = std::max(extremes[negated + type], -atom->radius[i]);
  }
  extremes = largest_of_all(extremes, world);
  for (int type = 1; type <= context.types; type++) {
    Sizes &sizes = by_type[type];
    sizes.largest = std::max(extremes[type], 0.0);
    sizes.smallest = -extremes[negated + type];
    sizes.bound = std::max(sizes.bound, std::max(sizes.largest, sizes.inserted) * headroom());
  }
  context.for_each_wet_pair([this](int a, int b, const Coefficients &) {
    for (const int type : {a, b})
      if (by_type[type].smallest <= 0)
        error->all(FLERR,
                   "Pair style capillary: a particle of wet type {} has radius {}; radii must "
                   "be > 0. Set its diameter, or give it a type whose bridge volume is 0",
                   type, by_type[type].smallest);
  });
}

void Reach::define(BridgeGroup &group, const Coefficients &coefficients, unsigned features) const
{
  if (context.keywords.humidity.is_given()) features |= CAPILLARY_SHAPE;
  const capillary_model_spec spec = {context.keywords.law, coefficients.theta1 * CAPILLARY_DEGREE,
                                     coefficients.theta2 * CAPILLARY_DEGREE, features,
                                     CAPILLARY_ISA_BEST};
  group.wetting = {context.fix->models.get(spec, error), coefficients.volume,
                   coefficients.viscosity, coefficients.gap_min};
  group.gamma = coefficients.gamma;
}

bool Reach::define_pairs(BridgeGroup &group, int a, int b) const
{
  const Sizes &first = by_type[a], &second = by_type[b];
  if (first.bound == 0 || second.bound == 0) return false;
  const bool all_equal =
      !vary && first.inserted == 0 && second.inserted == 0 &&
      std::min(first.smallest, second.smallest) == std::max(first.largest, second.largest);
  group.type1 = a;
  group.type2 = b;
  group.wall = 0;
  group.common_radius = all_equal ? first.largest : 0;
  define(group, context.coefficients(a, b), all_equal ? 0 : CAPILLARY_UNEQUAL_SPHERES);
  group.reach = capillary_reach(&context.keywords.rules, &group.wetting, first.bound, second.bound,
                                std::max(first.stored_volume, second.stored_volume));
  return true;
}

bool Reach::define_wall(BridgeGroup &group, int number) const
{
  const auto is_smaller = [](const Sizes &a, const Sizes &b) { return a.bound < b.bound; };
  const double bound = std::max_element(by_type.begin(), by_type.end(), is_smaller)->bound;
  if (!context.walls[number - 1] || bound == 0) return false;
  group.type1 = group.type2 = 0;
  group.wall = number;
  group.common_radius = 0;
  define(group, context.wall_of(group)->coefficients, CAPILLARY_WALLS);
  group.reach = capillary_reach(&context.keywords.rules, &group.wetting, bound, CAPILLARY_WALL,
                                stored_wall_volume);
  return true;
}

double Reach::needed_cutoff(int a, int b) const
{
  BridgeGroup group;
  return define_pairs(group, a, b) ? by_type[a].bound + by_type[b].bound + group.reach : 0;
}

bool Reach::is_outgrown() const
{
  bool outgrown = false;
  context.for_each_wet_pair(
      [&](int a, int b, const Coefficients &) { outgrown |= needed_cutoff(a, b) > cutoff(a, b); });
  return outgrown;
}

void Reach::widen(Pair *pair)
{
  context.for_each_wet_pair([&](int a, int b, const Coefficients &) {
    const double length = cutoffs[context.slot(a, b)] = needed_cutoff(a, b);
    for (Pair *style : {pair, force->pair}) { // they differ under pair_style hybrid
      style->cutsq[a][b] = style->cutsq[b][a] = std::max(style->cutsq[a][b], length * length);
      style->cutforce = std::max(style->cutforce, length);
    }
  });
  reread_cutoffs(neighbor);
  comm->setup();
  if (neighbor->style != Neighbor::NSQ) neighbor->setup_bins();
}

double Reach::check_half_width() const
{
  // The rows of the inverse box matrix are the faces' normals over their distances.
  const double *inverse = domain->h_inv;
  const double tilt = domain->triclinic ? 1 : 0;
  const double widths[3] = {1 / std::hypot(inverse[0], tilt * inverse[5], tilt * inverse[4]),
                            1 / std::hypot(inverse[1], tilt * inverse[3]), 1 / inverse[2]};
  const double longest = *std::max_element(cutoffs.begin(), cutoffs.end());
  double narrowest = 1e150;
  for (int axis = 0; axis < domain->dimension; axis++) {
    if (!domain->periodicity[axis]) continue;
    narrowest = std::min(narrowest, widths[axis]);
    if (widths[axis] < 2 * longest)
      error->all(FLERR,
                 "Pair style capillary: the periodic box is {:g} wide in {}, so a particle "
                 "could be bridged to two images of another; make it at least {:g}, twice "
                 "the cutoff, or not periodic",
                 widths[axis], "xyz"[axis], 2 * longest);
  }
  return narrowest / 2;
}

} // namespace LAMMPS_NS::Capillary
