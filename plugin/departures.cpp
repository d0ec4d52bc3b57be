// SPDX-License-Identifier: GPL-2.0-only
#include "departures.h"

#include "route.h"

#include <algorithm>

namespace LAMMPS_NS::Capillary
{
namespace
{

struct Place {
  int rank = -1, index = 0;
  bool exists() const { return rank >= 0; }
};

struct Entry {
  Key key;
  Place place;
};

// Where the particle with each key is now. The rank that a key picks acts as its directory.
std::vector<Place> locate(const std::vector<Key> &keys, const BridgeStore &store, int nlocal,
                          MPI_Comm world)
{
  int me = 0, ranks = 1;
  MPI_Comm_rank(world, &me);
  MPI_Comm_size(world, &ranks);
  const auto directory_of = [ranks](const Entry &entry) {
    return static_cast<int>(entry.key % ranks);
  };
  const auto by_key = [](const Entry &a, const Entry &b) { return a.key < b.key; };

  std::vector<Entry> questions, residents;
  for (const Key key : keys) questions.push_back({key, {me, static_cast<int>(questions.size())}});
  for (int i = 0; i < nlocal; i++) residents.push_back({store.particles[i].key, {me, i}});
  questions = route(world, questions, directory_of);
  std::sort(questions.begin(), questions.end(), by_key);

  struct Answer {
    Place asker, found;
  };
  std::vector<Answer> answers;
  for (const Entry &resident : route(world, residents, directory_of)) {
    const auto [begin, end] =
        std::equal_range(questions.begin(), questions.end(), resident, by_key);
    for (auto asked = begin; asked != end; ++asked)
      answers.push_back({asked->place, resident.place});
  }
  std::vector<Place> places(keys.size());
  for (const Answer &answer : route(world, answers, [](const Answer &a) { return a.asker.rank; }))
    places[answer.asker.index] = answer.found;
  return places;
}

// The holder of a detached bridge may be gone itself.
constexpr int NO_HOLDER = -1;

void break_pairs(const std::vector<Detached> &bridges, BridgeStore &store, int nlocal,
                 MPI_Comm world)
{
  std::vector<Key> partners;
  partners.reserve(bridges.size());
  for (const Detached &bridge : bridges) partners.push_back(bridge.record.partner);
  const std::vector<Place> places = locate(partners, store, nlocal, world);

  struct Delivery {
    Place to;
    double volume;
  };
  std::vector<Delivery> deliveries;
  for (size_t k = 0; k < bridges.size(); k++) {
    const auto &[holder, record] = bridges[k];
    const int remaining = (holder != NO_HOLDER) + places[k].exists();
    const double share = capillary_break(&store.rules, record.volume, 2, remaining, &store.ledger);
    if (places[k].exists()) deliveries.push_back({places[k], share});
    if (holder == NO_HOLDER) continue;
    store.film[holder] += share;
    store.remember_loss(holder, record.partner);
  }
  for (const Delivery &delivery :
       route(world, deliveries, [](const Delivery &d) { return d.to.rank; }))
    store.film[delivery.to.index] += delivery.volume;
}

// The indices, in the snapshot, of particles that are on no rank any more.
std::vector<int> find_departed(const BridgeStore &store, int nlocal, MPI_Comm world)
{
  std::vector<Key> here(nlocal), missing;
  for (int i = 0; i < nlocal; i++) here[i] = store.particles[i].key;
  std::sort(here.begin(), here.end());

  std::vector<int> indices, departed;
  for (size_t i = 0; i < store.parked_particles.size(); i++) {
    const Key key = store.parked_particles[i].key;
    if (key == 0 || std::binary_search(here.begin(), here.end(), key)) continue;
    missing.push_back(key);
    indices.push_back(static_cast<int>(i));
  }
  const std::vector<Place> places = locate(missing, store, nlocal, world);
  for (size_t k = 0; k < places.size(); k++)
    if (!places[k].exists()) departed.push_back(indices[k]);
  return departed;
}

// Removes from the store, and returns, the detached bridges at walls or else the others.
std::vector<Detached> take_detached(BridgeStore &store, bool at_walls)
{
  const auto stays = [at_walls](const Detached &d) { return (d.record.partner < 0) != at_walls; };
  const auto first = std::partition(store.detached.begin(), store.detached.end(), stays);
  std::vector<Detached> taken(first, store.detached.end());
  store.detached.erase(first, store.detached.end());
  return taken;
}

bool any_departed(const BridgeStore &store, int nlocal, MPI_Comm world)
{
  const auto is_known = [](const Particle &particle) { return particle.key != 0; };
  long long fewer_here =
      std::count_if(store.parked_particles.begin(), store.parked_particles.end(), is_known) -
      std::count_if(store.particles.begin(), store.particles.begin() + nlocal, is_known);
  long long fewer = 0;
  MPI_Allreduce(&fewer_here, &fewer, 1, MPI_LONG_LONG, MPI_SUM, world);
  return fewer != 0;
}

} // namespace

void book_departed(BridgeStore &store, int nlocal, MPI_Comm world)
{
  if (!any_departed(store, nlocal, world)) return;
  std::vector<Detached> bridges;
  for (const int i : find_departed(store, nlocal, world)) {
    capillary_sum_add(&store.ledger.removed, store.parked_film[i]);
    const Particle &particle = store.parked_particles[i];
    for (int k = 0; k < particle.record_count; k++) {
      const Record &record = store.records[particle.first_record + k];
      if (record.partner < 0)
        capillary_break(&store.rules, record.volume, 1, 0, &store.ledger);
      else
        bridges.push_back({NO_HOLDER, record});
    }
  }
  break_pairs(bridges, store, nlocal, world);
  store.take_snapshot(nlocal);
}

void break_detached_pairs(BridgeStore &store, int nlocal, MPI_Comm world)
{
  break_pairs(take_detached(store, false), store, nlocal, world);
}

void break_detached_at_walls(BridgeStore &store)
{
  for (const auto &[holder, record] : take_detached(store, true)) {
    store.film[holder] += capillary_break(&store.rules, record.volume, 1, 1, &store.ledger);
    store.remember_loss(holder, record.partner);
  }
}

} // namespace LAMMPS_NS::Capillary
