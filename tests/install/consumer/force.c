/* SPDX-License-Identifier: MIT */
/* Prints the scaled force of a bridge, as a program of another project would: THETA VOLUME GAP. */
#include <capillary.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
  if (argc != 4) return EXIT_FAILURE;
  const double theta = strtod(argv[1], NULL) * CAPILLARY_DEGREE;
  const double volume = strtod(argv[2], NULL), gap = strtod(argv[3], NULL), radius = 1.0;
  double force = 0.0;

  const capillary_model_spec spec = {
      .law = capillary_law_find("bagheri"), .theta1 = theta, .theta2 = theta};
  const capillary_batch batch = {.count = 1,
                                 .gamma = 1.0,
                                 .gap = &gap,
                                 .volume = &volume,
                                 .radius1 = &radius,
                                 .force = &force};
  capillary_model *model = NULL;
  capillary_status status = capillary_model_create(&spec, &model);
  if (status == CAPILLARY_OK) status = capillary_evaluate(model, &batch);
  capillary_model_destroy(model);

  if (status != CAPILLARY_OK) {
    fprintf(stderr, "%s\n", capillary_status_text(status));
    return EXIT_FAILURE;
  }
  printf("%.15g\n", force);
  return EXIT_SUCCESS;
}
