// SPDX-License-Identifier: GPL-2.0-only
#include "block.h"

#include "atom.h"
#include "error.h"
#include "update.h"

#include <numeric>

// For plain loops over columns: compiled for each instruction set, and picked when loaded.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

namespace LAMMPS_NS::Capillary
{
namespace
{

// LAMMPS's per-atom arrays are contiguous; going past their row pointers saves a load.
Vector *rows(double **array)
{
  return array ? reinterpret_cast<Vector *>(array[0]) : nullptr;
}

} // namespace

Bodies Bodies::atoms(LAMMPS *lmp)
{
  const Atom *atom = lmp->atom;
  return {rows(atom->x), rows(atom->v), rows(atom->omega),
          atom->radius,  rows(atom->f), rows(atom->torque)};
}

Bodies Bodies::second_ends(LAMMPS *lmp, BridgeGroup &group)
{
  if (!group.wall) return atoms(lmp);
  WallPoints &points = group.points;
  return {points.x.data(), points.v.data(), nullptr, nullptr, points.f.data(), nullptr};
}

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): columns are filled as they are needed
Block::Block(LAMMPS *lmp, BridgeGroup &group)
    : lmp(lmp), group(group), model(group.wetting.model), first(Bodies::atoms(lmp)),
      second(Bodies::second_ends(lmp, group))
{
  batch.gamma = group.gamma;
  batch.gap = gap;
  batch.radius1 = radius1;
  batch.radius2 = group.common_radius > 0 ? nullptr : radius2;
  batch.force = force;
  batch.area = area;
  batch.rupture = rupture;
  if (group.wall) std::fill_n(radius2, CAPACITY, CAPILLARY_WALL);
  if (group.common_radius > 0) {
    std::fill_n(radius1, CAPACITY, group.common_radius);
    std::fill_n(radius_sum, CAPACITY, 2 * group.common_radius);
  }
}

void Block::want_shape(const capillary_model *model_with_shape)
{
  model = model_with_shape;
  batch.pressure = pressure;
  batch.phi1 = phi1;
  batch.phi2 = phi2;
}

// The contact forces have just pushed the atoms out of the cache, and the second ends come in no
// order that the processor could foresee. So each gather asks for what is needed a block later.
const Ends *Block::upcoming_ends() const
{
  return start + 2 * size_t{CAPACITY} <= group.bridges.size() ? ends + CAPACITY : ends;
}

void Block::gather_positions()
{
  const Vector *x1 = first.x, *x2 = second.x, *f2 = second.f;
  const Ends *upcoming = upcoming_ends();
  for (int k = 0; k < count; k++) {
    __builtin_prefetch(&x2[upcoming[k].second][1]);
    __builtin_prefetch(&f2[ends[k].second][1]);
    const Vector &a = x1[ends[k].first], &b = x2[ends[k].second];
    dx[k] = a[0] - b[0];
    dy[k] = a[1] - b[1];
    dz[k] = a[2] - b[2];
  }
}

void Block::gather_radii()
{
  const double *radius = first.radius;
  if (group.wall) {
    for (int k = 0; k < count; k++) radius_sum[k] = radius1[k] = radius[ends[k].first];
    return;
  }
  const Ends *upcoming = upcoming_ends();
  for (int k = 0; k < count; k++) {
    __builtin_prefetch(&radius[upcoming[k].second]);
    const double a = radius[ends[k].first], b = radius[ends[k].second];
    radius1[k] = a;
    radius2[k] = b;
    radius_sum[k] = a + b;
  }
}

VECTORISED void Block::measure()
{
  for (int k = 0; k < count; k++) {
    distance[k] = sqrt(dx[k] * dx[k] + dy[k] * dy[k] + dz[k] * dz[k]);
    gap[k] = distance[k] - radius_sum[k];
    // Coincident centres have no axis: this stays finite, and their force comes out as 0.
    inverse_distance[k] = 1 / (distance[k] + 1e-100);
  }
}

void Block::load(size_t from)
{
  start = from;
  count = static_cast<int>(std::min<size_t>(CAPACITY, group.bridges.size() - start));
  ends = &group.bridges[start];
  gather_positions();
  if (group.common_radius == 0) gather_radii();
  measure();

  batch.count = count;
  batch.volume = &group.volume[start];
  const capillary_status status = capillary_evaluate(model, &batch);
  if (status == CAPILLARY_VOLUME_OUT_OF_RANGE)
    saw_volume_out_of_range = true;
  else if (status != CAPILLARY_OK)
    fail(status);
}

void Block::fail(capillary_status status) const
{
  int k = 0;
  while (k + 1 < count && !std::isnan(gap[k]) && radius1[k] > 0 && second_radius(k) > 0) k++;
  lmp->error->one(FLERR,
                  "Capillary bridge of particle {} has gap {} and radii {} and {} on step {}: "
                  "{}. If the motion has become unstable, shorten the time step",
                  lmp->atom->tag[ends[k].first], gap[k], radius1[k], second_radius(k),
                  lmp->update->ntimestep, capillary_status_text(status));
}

VECTORISED void Block::find_central_forces()
{
  for (int k = 0; k < count; k++) {
    const double scale = -force[k] * inverse_distance[k];
    fx[k] = scale * dx[k];
    fy[k] = scale * dy[k];
    fz[k] = scale * dz[k];
  }
}

