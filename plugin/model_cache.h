// SPDX-License-Identifier: GPL-2.0-only
// Models can take seconds to make, so they are kept from run to run and shared between types.
#ifndef CAPILLARY_MODEL_CACHE_H
#define CAPILLARY_MODEL_CACHE_H

#include "capillary.h"

#include <memory>
#include <vector>

namespace LAMMPS_NS
{
class Error;
}

namespace LAMMPS_NS::Capillary
{

class ModelCache
{
public:
  // A model with at least the features of `spec`. It lives as long as the cache.
  const capillary_model *get(const capillary_model_spec &spec, Error *error);

private:
  std::vector<std::unique_ptr<capillary_model, decltype(&capillary_model_destroy)>> models;
};

} // namespace LAMMPS_NS::Capillary

#endif
