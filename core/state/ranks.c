/* SPDX-License-Identifier: MIT */
/* Reductions, messages to any rank, and messages between particles and their ghosts. */
#include "state/ranks.h"

#include <stdlib.h>
#include <string.h>

void capillary_reduce(capillary_system *system, capillary_reduction how, void *values, int count)
{
  if (system->host.ranks > 1) system->host.reduce(system->host.context, how, values, count);
}

double capillary_reduce_one(capillary_system *system, capillary_reduction how, double value)
{
  capillary_reduce(system, how, &value, 1);
  return value;
}

void capillary_refuse_together(capillary_system *system, const char *complaint)
{
  const int rank = system->host.rank;
  const double first = -capillary_reduce_one(system, CAPILLARY_MAX, complaint ? -rank : -1e18);
  if (first > system->host.ranks) return;

  /* The host has no broadcast, but a sum to which only one rank adds does the same. */
  double letters[CAPILLARY_ERROR_SIZE] = {0};
  for (int k = 0; complaint && first == rank && complaint[k] && k + 1 < CAPILLARY_ERROR_SIZE; k++)
    letters[k] = complaint[k];
  capillary_reduce(system, CAPILLARY_SUM, letters, CAPILLARY_ERROR_SIZE);
  char text[CAPILLARY_ERROR_SIZE];
  for (int k = 0; k < CAPILLARY_ERROR_SIZE; k++) text[k] = (char)letters[k];
  capillary_refuse(&system->call, "%s", text);
}

/* ---- Routing ------------------------------------------------------------------------------- */

typedef struct mailbox {
  size_t item_size, count;
  void *items;
} mailbox;

/* The host calls this, so it must not jump out as the engine's own allocations do. */
static void *make_room(void *data, size_t arriving_items)
{
  mailbox *box = data;
  box->count = arriving_items;
  return box->items = malloc(arriving_items * box->item_size + 1);
}

void *capillary_route(capillary_system *system, const void *items, size_t item_size,
                      const int *ranks, size_t *count)
{
  capillary_call *call = &system->call;
  char *sorted = capillary_scratch(call, *count, item_size);
  if (system->host.ranks <= 1) return memcpy(sorted, items, *count * item_size);

  int *count_for_rank = capillary_scratch(call, system->host.ranks, sizeof(int));
  size_t *next = capillary_scratch(call, system->host.ranks, sizeof(size_t));
  for (size_t k = 0; k < *count; k++) count_for_rank[ranks[k]]++;
  for (int rank = 1; rank < system->host.ranks; rank++)
    next[rank] = next[rank - 1] + count_for_rank[rank - 1];
  for (size_t k = 0; k < *count; k++)
    memcpy(sorted + item_size * next[ranks[k]]++, (const char *)items + item_size * k, item_size);

  mailbox box = {.item_size = item_size};
  const capillary_post post = {sorted, item_size, count_for_rank, make_room, &box};
  system->host.route(system->host.context, &post);
  if (!box.items)
    capillary_fail(call, CAPILLARY_NO_MEMORY, "there is no memory for a message; use more ranks");
  void *arrived =
      memcpy(capillary_scratch(call, box.count, item_size), box.items, box.count * item_size);
  free(box.items);
  *count = box.count;
  return arrived;
}

/* ---- Arrays and ghosts --------------------------------------------------------------------- */

void capillary_copy_to_ghosts(capillary_system *system, const capillary_message *message)
{
  if (system->host.copy_to_ghosts) system->host.copy_to_ghosts(system->host.context, message);
}

void capillary_add_to_owners(capillary_system *system, const capillary_message *message)
{
  if (system->host.add_to_owners) system->host.add_to_owners(system->host.context, message);
}

typedef struct bundle {
  double *const *arrays;
  int count;
} bundle;

static int pack_arrays(void *data, capillary_swap swap, double *buffer)
{
  const bundle *sent = data;
  for (int a = 0; a < sent->count; a++)
    for (int k = 0; k < swap.count; k++) *buffer++ = sent->arrays[a][capillary_swap_index(swap, k)];
  return sent->count * swap.count;
}

static void copy_arrays(void *data, capillary_swap swap, const double *buffer)
{
  const bundle *sent = data;
  for (int a = 0; a < sent->count; a++)
    for (int k = 0; k < swap.count; k++) sent->arrays[a][capillary_swap_index(swap, k)] = *buffer++;
}

static void add_arrays(void *data, capillary_swap swap, const double *buffer)
{
  const bundle *sent = data;
  for (int a = 0; a < sent->count; a++)
    for (int k = 0; k < swap.count; k++)
      sent->arrays[a][capillary_swap_index(swap, k)] += *buffer++;
}

