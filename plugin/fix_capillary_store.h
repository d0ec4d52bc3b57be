// SPDX-License-Identifier: GPL-2.0-only
// The internal fix that carries the BridgeStore through everything that LAMMPS does to atoms.
// It outlives the pair style, which every pair_style hybrid command makes anew.
#ifndef CAPILLARY_FIX_CAPILLARY_STORE_H
#define CAPILLARY_FIX_CAPILLARY_STORE_H

#include "bridge_store.h"
#include "model_cache.h"

#include "fix.h"

namespace LAMMPS_NS
{

class PairCapillary;

class FixCapillaryStore : public Fix
{
public:
  // Restart data finds its fix by ID and style, so neither may ever change.
  static constexpr const char *NAME = "CAPILLARY_STORE";
  static constexpr int FORMAT_VERSION = 1; // docs/restart.md

  static FixCapillaryStore *find(LAMMPS *lmp); // or nullptr
  static FixCapillaryStore *find_or_create(LAMMPS *lmp);
  static bool has_unclaimed_restart_data(LAMMPS *lmp);
  static std::string format_refusal(double version); // empty if that format can be read

  Capillary::BridgeStore store;
  Capillary::ModelCache models;
  PairCapillary *pair = nullptr;  // while there is none, the liquid is kept as it is
  std::set<std::string> warnings; // those that have been given

  FixCapillaryStore(LAMMPS *lmp, int narg, char **arg);
  ~FixCapillaryStore() override;

  // read_restart makes this fix before it has read the fix's data, so that no later command can
  // move an atom away from its data unnoticed. The first callback then claims it.
  void await_restart_data() { awaiting_restart_data = true; }
  void park() { park_first(-1); }
  void prepare_for_run();

  // Whether the bridges' indices hold on this rank. Some commands drop the ghosts unannounced.
  bool is_current() const;

  // On all ranks: whether they hold on all, in which case the bridges are ready to be measured.
  bool prepare_to_measure();

  void reserve_exchange(int most_records);

  int setmask() override;
  void pre_exchange() override;
  void post_neighbor() override;
  void setup_post_neighbor() override { post_neighbor(); }
  void min_post_neighbor() override { post_neighbor(); }
  void post_run() override;
  double memory_usage() override { return store.memory_usage(); }

  void grow_arrays(int nmax) override;
  void copy_arrays(int from, int to, int delflag) override;
  void set_arrays(int i) override;
  int pack_exchange(int i, double *buffer) override;
  int unpack_exchange(int i, double *buffer) override;

  // In store_restart.cpp.
  void write_restart(FILE *file) override;
  void restart(char *buffer) override;
  int pack_restart(int i, double *buffer) override;
  void unpack_restart(int i, int nth) override;
  int size_restart(int i) override;
  int maxsize_restart() override;

private:
  bool awaiting_restart_data = false;
  std::string restart_fault; // found on any one rank, and raised on all when a run is prepared

  void park_first(int atoms);
  void claim_restart_data(int atoms);
  const double *restart_entry(int i, int nth) const;
  void adopt_entry(int i, const double *entry);
  bigint read_globals(const char *buffer);
  std::vector<double> gather_globals();
  void bring_records_up_to_date();
  void raise_restart_fault();
  int most_records();
};

} // namespace LAMMPS_NS

#endif
