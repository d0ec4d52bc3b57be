// SPDX-License-Identifier: GPL-2.0-only
#include "model_cache.h"

#include "error.h"

namespace LAMMPS_NS::Capillary
{

const capillary_model *ModelCache::get(const capillary_model_spec &spec, Error *error)
{
  for (const auto &model : models) {
    const capillary_model_spec &has = *capillary_model_describe(model.get());
    if (has.law == spec.law && has.theta1 == spec.theta1 && has.theta2 == spec.theta2 &&
        (spec.features & ~has.features) == 0)
      return model.get();
  }
  capillary_model *model = nullptr;
  const capillary_status status = capillary_model_create(&spec, &model);
  if (status != CAPILLARY_OK) // may be lack of memory, on this rank alone
    error->one(FLERR, "Pair style capillary cannot prepare model {} for {:g} and {:g} degrees: {}",
               spec.law->name, spec.theta1 / CAPILLARY_DEGREE, spec.theta2 / CAPILLARY_DEGREE,
               capillary_status_text(status));
  models.emplace_back(model, &capillary_model_destroy);
  return model;
}

} // namespace LAMMPS_NS::Capillary
