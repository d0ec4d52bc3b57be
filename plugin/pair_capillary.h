// SPDX-License-Identifier: GPL-2.0-only
// pair_style capillary: LAMMPS's side of it. The work is in the classes that it owns.
#ifndef CAPILLARY_PAIR_CAPILLARY_H
#define CAPILLARY_PAIR_CAPILLARY_H

#include "pair_lookup.h"
#include "stepper.h"

#include "pair.h"

namespace LAMMPS_NS
{

class PairCapillary : public Pair
{
public:
  explicit PairCapillary(LAMMPS *lmp);
  ~PairCapillary() override;

  void settings(int narg, char **arg) override;
  void coeff(int narg, char **arg) override;
  void init_style() override;
  double init_one(int a, int b) override;
  void setup() override { is_setting_up = true; }
  void compute(int eflag, int vflag) override;
  double single(int i, int j, int itype, int jtype, double rsq, double factor_coul,
                double factor_lj, double &fforce) override;
  void *extract(const char *name, int &dimensions) override;
  double memory_usage() override { return Pair::memory_usage() + stepper.memory_usage(); }

  int pack_forward_comm(int count, int *list, double *buffer, int, int *) override;
  void unpack_forward_comm(int count, int first, double *buffer) override;
  int pack_reverse_comm(int count, int first, double *buffer) override;
  void unpack_reverse_comm(int count, int *list, double *buffer) override;

  // In pair_restart.cpp.
  void write_restart(FILE *file) override;
  void read_restart(FILE *file) override;
  void write_restart_settings(FILE *file) override;
  void read_restart_settings(FILE *file) override;

  // For the store, the walls and the computes.
  void before_reneighboring();
  void after_reneighboring() { stepper.link(has_list ? list : nullptr); }
  void after_run();
  void take_stock() { stepper.take_stock(); }
  void forget_store() { context.fix = nullptr; }
  void forget_wall(const FixWallCapillary *wall);
  Capillary::Halo &halo() { return context.halo; }

private:
  Capillary::Context context;
  Capillary::Reach reach;
  Capillary::Stepper stepper;
  Capillary::PairLookup lookup;

  double **gamma = nullptr; // the form in which fix adapt changes it
  bool has_list = false;
  bool is_setting_up = false;
  bigint last_step = -1;

  void allocate();
  void set_coefficients(int a, int b, const Capillary::Coefficients &coefficients);
  void attach_store();
  void number_walls();
  void set_up(Capillary::Virial tally);
};

} // namespace LAMMPS_NS

#endif
