// SPDX-License-Identifier: GPL-2.0-only
// The pair style's part of restart files. docs/restart.md describes the format.
#include "pair_capillary.h"

#include "error.h"

namespace LAMMPS_NS
{

using namespace Capillary;

namespace
{

const char *const SIGNATURE = "capillary";

template <typename T> void write(FILE *file, const T &value)
{
  fwrite(&value, sizeof value, 1, file);
}

void write_word(FILE *file, const std::string &word)
{
  write(file, static_cast<int>(word.size()));
  fwrite(word.data(), 1, word.size(), file);
}

void read_bytes(LAMMPS *lmp, FILE *file, void *bytes, size_t count)
{
  if (lmp->comm->me == 0) utils::sfread(FLERR, bytes, 1, count, file, nullptr, lmp->error);
  MPI_Bcast(bytes, static_cast<int>(count), MPI_BYTE, 0, lmp->world);
}

template <typename T> T read(LAMMPS *lmp, FILE *file)
{
  T value{};
  read_bytes(lmp, file, &value, sizeof value);
  return value;
}

std::string read_word(LAMMPS *lmp, FILE *file)
{
  std::string word(read<int>(lmp, file), ' ');
  read_bytes(lmp, file, word.data(), word.size());
  return word;
}

constexpr double Coefficients::*STORED_COEFFICIENTS[] = {
    &Coefficients::gamma,  &Coefficients::theta1,    &Coefficients::theta2,
    &Coefficients::volume, &Coefficients::viscosity, &Coefficients::gap_min};

} // namespace

void PairCapillary::write_restart_settings(FILE *file)
{
  write_word(file, SIGNATURE);
  write<int>(file, FixCapillaryStore::FORMAT_VERSION);
  write<int>(file, FixCapillaryStore::find(lmp) != nullptr);
  write(file, static_cast<int>(context.keywords.words.size()));
  for (const std::string &word : context.keywords.words) write_word(file, word);
}

void PairCapillary::read_restart_settings(FILE *file)
{
  if (read_word(lmp, file) != SIGNATURE)
    error->all(FLERR, "The restart file's pair style capillary was written by other code than this "
                      "plugin, and cannot be read");
  const std::string refusal = FixCapillaryStore::format_refusal(read<int>(lmp, file));
  if (!refusal.empty()) error->all(FLERR, refusal);
  const bool has_store = read<int>(lmp, file);
  Words words(read<int>(lmp, file));
  for (std::string &word : words) word = read_word(lmp, file);
  context.keywords = Keywords::parse(lmp, words);
  if (!has_store) return;
  attach_store();
  context.fix->await_restart_data();
}

void PairCapillary::write_restart(FILE *file)
{
  write_restart_settings(file);
  write(file, context.types);
  for (int a = 1; a <= context.types; a++)
    for (int b = a; b <= context.types; b++) {
      write(file, setflag[a][b]);
      for (const auto member : STORED_COEFFICIENTS) write(file, context.coefficients(a, b).*member);
    }
}

void PairCapillary::read_restart(FILE *file)
{
  read_restart_settings(file);
  allocate();
  const int types = read<int>(lmp, file);
  for (int a = 1; a <= types; a++)
    for (int b = a; b <= types; b++) {
      const bool is_set = read<int>(lmp, file);
      Coefficients coefficients;
      for (const auto member : STORED_COEFFICIENTS) coefficients.*member = read<double>(lmp, file);
      if (is_set) set_coefficients(a, b, coefficients);
    }
}

} // namespace LAMMPS_NS
