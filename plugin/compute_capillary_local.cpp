// SPDX-License-Identifier: GPL-2.0-only
#include "compute_capillary_local.h"

#include "pair_capillary.h"

#include "atom.h"
#include "update.h"

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

// clang-format off
enum Field { ID1, ID2, WALL, DIST, GAP, VOLUME, AREA, FORCE, FX, FY, FZ,
             PRESSURE, PHI1, PHI2, WIDTH, X1, Y1, Z1, X2, Y2, Z2, FIELDS };

Words field_names()
{
  return {"id1", "id2", "wall", "dist", "gap", "volume", "area", "force", "fx", "fy", "fz",
          "pressure", "phi1", "phi2", "width", "x1", "y1", "z1", "x2", "y2", "z2"};
}
// clang-format on

using Row = std::array<double, FIELDS>;

// All but the IDs and the position of the first. `turned` says that id1 is the block's second body.
void fill_row(Row &row, const Block &block, int k, bool turned)
{
  const double sign = turned ? -1 : 1;
  row[DIST] = block.distance[k];
  row[GAP] = std::max(block.gap[k], 0.0);
  row[VOLUME] = block.batch.volume[k];
  row[AREA] = block.area[k];
  row[FORCE] = block.force[k];
  row[FX] = sign * block.fx[k] + 0.0; // adding 0 turns -0 into 0
  row[FY] = sign * block.fy[k] + 0.0;
  row[FZ] = sign * block.fz[k] + 0.0;
  row[X2] = row[X1] - sign * block.dx[k];
  row[Y2] = row[Y1] - sign * block.dy[k];
  row[Z2] = row[Z1] - sign * block.dz[k];
  if (!block.batch.phi1) return;
  row[PRESSURE] = block.pressure[k];
  row[turned ? PHI2 : PHI1] = block.phi1[k] / CAPILLARY_DEGREE;
  row[turned ? PHI1 : PHI2] = block.phi2[k] / CAPILLARY_DEGREE;
  const double radius = turned ? block.second_radius(k) : block.radius1[k];
  row[WIDTH] = 2 * radius * sin(turned ? block.phi2[k] : block.phi1[k]);
}

} // namespace

ComputeCapillaryLocal::ComputeCapillaryLocal(LAMMPS *lmp, int narg, char **arg)
    : StoreView(lmp, narg, arg)
{
  do {
    if (!fields.empty() && arguments.skip_if("walls"))
      with_walls = arguments.choice("walls", {"yes", "no"}) == "yes";
    else
      fields.push_back(read_field(field_names()));
  } while (!arguments.at_end());
  local_flag = 1;
  size_local_cols = fields.size() == 1 ? 0 : static_cast<int>(fields.size());
}

bool ComputeCapillaryLocal::wants_any(int first_field, int last_field) const
{
  return std::any_of(fields.begin(), fields.end(),
                     [=](int field) { return field >= first_field && field <= last_field; });
}

// The first particle of a row may be a periodic image here, but is reported where it really is.
void ComputeCapillaryLocal::find_own_positions(FixCapillaryStore &fix)
{
  own_position.assign(atom->nlocal + atom->nghost, {});
  if (!wants_any(X1, Z2)) return;
  std::copy_n(Bodies::atoms(lmp).x, atom->nlocal, own_position.begin());
  fix.pair->halo().to_ghosts<3>(
      [this](int i, double *out) { std::copy_n(own_position[i].begin(), 3, out); },
      [this](int i, const double *in) { std::copy_n(in, 3, own_position[i].begin()); });
}

void ComputeCapillaryLocal::add_rows(FixCapillaryStore &fix, BridgeGroup &group)
{
  Block block(lmp, group);
  if (wants_any(PRESSURE, WIDTH)) {
    capillary_model_spec spec = *capillary_model_describe(group.wetting.model);
    spec.features |= CAPILLARY_SHAPE;
    block.want_shape(fix.models.get(spec, error));
  }
  block.for_each(0, [&] {
    block.find_forces();
    for (int k = 0; k < block.count; k++) {
      const int i = block.ends[k].first, j = group.wall ? i : block.ends[k].second;
      if (!(atom->mask[i] & atom->mask[j] & groupbit)) continue;
      const bool turned = atom->tag[j] < atom->tag[i];
      Row row{};
      row[ID1] = static_cast<double>(atom->tag[turned ? j : i]);
      row[ID2] = group.wall ? 0 : static_cast<double>(atom->tag[turned ? i : j]);
      row[WALL] = group.surface_id(block.ends[k]);
      std::copy_n(own_position[turned ? j : i].begin(), 3, &row[X1]);
      fill_row(row, block, k, turned);
      double *out = table.array()[size_local_rows++];
      for (const int field : fields) *out++ = row[field];
    }
  });
}

void ComputeCapillaryLocal::compute_local()
{
  invoked_local = update->ntimestep;
  FixCapillaryStore &fix = linked_store();
  find_own_positions(fix);
  table.reset(static_cast<size_t>(fix.store.totals().bridges), fields.size());
  size_local_rows = 0;
  for (BridgeGroup &group : fix.store.groups)
    if (with_walls || !group.wall) add_rows(fix, group);
  vector_local = table.vector();
  array_local = table.array();
}

} // namespace LAMMPS_NS