// The levers meet at the middle of the gap, or of the overlap, which conserves angular momentum.
void Block::gather_velocities()
{
  const Vector at_rest{};
  const Ends *upcoming = upcoming_ends();
  for (int k = 0; k < count; k++) {
    const auto [i, j] = ends[k];
    if (second.omega) {
      __builtin_prefetch(&second.v[upcoming[k].second][1]);
      __builtin_prefetch(&second.omega[upcoming[k].second][1]);
      __builtin_prefetch(&second.torque[upcoming[k].second][1]);
    }
    const double a = lever1[k] = radius1[k] + gap[k] / 2, b = lever2[k] = distance[k] - a;
    const Vector &v1 = first.v[i], &v2 = second.v[j];
    const Vector &omega1 = first.omega[i], &omega2 = second.omega ? second.omega[j] : at_rest;
    ux[k] = v1[0] - v2[0];
    uy[k] = v1[1] - v2[1];
    uz[k] = v1[2] - v2[2];
    wx[k] = a * omega1[0] + b * omega2[0];
    wy[k] = a * omega1[1] + b * omega2[1];
    wz[k] = a * omega1[2] + b * omega2[2];
  }
}

VECTORISED void Block::find_viscous_forces()
{
  for (int k = 0; k < count; k++) {
    const double nx = dx[k] * inverse_distance[k], ny = dy[k] * inverse_distance[k],
                 nz = dz[k] * inverse_distance[k];
    const double along = ux[k] * nx + uy[k] * ny + uz[k] * nz;
    const double pull = -force[k] - normal_drag[k] * along;
    const double friction =
        tangential_drag[k] * distance[k] * inverse_distance[k]; // 0 without an axis
    const double tx = friction * (ux[k] - along * nx - (wy[k] * nz - wz[k] * ny));
    const double ty = friction * (uy[k] - along * ny - (wz[k] * nx - wx[k] * nz));
    const double tz = friction * (uz[k] - along * nz - (wx[k] * ny - wy[k] * nx));
    fx[k] = pull * nx - tx;
    fy[k] = pull * ny - ty;
    fz[k] = pull * nz - tz;
    wx[k] = ny * tz - nz * ty;
    wy[k] = nz * tx - nx * tz;
    wz[k] = nx * ty - ny * tx;
  }
}

void Block::find_forces()
{
  if (!is_viscous()) return find_central_forces();
  capillary_drag(&group.wetting, &batch, normal_drag, tangential_drag);
  gather_velocities();
  find_viscous_forces();
}

void Block::add_forces()
{
  Vector *f1 = first.f, *f2 = second.f;
  for (int k = 0; k < count; k++) {
    const double x = fx[k], y = fy[k], z = fz[k];
    Vector &a = f1[ends[k].first], &b = f2[ends[k].second];
    a = {a[0] + x, a[1] + y, a[2] + z};
    b = {b[0] - x, b[1] - y, b[2] - z};
  }
  if (is_viscous()) add_torques();
}

void Block::add_torques()
{
  Vector *torque = first.torque;
  const bool second_turns = second.torque != nullptr;
  for (int k = 0; k < count; k++) {
    const double x = wx[k], y = wy[k], z = wz[k];
    const auto turn = [x, y, z](Vector &t, double lever) {
      t = {t[0] + lever * x, t[1] + lever * y, t[2] + lever * z};
    };
    turn(torque[ends[k].first], lever1[k]);
    if (second_turns) turn(torque[ends[k].second], lever2[k]);
  }
}

void Block::add_virial(double *global, double **per_atom) const
{
  for (int k = 0; k < count; k++) {
    const double virial[6] = {dx[k] * fx[k], dy[k] * fy[k], dz[k] * fz[k],
                              dx[k] * fy[k], dx[k] * fz[k], dy[k] * fz[k]};
    for (int c = 0; global && c < 6; c++) global[c] += virial[c];
    for (int c = 0; per_atom && c < 6; c++) {
      per_atom[ends[k].first][c] += virial[c] / 2;
      per_atom[ends[k].second][c] += virial[c] / 2;
    }
  }
}

void Block::gather_means(const double *per_atom, Column means) const
{
  for (int k = 0; k < count; k++) {
    const auto [i, j] = ends[k];
    means[k] = group.wall ? per_atom[i] : (per_atom[i] + per_atom[j]) / 2;
  }
}

double Block::scaled_volume(int k) const
{
  const double radius = capillary_mean_radius(radius1[k], second_radius(k));
  return batch.volume[k] / (radius * radius * radius);
}

bool Block::has_volume_above_range() const
{
  const capillary_law *law = capillary_model_describe(model)->law;
  for (int k = 0; k < count; k++)
    if (scaled_volume(k) > capillary_law_volume_max(law, radius1[k], second_radius(k)) * (1 + 1e-9))
      return true;
  return false;
}

double total_area(LAMMPS *lmp, BridgeStore &store)
{
  double area = 0;
  for (BridgeGroup &group : store.groups) {
    Block block(lmp, group);
    block.for_each(0, [&] { area += std::accumulate(block.area, block.area + block.count, 0.0); });
  }
  return area;
}

} // namespace LAMMPS_NS::Capillary
