// SPDX-License-Identifier: GPL-2.0-only
#include "fix_wall_capillary.h"

#include "pair_capillary.h"

#include "atom.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "region.h"
#include "update.h"

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

constexpr int LO_SURFACE = 1, HI_SURFACE = 2;

} // namespace

FixWallCapillary::FixWallCapillary(LAMMPS *lmp, int narg, char **arg)
    : Fix(lmp, narg, arg), time_origin(update->ntimestep)
{
  vector_flag = 1;
  size_vector = 6;
  global_freq = 1;
  extvector = 1;
  dynamic_group_allow = 1;

  Arguments arguments(lmp, "Fix wall/capillary", Words(arg + 3, arg + narg));
  coefficients.read_values(arguments);
  read_shape(arguments);
  while (!arguments.at_end()) {
    const std::string keyword =
        arguments.choice("keyword", {"viscosity", "theta2", "wiggle", "shear"});
    if (keyword == "wiggle" || keyword == "shear")
      read_motion(keyword, arguments);
    else
      coefficients.read_keyword(keyword, arguments);
  }
}

FixWallCapillary::~FixWallCapillary()
{
  // Not by FixCapillaryStore::find: while a fix is deleted, the list of fixes has holes.
  if (!force || !force->pair) return;
  if (auto *pair = dynamic_cast<PairCapillary *>(force->pair_match("capillary", 1)))
    pair->forget_wall(this);
}

void FixWallCapillary::read_shape(Arguments &arguments)
{
  const std::string shape = arguments.choice("wall", {"xplane", "yplane", "zplane", "region"});
  if (shape == "region") {
    region_id = arguments.word("the region's ID");
    if (!domain->get_region_by_id(region_id))
      arguments.fail(fmt::format("region {} does not exist; define it first", region_id));
    return;
  }
  normal_axis = shape[0] - 'x';
  if (!arguments.skip_if("NULL")) lo = arguments.number("lo, unless it is NULL,");
  if (!arguments.skip_if("NULL")) hi = arguments.number("hi, unless it is NULL,");
  if (lo >= hi)
    arguments.fail(fmt::format("lo is {:g} and hi is {:g}; lo must be below hi", lo, hi));
  if (normal_axis >= domain->dimension)
    arguments.fail("zplane needs dimension 3; use xplane or yplane");
  if (domain->periodicity[normal_axis])
    arguments.fail(
        fmt::format("{} lies across a periodic dimension; make that boundary f, s or m", shape));
}

void FixWallCapillary::read_motion(const std::string &keyword, Arguments &arguments)
{
  if (normal_axis < 0)
    arguments.fail(keyword + " is for planes; give the region its own move or rotate keyword");
  if (motion != STILL) arguments.fail("a wall has one motion; give either wiggle or shear, once");
  motion_axis = arguments.choice("axis", {"x", "y", "z"})[0] - 'x';
  if (keyword == "wiggle") {
    motion = WIGGLE;
    amplitude = arguments.number("the amplitude of wiggle");
    period = arguments.positive("the period of wiggle");
  } else {
    motion = SHEAR;
    shear_speed = arguments.number("the speed of shear");
    if (motion_axis == normal_axis)
      arguments.fail("shear must be along the plane; pick another axis");
  }
}

void FixWallCapillary::init()
{
  if (update->whichflag && !force->pair_match("capillary", 1))
    error->all(FLERR, "Fix wall/capillary takes its model and liquid rules from pair_style "
                      "capillary; add that style, with volume 0 if only the wall is wet");
  std::fill(std::begin(force_on_wall), std::end(force_on_wall), 0.0);
  if (region_id.empty()) return;
  region = domain->get_region_by_id(region_id);
  if (!region)
    error->all(FLERR, "Fix wall/capillary: region {} does not exist any more", region_id);
  if (region->cmax >= SURFACES_PER_WALL)
    error->all(FLERR,
               "Fix wall/capillary: region {} has {} surfaces, and {} are allowed; split it "
               "between several fixes",
               region_id, region->cmax, SURFACES_PER_WALL - 1);
}

int FixWallCapillary::most_surfaces() const
{
  return region ? region->cmax : 2;
}

void FixWallCapillary::find_points(double reach, WallPoints &points)
{
  if (region)
    find_on_region(reach, points);
  else
    find_on_planes(reach, points);
}

void FixWallCapillary::find_on_planes(double reach, WallPoints &points) const
{
  Vector velocity{};
  double shift = 0;
  if (motion == SHEAR) velocity[motion_axis] = shear_speed;
  if (motion == WIGGLE) {
    const double frequency = 2 * CAPILLARY_PI / period;
    const double phase =
        frequency * static_cast<double>(update->ntimestep - time_origin) * update->dt;
    velocity[motion_axis] = amplitude * frequency * sin(phase);
    if (motion_axis == normal_axis) shift = amplitude - amplitude * cos(phase);
  }
  const double low = lo + shift, high = hi + shift;
  const Bodies atoms = Bodies::atoms(lmp);
  const auto add = [&](int i, int surface, double plane) {
    Vector point = atoms.x[i];
    point[normal_axis] = plane;
    if (atom->mask[i] & groupbit) points.add(i, surface, point, velocity);
  };
  for (int i = 0, nlocal = atom->nlocal; i < nlocal; i++) {
    const double at = atoms.x[i][normal_axis], limit = atoms.radius[i] + reach;
    if (at <= low + limit && at > low) add(i, LO_SURFACE, low);
    if (at >= high - limit && at < high) add(i, HI_SURFACE, high);
  }
}

void FixWallCapillary::find_on_region(double reach, WallPoints &points)
{
  const bool moves = region->dynamic_check();
  if (moves) {
    region->prematch();
    region->set_velocity();
  }
  for (int i = 0; i < atom->nlocal; i++) {
    double *x = atom->x[i];
    if (!(atom->mask[i] & groupbit) || !region->match(x[0], x[1], x[2])) continue;
    const int count = region->surface(x[0], x[1], x[2], atom->radius[i] + reach);
    const int first_point = points.size();
    for (int c = 0; c < count; c++) {
      const Region::Contact &contact = region->contact[c];
      const int surface = contact.iwall + 1;
      // Exactly on the rim of an open face, LAMMPS gives a contact without a surface.
      if (surface < 1 || surface >= SURFACES_PER_WALL) continue;
      if (std::count(points.surface.begin() + first_point, points.surface.end(), surface)) continue;
      Vector velocity{};
      // A region's velocity is a difference between two steps, and a set-up has no step before it.
      if (moves && !update->setupflag) region->velocity_contact(velocity.data(), x, c);
      points.add(i, surface, {x[0] - contact.delx, x[1] - contact.dely, x[2] - contact.delz},
                 velocity);
    }
  }
}

void FixWallCapillary::sum_forces(const WallPoints &points)
{
  std::fill(std::begin(force_on_wall), std::end(force_on_wall), 0.0);
  for (int p = 0; p < points.size(); p++) {
    const int first = !region && points.surface[p] == HI_SURFACE ? 3 : 0;
    for (int c = 0; c < 3; c++) force_on_wall[first + c] += points.f[p][c];
  }
}

double FixWallCapillary::compute_vector(int component)
{
  double sum = 0;
  MPI_Allreduce(&force_on_wall[component], &sum, 1, MPI_DOUBLE, MPI_SUM, world);
  return sum;
}

} // namespace LAMMPS_NS
