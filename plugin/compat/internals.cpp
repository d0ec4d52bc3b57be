// SPDX-License-Identifier: GPL-2.0-only
// Reads protected members of LAMMPS's classes, and restarts its neighbour lists.
#include "compat/internals.h"

#include "comm.h"
#include "info.h"
#include "input.h"
#include "modify.h"
#include "neigh_request.h"
#include "neighbor.h"
#include "region.h"
#include "region_union.h"
#include "tokenizer.h"
#include "variable.h"

#include <algorithm>
#include <climits>
#include <cstring>
#include <set>
#include <type_traits>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace LAMMPS_NS::Capillary
{
namespace
{

struct OpenComm : Comm {
  using Comm::multi_reduce;
};

struct OpenRegion : Region {
  using Region::point;
  using Region::runit;
};

// Releases that turn a compound region's parts twice are known by a union's own surface().
constexpr bool TURNS_PARTS_TWICE =
    !std::is_same_v<decltype(&RegUnion::surface), decltype(&Region::surface)>;

struct OpenModify : Modify {
  using Modify::id_restart_global;
};

void add_definition(LAMMPS *lmp, const std::string &variable, std::set<std::string> &seen,
                    std::string &text)
{
  const int index = lmp->input->variable->find(variable.c_str());
  if (index < 0 || !seen.insert(variable).second) return;
  const std::string line = Info(lmp).get_variable_info(index);
  const std::string formula = line.substr(line.find('=', line.find('=') + 1) + 1);
  text += formula;
  for (const std::string &word : Tokenizer(formula, " \n+-*/^%()[],<>=!&|").as_vector())
    if (word.rfind("v_", 0) == 0) add_definition(lmp, word.substr(2), seen, text);
}

} // namespace

bool reduces_ghosts(const LAMMPS *lmp)
{
  return lmp->comm->*&OpenComm::multi_reduce;
}

const double *unit_axis(const Region &region)
{
  return region.*&OpenRegion::runit;
}

bool misplaces_turning_parts(const Region &region)
{
  return TURNS_PARTS_TWICE && region.reglist && region.rotateflag;
}

void clear_unset_rotations(Region &region)
{
  if (TURNS_PARTS_TWICE || !region.reglist) return;
  region.theta = 0;
  std::fill_n(region.*&OpenRegion::point, 3, 0.0);
  std::fill_n(region.*&OpenRegion::runit, 3, 0.0);
  for (int k = 0; k < region.nregion; k++) clear_unset_rotations(*region.reglist[k]);
}

void reread_cutoffs(LAMMPS *lmp)
{
  Neighbor *neighbor = lmp->neighbor;
  for (int k = 0; k < neighbor->old_nrequest; k++) {
    const int index = neighbor->request(nullptr);
    delete neighbor->requests[index];
    neighbor->requests[index] = new NeighRequest(neighbor->old_requests[k]);
  }
  const bigint builds = neighbor->ncalls, dangerous_builds = neighbor->ndanger;
  neighbor->init();
  neighbor->ncalls = builds;
  neighbor->ndanger = dangerous_builds;
  lmp->comm->setup();
  if (neighbor->style != Neighbor::NSQ) neighbor->setup_bins();
}

bool has_restart_data(const LAMMPS *lmp, const char *fix_id)
{
  for (int k = 0; k < lmp->modify->nfix_restart_global; k++)
    if (std::strcmp((lmp->modify->*&OpenModify::id_restart_global)[k], fix_id) == 0) return true;
  return false;
}

size_t readable_bytes([[maybe_unused]] char *restart_data)
{
#ifdef __GLIBC__
  return malloc_usable_size(restart_data);
#else
  return INT_MAX;
#endif
}

std::string definition_of(LAMMPS *lmp, const std::string &variable)
{
  std::set<std::string> seen;
  std::string text;
  add_definition(lmp, variable, seen, text);
  return text;
}

} // namespace LAMMPS_NS::Capillary
