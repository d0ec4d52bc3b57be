// SPDX-License-Identifier: GPL-2.0-only
#include "pair_capillary.h"

#include "checks.h"
#include "fix_wall_capillary.h"
#include "report.h"

#include "atom.h"
#include "citeme.h"
#include "error.h"
#include "memory.h"
#include "modify.h"
#include "neighbor.h"
#include "update.h"

#include <cstring>

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

const char *const CITATION =
    "pair capillary command: doi:10.1007/s40571-024-00772-5\n\n"
    "@Article{Bagheri2024,\n"
    " author = {Meysam Bagheri and Sudeshna Roy and Thorsten P{\\\"o}schel},\n"
    " title = {Approximate Expressions for the Capillary Force and the Surface Area of a Liquid\n"
    "          Bridge between Identical Spheres},\n"
    " journal = {Computational Particle Mechanics},\n"
    " year = 2024,\n"
    " volume = 11,\n"
    " pages = {2179}\n"
    "}\n\n";

} // namespace

PairCapillary::PairCapillary(LAMMPS *lmp)
    : Pair(lmp), context(comm, this), reach(lmp, context), stepper(lmp, context, reach),
      lookup(lmp, context)
{
  no_virial_fdotr_compute = 1; // wall forces and, with newton off, ghosts' would spoil it
  comm_forward = Halo::MOST_TO_GHOSTS;
  comm_reverse = comm_reverse_off = Halo::MOST_TO_OWNERS;
  if (lmp->citeme) lmp->citeme->add(CITATION);
}

PairCapillary::~PairCapillary()
{
  if (context.fix) {
    context.fix->park();
    context.fix->pair = nullptr;
  }
  if (!allocated) return;
  memory->destroy(setflag);
  memory->destroy(cutsq);
  memory->destroy(gamma);
}

void PairCapillary::allocate()
{
  allocated = 1;
  context.types = atom->ntypes;
  context.table.assign(static_cast<size_t>(context.types) * context.types, {});
  const int size = context.types + 1;
  memory->create(setflag, size, size, "pair:setflag");
  memory->create(cutsq, size, size, "pair:cutsq");
  memory->create(gamma, size, size, "pair:gamma");
  std::fill_n(setflag[0], size * size, 0);
  std::fill_n(cutsq[0], size * size, 0.0);
  std::fill_n(gamma[0], size * size, 0.0);
}

void PairCapillary::settings(int narg, char **arg)
{
  context.keywords = Keywords::parse(lmp, Words(arg, arg + narg));
  if (FixCapillaryStore::has_unclaimed_restart_data(lmp)) attach_store();
  if (context.fix) context.fix->park(); // the groups belong to the old keywords
}

void PairCapillary::set_coefficients(int a, int b, const Coefficients &coefficients)
{
  context.table[context.slot(a, b)] = coefficients;
  gamma[a][b] = coefficients.gamma;
  setflag[a][b] = 1;
}

void PairCapillary::coeff(int narg, char **arg)
{
  if (!allocated) allocate();
  Arguments arguments(lmp, "Pair coeff for capillary", Words(arg, arg + narg));
  int first_low = 0, first_high = 0, second_low = 0, second_high = 0;
  utils::bounds(FLERR, arguments.word("type I"), 1, atom->ntypes, first_low, first_high, error);
  utils::bounds(FLERR, arguments.word("type J"), 1, atom->ntypes, second_low, second_high, error);

  Coefficients coefficients;
  coefficients.read_values(arguments);
  bool has_theta2 = false;
  while (!arguments.at_end()) {
    const std::string keyword = arguments.choice("keyword", {"viscosity", "theta2"});
    coefficients.read_keyword(keyword, arguments);
    has_theta2 |= keyword == "theta2";
  }
  if (second_high < first_low)
    arguments.fail(fmt::format("types {} {} name no pair with I <= J; swap them", arg[0], arg[1]));
  if (has_theta2 && first_high >= second_low)
    arguments.fail(
        fmt::format("theta2 is the angle on the higher of two different types, but types "
                    "{} {} include I = J; give those pairs on their own",
                    arg[0], arg[1]));
  coefficients.check_angles(lmp, context.keywords.law, fmt::format("types {} {}", arg[0], arg[1]));

  for (int a = first_low; a <= first_high; a++)
    for (int b = std::max(a, second_low); b <= second_high; b++)
      set_coefficients(a, b, coefficients);
}

void PairCapillary::attach_store()
{
  FixCapillaryStore *fix = FixCapillaryStore::find_or_create(lmp);
  if (fix->pair && fix->pair != this)
    error->all(FLERR, "Pair style capillary is listed twice, but there is only one liquid; list it "
                      "once, and give each pair of types its own pair_coeff");
  context.fix = fix;
  fix->pair = this;
}

