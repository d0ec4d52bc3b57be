// SPDX-License-Identifier: GPL-2.0-only
// The entry point that `plugin load` calls.
#include "compute_capillary.h"
#include "compute_capillary_atom.h"
#include "compute_capillary_fragment.h"
#include "compute_capillary_local.h"
#include "fix_wall_capillary.h"
#include "pair_capillary.h"

#include "lammpsplugin.h"
#include "library.h"
#include "version.h"

#include <cstdlib>
#include <cstring>

using namespace LAMMPS_NS;

namespace
{

#ifdef MPI_STUBS
constexpr int HAS_MPI = 0;
#else
constexpr int HAS_MPI = 1;
#endif

// Only LAMMPS's C interface is used until the host is known to match, because the layout of its
// classes, Error included, differs between versions. A failed load would merely print a line.
void stop_unless_built_for(void *lmp)
{
  const auto *version = static_cast<const char *>(lammps_extract_global(lmp, "lammps_version"));
  const char *difference = nullptr;
  if (!version || std::strcmp(version, LAMMPS_VERSION) != 0)
    difference = "is another version";
  else if (lammps_extract_setting(lmp, "bigint") != sizeof(bigint) ||
           lammps_extract_setting(lmp, "tagint") != sizeof(tagint))
    difference = "has other integer sizes (LAMMPS_SIZES)";
  else if ((lammps_config_has_mpi_support() != 0) != HAS_MPI)
    difference = HAS_MPI ? "has no MPI, unlike the plugin" : "has MPI, unlike the plugin";
  if (!difference) return;
  std::fflush(stdout);
  std::fprintf(stderr,
               "ERROR: The capillary plugin was built for LAMMPS %s, but this LAMMPS (%s) %s. "
               "Rebuild the plugin against this LAMMPS's source tree; see docs/install.md\n",
               LAMMPS_VERSION, version ? version : "unknown", difference);
  std::exit(EXIT_FAILURE);
}

void *create_pair(void *lmp)
{
  return static_cast<Pair *>(new PairCapillary(static_cast<LAMMPS *>(lmp)));
}

template <typename Base, typename Style> void *create(void *lmp, int narg, char **arg)
{
  return static_cast<Base *>(new Style(static_cast<LAMMPS *>(lmp), narg, arg));
}

} // namespace

extern "C" __attribute__((visibility("default"))) void lammpsplugin_init(void *lmp, void *handle,
                                                                         void *regfunc)
{
  stop_unless_built_for(lmp);
  lammpsplugin_t plugin{};
  plugin.version = LAMMPS_VERSION;
  plugin.author = "the Capillary developers";
  plugin.handle = handle;
  const auto add = [&](const char *style, const char *name, const char *info) {
    plugin.style = style;
    plugin.name = name;
    plugin.info = info;
    reinterpret_cast<lammpsplugin_regfunc>(regfunc)(&plugin, lmp);
  };

  plugin.creator.v1 = &create_pair;
  add("pair", "capillary", "pair_style capillary " CAPILLARY_VERSION);
  plugin.creator.v2 = &create<Fix, FixWallCapillary>;
  add("fix", "wall/capillary", "fix wall/capillary");
  plugin.creator.v2 = &create<Fix, FixCapillaryStore>;
  add("fix", FixCapillaryStore::NAME, "the internal store of capillary bridges");
  plugin.creator.v2 = &create<Compute, ComputeCapillary>;
  add("compute", "capillary", "compute capillary");
  plugin.creator.v2 = &create<Compute, ComputeCapillaryLocal>;
  add("compute", "capillary/local", "compute capillary/local");
  plugin.creator.v2 = &create<Compute, ComputeCapillaryAtom>;
  add("compute", "capillary/atom", "compute capillary/atom");
  plugin.creator.v2 = &create<Compute, ComputeCapillaryFragment>;
  add("compute", "capillary/fragment", "compute capillary/fragment");
}