static bundle bundle_from(double *const *arrays, int first, int count)
{
  const int left = count - first;
  return (bundle){arrays + first, left < CAPILLARY_MESSAGE_WIDTH ? left : CAPILLARY_MESSAGE_WIDTH};
}

void capillary_copy_arrays_to_ghosts(capillary_system *system, double *const *arrays, int count)
{
  for (int first = 0; first < count; first += CAPILLARY_MESSAGE_WIDTH) {
    bundle sent = bundle_from(arrays, first, count);
    capillary_copy_to_ghosts(system, &(capillary_message){pack_arrays, copy_arrays, &sent});
  }
}

void capillary_add_arrays_to_owners(capillary_system *system, double *const *arrays, int count)
{
  for (int first = 0; first < count; first += CAPILLARY_MESSAGE_WIDTH) {
    bundle sent = bundle_from(arrays, first, count);
    capillary_add_to_owners(system, &(capillary_message){pack_arrays, add_arrays, &sent});
  }
}

void capillary_copy_columns_to_ghosts(capillary_system *system, const capillary_columns *columns)
{
  double *arrays[CAPILLARY_MOST_FIELDS];
  int count = 0;
  FOR_EACH_COLUMN (c, columns) arrays[count++] = system->particles.field[c];
  capillary_copy_arrays_to_ghosts(system, arrays, count);
}

/* ---- Tallies ------------------------------------------------------------------------------- */

_Static_assert(2 + CAPILLARY_MOST_CARRIED <= CAPILLARY_MESSAGE_WIDTH, "a tally fits one message");

void capillary_fit_tally(capillary_system *system, capillary_tally *tally, size_t width)
{
  const size_t capacity = system->particles.capacity;
  if (tally->capacity == capacity && tally->width == width) return;
  capillary_free_tally(tally);
  tally->values = capillary_extend(&system->call, NULL, 0, capacity * width, sizeof(double));
  tally->is_touched = capillary_extend(&system->call, NULL, 0, capacity, sizeof(bool));
  tally->touched = capillary_extend(&system->call, NULL, 0, capacity, sizeof(int));
  tally->width = width;
  tally->capacity = capacity;
}

void capillary_clear_tally(capillary_tally *tally)
{
  for (size_t k = 0; k < tally->touched_count; k++) {
    const int i = tally->touched[k];
    tally->is_touched[i] = false;
    for (size_t c = 0; c < tally->width; c++) tally->values[tally->width * i + c] = 0;
  }
  tally->touched_count = 0;
}

void capillary_free_tally(capillary_tally *tally)
{
  free(tally->values);
  free(tally->is_touched);
  free(tally->touched);
  *tally = (capillary_tally){0};
}

static double *pack_entry(const capillary_tally *tally, int place_in_swap, int i, double *next)
{
  *next++ = place_in_swap;
  for (size_t c = 0; c < tally->width; c++) *next++ = tally->values[tally->width * i + c];
  return next;
}

/* A tally travels as the length of its message, then each entry's place in the swap and numbers. */
static int pack_tally(void *data, capillary_swap swap, double *buffer)
{
  const capillary_tally *tally = data;
  if (swap.count == 0) return 0; /* the host sends nothing, and may have no buffer */
  double *next = buffer + 1;
  if (swap.list) {
    for (int k = 0; k < swap.count && tally->touched_count > 0; k++)
      if (tally->is_touched[swap.list[k]]) next = pack_entry(tally, k, swap.list[k], next);
  } else {
    for (size_t t = 0; t < tally->touched_count; t++) {
      const int k = tally->touched[t] - swap.first;
      if (k >= 0 && k < swap.count) next = pack_entry(tally, k, tally->touched[t], next);
    }
  }
  const int length = (int)(next - buffer);
  buffer[0] = length;
  return length;
}

static void add_tally(void *data, capillary_swap swap, const double *buffer)
{
  capillary_tally *tally = data;
  if (swap.count == 0) return;
  for (const double *next = buffer + 1; next < buffer + (int)buffer[0];) {
    double *values = capillary_touch(tally, capillary_swap_index(swap, (int)*next++));
    for (size_t c = 0; c < tally->width; c++) values[c] += *next++;
  }
}

void capillary_copy_tally_to_ghosts(capillary_system *system, capillary_tally *tally)
{
  /* Ghosts start at 0, so adding is copying. */
  capillary_copy_to_ghosts(system, &(capillary_message){pack_tally, add_tally, tally});
}

void capillary_add_tally_to_owners(capillary_system *system, capillary_tally *tally)
{
  capillary_add_to_owners(system, &(capillary_message){pack_tally, add_tally, tally});
}
