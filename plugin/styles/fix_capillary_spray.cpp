// SPDX-License-Identifier: GPL-2.0-only
// Reads a spray's arguments, shows the engine its region, and adds up what has landed.
#include "styles/fix_capillary_spray.h"

#include "compat/internals.h"
#include "compat/region_bounds.h"
#include "styles/fix_capillary_store.h"
#include "styles/pair_capillary.h"

#include "comm.h"
#include "error.h"
#include "modify.h"
#include "update.h"

#include <cstring>

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

const char *const COMMAND = "Fix capillary/spray";
constexpr double SAVED_VERSION = 1;

} // namespace

FixCapillarySpray::FixCapillarySpray(LAMMPS *lmp, int narg, char **arg)
    : Fix(lmp, narg, arg), arguments(lmp, COMMAND, Words(arg + 3, arg + narg)),
      rate(lmp, arguments, "the rate", 0)
{
  scalar_flag = global_freq = restart_global = dynamic_group_allow = 1;
  extscalar = 1;
  spray.size = sizeof spray;
  spray.mask_bit = groupbit;
  spray.contains = &contains;
  spray.context = this;
  while (!arguments.at_end()) {
    const std::string keyword = arguments.choice("keyword", {"region", "direction", "solute"});
    if (keyword == "region") region_id = arguments.word("the region's ID");
    if (keyword == "direction") read_direction();
    if (keyword == "solute") spray.solute = arguments.number("solute", 0, Amount::LARGEST);
    spray.has_own_solute |= keyword == "solute";
  }
  if (region_id.empty()) arguments.fail("it needs a place to spray; add region and a region's ID");
  if (!domain->get_region_by_id(region_id))
    arguments.fail(fmt::format("region {} does not exist; define it first", region_id));
}

void FixCapillarySpray::read_direction()
{
  double *direction = spray.direction;
  for (int axis = 0; axis < 3; axis++)
    direction[axis] = arguments.number(fmt::format("{} of direction", "XYZ"[axis]),
                                       -Amount::LARGEST, Amount::LARGEST);
  if (direction[0] == 0 && direction[1] == 0 && direction[2] == 0)
    arguments.fail("direction 0 0 0 points nowhere; give another, or leave it out for a mist");
  if (domain->dimension == 2 && direction[2] != 0)
    arguments.fail(
        fmt::format("Z of direction is {:g}; in two dimensions it must be 0", direction[2]));
}

void FixCapillarySpray::look_up()
{
  if (!update->whichflag) return;
  if (!PairCapillary::find(lmp)) arguments.fail("it needs pair_style capillary; add that style");
  region = domain->get_region_by_id(region_id);
  if (!region) arguments.fail(fmt::format("region {} does not exist any more", region_id));
  if (region->openflag)
    arguments.fail(fmt::format("region {} has open faces, and so has no inside; give a closed one",
                               region_id));
  clear_unset_rotations(*region);
  rate.look_up(arguments, false);
}

// Until the lists are built again, an atom may be beyond a periodic boundary, and the region not.
bool FixCapillarySpray::contains(void *fix, const double x[3]) noexcept
{
  const auto *self = static_cast<FixCapillarySpray *>(fix);
  double in_box[3] = {x[0], x[1], x[2]};
  if (!self->domain->inside(in_box)) self->domain->remap(in_box);
  return self->region->match(in_box[0], in_box[1], in_box[2]);
}

void FixCapillarySpray::evaluate_variables()
{
  const bool any = rate.is_variable() || region->dynamic_check();
  if (any) modify->clearstep_compute();
  spray.rate = rate.value();
  region->prematch();
  if (!any) return;
  modify->addstep_compute(update->ntimestep + 1);
  for (Compute *compute : modify->get_compute_list()) forget_value(*compute);
}

void FixCapillarySpray::post_force(int)
{
  if (!region || region != domain->get_region_by_id(region_id)) look_up(); // under `run pre no`
  evaluate_variables();
  find_bounds(*domain, *region, spray.low, spray.high);
  Engine &engine = FixCapillaryStore::find(lmp)->engine;
  engine.look();
  double landed = 0;
  engine.check(capillary_system_spray(engine, &spray, &landed), COMMAND);
  capillary_sum_add(&sprayed, landed);
  has_tried |= spray.rate > 0;
  has_landed |= landed > 0;
}

void FixCapillarySpray::post_run()
{
  if (has_tried && !has_landed)
    FixCapillaryStore::find(lmp)->engine.warn_once(
        fmt::format("Fix capillary/spray {} has reached no particle of its group in a whole run; "
                    "check its region and direction",
                    id));
  has_tried = has_landed = false;
}

void FixCapillarySpray::write_restart(FILE *file)
{
  const double saved[] = {SAVED_VERSION, sprayed.high, sprayed.low};
  const int size = sizeof saved;
  if (comm->me != 0) return;
  fwrite(&size, sizeof size, 1, file);
  fwrite(saved, sizeof saved, 1, file);
}

void FixCapillarySpray::restart(char *buffer)
{
  double version = 0;
  std::memcpy(&version, buffer, sizeof version);
  if (version != SAVED_VERSION)
    arguments.fail(fmt::format("its saved state has version {:g}, which this release does not "
                               "know; use a newer release, or another ID for the fix",
                               version));
  std::memcpy(&sprayed, buffer + sizeof version, sizeof sprayed);
}

} // namespace LAMMPS_NS
