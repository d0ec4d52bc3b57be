/* SPDX-License-Identifier: MIT */
/* A small serial host, for tests of the engine without LAMMPS. */
#ifndef CAPILLARY_TEST_HOST_H
#define CAPILLARY_TEST_HOST_H

#include "support.h"

#include "capillary_system.h"

#define WORDS(...)                                                                                 \
  ((capillary_words){sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *),                       \
                     (const char *[]){__VA_ARGS__}})
#define assert_ok(call) assert_int_equal(call, CAPILLARY_OK)
#define TEST(name) cmocka_unit_test_setup_teardown(name, create_host, destroy_host)
#define TIME_STEP 0.25 /* unless a test sets another */

enum { ROOM = 512 };

typedef struct host {
  capillary_settings *settings;
  capillary_system *system;
  int count;
  int32_t last_id;
  int64_t step;
  double time_step;
  double x[ROOM][3], v[ROOM][3], omega[ROOM][3], force[ROOM][3], torque[ROOM][3];
  double radius[ROOM], mass[ROOM];
  int type[ROOM];
  int32_t id[ROOM];
} host;

int create_host(void **state);
int destroy_host(void **state);
capillary_scene scene_of(host *h);
void look(host *h);
void add_sphere(host *h, double x);          /* of radius and mass 1 */
void copy_sphere(host *h, int from, int to); /* the host's own half of a move */
void move_sphere(host *h, int from, int to);
void delete_sphere(host *h, int i);
capillary_status try_to_prepare(host *h, capillary_plan plan);
void prepare(host *h, capillary_words keywords);
void begin(host *h, capillary_occasion occasion);
void advance(host *h, capillary_occasion occasion);
void set_up(host *h, capillary_words keywords);
double total(host *h, const char *name);
double value_of(host *h, int32_t id, const char *name);

#endif
