// SPDX-License-Identifier: GPL-2.0-only
#include "bridge_store.h"

#include "lmptype.h"

namespace LAMMPS_NS::Capillary
{

std::pair<int, Key> BridgeStore::holder_of(const BridgeGroup &group, Ends ends) const
{
  if (group.wall) return {ends.first, -group.surface_id(ends)};
  const Key first = particles[ends.first].key, second = particles[ends.second].key;
  return holds(first, second) ? std::pair(ends.first, second) : std::pair(ends.second, first);
}

std::pair<Key, Key> BridgeStore::keys_of(const BridgeGroup &group, Ends ends) const
{
  const auto [holder, partner] = holder_of(group, ends);
  return {particles[holder].key, partner};
}

template <typename Visit> void BridgeStore::for_each_bridge(Visit visit) const
{
  for (const BridgeGroup &group : groups)
    for (size_t k = 0; k < group.bridges.size(); k++) {
      const auto [holder, partner] = holder_of(group, group.bridges[k]);
      visit(holder, partner, group.volume[k]);
    }
  for (const Detached &bridge : detached)
    visit(bridge.holder, bridge.record.partner, bridge.record.volume);
}

void BridgeStore::set_linked(int nlocal, int nghost)
{
  linked = true;
  linked_count = nlocal;
  linked_ghosts = nghost;
}

bool BridgeStore::is_linked_to(int nlocal, int nghost) const
{
  return linked && nlocal == linked_count && nghost == linked_ghosts;
}

// Leaves the store linked, because a run goes on after it has written a restart file.
void BridgeStore::write_records()
{
  for (int i = 0; i < linked_count; i++) particles[i].record_count = 0;
  for_each_bridge([this](int holder, Key, double) { particles[holder].record_count++; });

  int total = 0;
  for (int i = 0; i < linked_count; i++) {
    particles[i].first_record = total;
    total += std::exchange(particles[i].record_count, 0);
  }
  records.resize(total);
  const bool any_due = !due.empty();
  for_each_bridge([this, any_due](int holder, Key partner, double volume) {
    Particle &particle = particles[holder];
    const bool is_due = any_due && due.count({particle.key, partner});
    records[particle.first_record + particle.record_count++] = {partner, volume, is_due};
  });
}

void BridgeStore::take_snapshot(int nlocal)
{
  parked_particles.assign(particles.begin(), particles.begin() + nlocal);
  parked_film.assign(film.begin(), film.begin() + nlocal);
}

void BridgeStore::compact(int nlocal)
{
  std::vector<Record> kept;
  for (int i = 0; i < nlocal; i++) {
    const auto first = records.begin() + particles[i].first_record;
    particles[i].first_record = static_cast<int>(kept.size());
    kept.insert(kept.end(), first, first + particles[i].record_count);
  }
  records = std::move(kept);
  take_snapshot(nlocal);
}

void BridgeStore::park()
{
  if (!linked) return;
  write_records();
  take_snapshot(linked_count);
  for (BridgeGroup &group : groups) group.clear();
  detached.clear();
  due.clear();
  linked = false;
}

int BridgeStore::pack(int i, double *buffer) const
{
  const Particle &particle = particles[i];
  *buffer++ = ubuf(particle.key).d;
  *buffer++ = film[i];
  *buffer++ = particle.was_given_film;
  *buffer++ = particle.seen_as;
  *buffer++ = particle.former_partners;
  *buffer++ = particle.record_count;
  for (int k = 0; k < particle.record_count; k++) {
    const Record &record = records[particle.first_record + k];
    *buffer++ = ubuf(record.partner).d;
    *buffer++ = record.due ? -record.volume : record.volume;
  }
  return packed_size(particle.record_count);
}

// Only appends to the records, so that the snapshot's stay valid.
int BridgeStore::unpack(int i, const double *buffer)
{
  Particle &particle = particles[i];
  particle.key = ubuf(*buffer++).i;
  film[i] = *buffer++;
  particle.was_given_film = *buffer++ != 0;
  particle.seen_as = static_cast<int>(*buffer++);
  particle.former_partners = static_cast<uint32_t>(*buffer++);
  particle.record_count = static_cast<int>(*buffer++);
  particle.first_record = static_cast<int>(records.size());
  for (int k = 0; k < particle.record_count; k++, buffer += 2)
    records.push_back({ubuf(buffer[0]).i, std::abs(buffer[1]), buffer[1] < 0});
  return packed_size(particle.record_count);
}

namespace
{

// Plain sums of a few terms each, added with compensation: fast, and good to 1e-14.
void add_all(capillary_sum &sum, const double *values, size_t count)
{
  constexpr size_t TERMS = 64;
  for (size_t start = 0; start < count; start += TERMS) {
    double part = 0;
    for (size_t k = start; k < count && k < start + TERMS; k++) part += values[k];
    capillary_sum_add(&sum, part);
  }
}

template <typename T> double bytes_of(const std::vector<T> &array)
{
  return static_cast<double>(array.capacity() * sizeof(T));
}

} // namespace

Totals BridgeStore::totals() const
{
  size_t count = detached.size();
  capillary_sum volume{}, films{};
  if (linked) {
    for (const BridgeGroup &group : groups) {
      count += group.volume.size();
      add_all(volume, group.volume.data(), group.volume.size());
    }
    for (const Detached &bridge : detached) capillary_sum_add(&volume, bridge.record.volume);
    add_all(films, film.data(), linked_count);
  } else {
    for (const Particle &particle : parked_particles)
      for (int k = 0; k < particle.record_count; k++, count++)
        capillary_sum_add(&volume, records[particle.first_record + k].volume);
    add_all(films, parked_film.data(), parked_film.size());
  }
  return {static_cast<double>(count), volume.high + volume.low, films.high + films.low};
}

double BridgeStore::memory_usage() const
{
  double bytes = bytes_of(particles) + bytes_of(film) + bytes_of(records) + bytes_of(detached) +
                 bytes_of(parked_particles) + bytes_of(parked_film);
  for (const BridgeGroup &group : groups)
    bytes += bytes_of(group.bridges) + bytes_of(group.volume) + bytes_of(group.candidates) +
             3 * bytes_of(group.points.x) + 2 * bytes_of(group.points.surface);
  return bytes;
}

} // namespace LAMMPS_NS::Capillary
