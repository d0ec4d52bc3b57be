// SPDX-License-Identifier: GPL-2.0-only
#include "formation.h"

#include "block.h"
#include "fix_wall_capillary.h"

#include "atom.h"
#include "error.h"

namespace LAMMPS_NS::Capillary
{
namespace
{

// Calls `visit(particle, part)` for each particle of a bridge, with its part of `volume`.
template <typename Visit>
void share(const BridgeGroup &group, Ends ends, double volume, Visit visit)
{
  if (group.wall) return visit(ends.first, volume);
  visit(ends.first, volume / 2);
  visit(ends.second, volume / 2);
}

// Calls `close(index, gap)` for the few candidates whose gap is at most `reach`, or touching. The
// first loop has no branch on what it loads, so that its cache misses overlap.
template <typename RadiusSum, typename Close>
void scan_candidates(const std::vector<Ends> &candidates, const Vector *x1, const Vector *x2,
                     double reach, RadiusSum radius_sum, Close close)
{
  constexpr size_t CHUNK = 128;
  const auto distance2 = [x1, x2](Ends ends) {
    const Vector &a = x1[ends.first], &b = x2[ends.second];
    const double dx = a[0] - b[0], dy = a[1] - b[1], dz = a[2] - b[2];
    return dx * dx + dy * dy + dz * dz;
  };
  for (size_t start = 0; start < candidates.size(); start += CHUNK) {
    const size_t count = std::min(CHUNK, candidates.size() - start);
    const Ends *ends = &candidates[start];
    const Ends *upcoming = start + 2 * CHUNK <= candidates.size() ? ends + CHUNK : ends;
    size_t near[CHUNK], near_count = 0;
    for (size_t k = 0; k < count; k++) {
      __builtin_prefetch(&x2[upcoming[k].second][1]);
      const double limit = radius_sum(ends[k]) * (1 + 2 * CAPILLARY_TOUCH) + reach;
      near[near_count] = k;
      near_count += distance2(ends[k]) <= limit * limit;
    }
    for (size_t n = 0; n < near_count; n++)
      close(start + near[n], sqrt(distance2(ends[near[n]])) - radius_sum(ends[near[n]]));
  }
}

} // namespace

void Formation::check(capillary_status status) const
{
  if (status != CAPILLARY_OK)
    error->one(FLERR, "Pair style capillary cannot form a bridge: {}",
               capillary_status_text(status));
}

// May miss a few such pairs, but names none wrongly.
bool Formation::never_had_bridge(const BridgeGroup &group, Ends ends) const
{
  const auto [holder, partner] = context.store().holder_of(group, ends);
  return !(context.store().particles[holder].former_partners & Particle::bit_of(partner));
}

bool Formation::applies_to(const BridgeGroup &group, Ends ends, Occasion occasion) const
{
  const BridgeStore &store = context.store();
  const int i = ends.first, j = group.wall ? i : ends.second;
  if (occasion.only_new_pairs)
    return group.wall
               ? !store.particles[i].seen_as || store.walls[group.wall - 1].started_volume == 0
               : context.is_new(store.particles[i], store.particles[j]);

  // In a dried packing every contact would ask in vain on every step, which changes nothing.
  const bool in_vain =
      !occasion.gift && std::max(i, j) < atom->nlocal && store.film[i] == 0 && store.film[j] == 0;
  return !in_vain || (!context.notes.starved && never_had_bridge(group, ends));
}

void Formation::find_close(BridgeGroup &group, Occasion occasion, Requests &found) const
{
  found.candidate.clear();
  found.entries.clear();
  if (occasion.range == Range::NONE) return;
  const Bodies first = Bodies::atoms(lmp), second = Bodies::second_ends(lmp, group);
  const double reach = occasion.range == Range::REACH ? group.reach : 0;
  const auto consider = [&](size_t k, double gap) {
    const auto [i, j] = group.candidates[k];
    if (!applies_to(group, {i, j}, occasion)) return;
    const double radius2 = group.wall ? CAPILLARY_WALL : second.radius[j];
    found.candidate.push_back(k);
    found.entries.push_back({gap, first.radius[i], radius2, 0, false, false});
  };
  const auto scan = [&](auto radius_sum) {
    scan_candidates(group.candidates, first.x, second.x, reach, radius_sum, consider);
  };
  const double *radius = first.radius;
  if (group.wall)
    scan([radius](Ends ends) { return radius[ends.first]; });
  else if (group.common_radius > 0)
    scan([sum = 2 * group.common_radius](Ends) { return sum; });
  else
    scan([radius](Ends ends) { return radius[ends.first] + radius[ends.second]; });
}

void Formation::request(const BridgeGroup &group, Occasion occasion, Requests &asked)
{
  check(capillary_request(&context.store().rules, &group.wetting, occasion.range == Range::REACH,
                          asked.entries.size(), asked.entries.data()));
  size_t kept = 0;
  for (size_t k = 0; k < asked.entries.size(); k++) {
    const capillary_request_entry entry = asked.entries[k];
    context.notes.too_small += entry.too_small;
    if (entry.volume == 0) continue;
    if (!occasion.gift)
      share(group, group.candidates[asked.candidate[k]], entry.volume,
            [this](int i, double part) { requested.add(i, part); });
    asked.candidate[kept] = asked.candidate[k];
    asked.entries[kept++] = entry;
  }
  asked.candidate.resize(kept);
  asked.entries.resize(kept);
}

void Formation::grant()
{
  context.halo.move_to_owners(requested);
  for (const int i : requested.touched())
    if (i < atom->nlocal) granted.add(i, capillary_grant(context.store().film[i], requested[i]));
  requested.clear();
  context.halo.copy_to_ghosts(granted);
}

void Formation::build(BridgeGroup &group, Occasion occasion, Requests &asked)
{
  BridgeStore &store = context.store();
  std::vector<double> wanted(asked.entries.size());
  for (size_t k = 0; k < wanted.size() && !occasion.gift; k++) {
    double &volume = asked.entries[k].volume;
    wanted[k] = std::exchange(volume, 0.0);
    share(group, group.candidates[asked.candidate[k]], wanted[k],
          [&](int i, double part) { volume += part * granted[i]; });
  }
  check(capillary_form(&store.rules, &group.wetting, occasion.gift, asked.entries.size(),
                       asked.entries.data(), &store.ledger));

  for (size_t k = 0; k < wanted.size(); k++) {
    const capillary_request_entry &entry = asked.entries[k];
    const Ends ends = group.candidates[asked.candidate[k]];
    if (entry.volume == 0) {
      context.notes.starved |= capillary_touches(&entry) && never_had_bridge(group, ends);
      continue;
    }
    group.add_bridge(ends, entry.volume);
    context.notes.capped += entry.capped;
    if (!occasion.gift)
      share(group, ends, wanted[k],
            [this](int i, double part) { drawn.add(i, part * granted[i]); });
  }
  for (size_t k = wanted.size(); k-- > 0;) {
    if (asked.entries[k].volume == 0) continue;
    group.candidates[asked.candidate[k]] = group.candidates.back();
    group.candidates.pop_back();
  }
}

void Formation::draw()
{
  std::vector<double> &film = context.store().film;
  granted.clear();
  context.halo.move_to_owners(drawn);
  for (const int i : drawn.touched())
    if (i < atom->nlocal) film[i] = capillary_draw(film[i], drawn[i]);
  drawn.clear();
}

void Formation::form(Occasion occasion)
{
  std::vector<BridgeGroup> &groups = context.store().groups;
  requests.resize(groups.size());
  if (!occasion.gift)
    for (Tally *tally : {&requested, &granted, &drawn}) tally->resize(atom->nmax);
  context.notes.too_small = 0;
  for (size_t g = 0; g < groups.size(); g++) {
    find_close(groups[g], occasion, requests[g]);
    request(groups[g], occasion, requests[g]);
  }
  if (!occasion.gift) grant();
  for (size_t g = 0; g < groups.size(); g++) build(groups[g], occasion, requests[g]);
  if (!occasion.gift) draw();
}

void Formation::mark_all_seen()
{
  BridgeStore &store = context.store();
  for (int i = 0; i < atom->nlocal; i++) store.particles[i].seen_as = atom->type[i];
  for (size_t slot = 0; slot < context.table.size(); slot++)
    store.started_volume[slot] = context.table[slot].volume;
  for (size_t k = 0; k < context.walls.size(); k++)
    if (context.walls[k]) store.walls[k].started_volume = context.walls[k]->coefficients.volume;
}

void Formation::start()
{
  form({context.keywords.start, true, !context.keywords.film.is_given()});
  mark_all_seen();
  requests.clear(); // they were as many as the bridges, and from now on are few
}

void Formation::step()
{
  form({context.keywords.form, false, !context.keywords.rules.conserved});
}

double Formation::memory_usage() const
{
  return requested.memory_usage() + granted.memory_usage() + drawn.memory_usage();
}

} // namespace LAMMPS_NS::Capillary