// A wall keeps its number, and so its bridges, for as long as a fix of that ID is there at set-up.
void PairCapillary::number_walls()
{
  std::vector<KnownWall> &known = context.store().walls;
  const auto find = [&known](const std::string &id) {
    const auto has_id = [&id](const KnownWall &wall) { return wall.id == id; };
    return static_cast<size_t>(std::find_if(known.begin(), known.end(), has_id) - known.begin());
  };
  context.walls.assign(known.size(), nullptr);
  for (Fix *fix : modify->get_fix_list()) {
    auto *wall = dynamic_cast<FixWallCapillary *>(fix);
    if (!wall || !wall->coefficients.is_wet()) continue;
    const size_t index = find(wall->id) < known.size() ? find(wall->id) : find("");
    known.resize(std::max(known.size(), index + 1));
    context.walls.resize(known.size());
    known[index].id = wall->id;
    context.walls[index] = wall;
  }
}

void PairCapillary::forget_wall(const FixWallCapillary *wall)
{
  for (FixWallCapillary *&known : context.walls)
    if (known == wall) known = nullptr;
}

void PairCapillary::init_style()
{
  check_host(lmp);
  if (!allocated) allocate();
  attach_store();
  context.fix->prepare_for_run();
  context.store().rules = context.keywords.rules;
  context.store().started_volume.resize(context.table.size());
  context.is_assigned.assign(context.table.size(), false); // until init_one
  number_walls();
  check_coefficients(lmp, context);
  warn_of_missing_pairs(lmp, context, setflag);
  reach.init();
  stepper.init();
  last_step = -1;
  if (update->whichflag) { // other commands call init too, and may come before these are ready
    check_volumes(lmp, context, reach);
    for (Quantity *quantity :
         {&context.keywords.evaporation, &context.keywords.humidity, &context.keywords.film})
      quantity->look_up(lmp);
  }

  context.for_each_wet_pair([this](int, int, const Coefficients &coefficients) {
    if (coefficients.viscosity > 0) comm->ghost_velocity = 1;
  });
  trim_flag = 0; // a trimmed list would have one cutoff for all types, fixed for the run
  has_list = Linker::needs_list(lmp);
  if (has_list) neighbor->add_request(this, NeighConst::REQ_NEWTON_OFF);
}

// Fix adapt calls this too, after each change of gamma.
double PairCapillary::init_one(int a, int b)
{
  const double value = gamma[a][b];
  if (!(value >= 0 && value <= DBL_MAX))
    error->all(FLERR,
               "Pair style capillary: fix adapt has set gamma of types {} {} to {}; it must be "
               "a finite number >= 0",
               a, b, value);
  context.table[context.slot(a, b)].gamma = value;
  if (context.is_assigned.empty() || !context.fix) return 0; // write_data may ask before any init
  context.is_assigned[context.slot(a, b)] = true;
  for (BridgeGroup &group : context.store().groups)
    if (group.type1 == a && group.type2 == b) group.gamma = value;
  return reach.cutoff(a, b);
}

void *PairCapillary::extract(const char *name, int &dimensions)
{
  if (std::strcmp(name, "gamma") != 0) return nullptr;
  dimensions = 2;
  return gamma;
}

void PairCapillary::before_reneighboring()
{
  if (reach.radii_vary()) reach.measure_radii();
  if (reach.is_outgrown()) reach.widen(this);
}

void PairCapillary::after_run()
{
  last_step = -1; // reset_timestep may bring the same number round again
  if (context.fix->prepare_to_measure()) stepper.take_stock();
  report_notes(lmp, context);
}

void PairCapillary::set_up(Virial tally)
{
  stepper.set_up(tally);
  report_start(lmp, context, stepper.mean_rate());
  if (stepper.start_was_postponed() && comm->me == 0)
    utils::logmesg(lmp,
                   "  radii jumped during set-up, so the start rule applies on the first step\n");
  warn_of_viscosity(lmp, context, reach);
}

void PairCapillary::compute(int eflag, int vflag)
{
  ev_init(eflag, vflag);
  if (!context.fix || !context.fix->is_current())
    error->one(FLERR, "Pair style capillary: atoms or settings have changed since the bridges were "
                      "last set up; use run with pre yes");
  const Virial tally = {vflag_global ? virial : nullptr, vflag_atom ? vatom : nullptr};
  const bool is_new_step =
      update->whichflag == 1 && !update->setupflag && update->ntimestep != last_step;
  if (std::exchange(is_setting_up, false)) { // rerun never calls setup()
    set_up(tally);
  } else if (is_new_step) {
    last_step = update->ntimestep;
    stepper.step(tally);
  } else {
    stepper.hold(tally);
  }
  lookup.refresh();
}

double PairCapillary::single(int i, int j, int, int, double rsq, double, double, double &fforce)
{
  const double distance = sqrt(rsq);
  const bool can_answer = context.fix && context.fix->is_current() && distance > 0;
  fforce = can_answer ? -lookup.attraction(i, j, distance) / distance : 0;
  return 0;
}

int PairCapillary::pack_forward_comm(int count, int *list, double *buffer, int, int *)
{
  return context.halo.pack_list(count, list, buffer);
}

void PairCapillary::unpack_forward_comm(int count, int first, double *buffer)
{
  context.halo.unpack_range(count, first, buffer);
}

int PairCapillary::pack_reverse_comm(int count, int first, double *buffer)
{
  return context.halo.pack_range(count, first, buffer);
}

void PairCapillary::unpack_reverse_comm(int count, int *list, double *buffer)
{
  context.halo.unpack_list(count, list, buffer);
}

} // namespace LAMMPS_NS
