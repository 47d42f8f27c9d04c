/*
 * Requite picks each short list so that a two-sided platform gets the most mutual matches.
 * Licence: MIT OR Apache-2.0.
 *
 * Rules for every function
 *
 * Errors. A fallible call returns a requite_status and, on failure, fills `error` unless that is
 * NULL. A call that fails changes nothing. Besides those that its comment names, any call can give
 * these common ones: REQUITE_NULL_POINTER, REQUITE_INVALID_ARGUMENT, REQUITE_NEWER_VERSION,
 * REQUITE_TOO_LARGE and REQUITE_PANICKED.
 *
 * Structs. Zero a struct, then set `struct_size` to its sizeof, also in those that the library
 * fills. Zero is the default in every field. Structs only grow, so a program built against an
 * older header keeps working.
 *
 * Ownership. The caller owns every struct, list and buffer, and the library keeps no pointer to one
 * after the call. A pointer is NULL, or points to as many items as the call says, which no other
 * thread writes meanwhile. NULL with a count of 0 is an empty list. A name ends in a NUL. A handle
 * is valid until it is freed.
 *
 * Threads. The library starts no thread, reads no clock, opens no file and keeps nothing per
 * thread.
 */

#ifndef REQUITE_H
#define REQUITE_H

/* Generated from src/ffi by `make header`. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * Both sides make requests: an offer mixes the agent's backlog with new candidates.
 */
#define REQUITE_TWO_WAY 1

/**
 * Rewards leave open offers out, as the paper's one-round model does.
 */
#define REQUITE_IGNORE_OPEN_OFFERS 2

/**
 * A `customer_outside` of 0 means 0: customers always pick someone.
 */
#define REQUITE_CUSTOMER_OUTSIDE_ZERO 4

/**
 * A `supplier_outside` of 0 means 0: suppliers always pick someone.
 */
#define REQUITE_SUPPLIER_OUTSIDE_ZERO 8

/**
 * Keeps a record of each change for `requite_engine_take_events`.
 */
#define REQUITE_KEEP_EVENTS 1

/**
 * Keeps each released request for `requite_engine_take_released`.
 */
#define REQUITE_KEEP_RELEASED 2

/**
 * The log's agents had to pick an item, so the fit has no intercept.
 */
#define REQUITE_NO_OUTSIDE 1

/**
 * The most groups of rows for which a fit gives choice rates.
 */
#define REQUITE_FIT_MAX_RATES 10

/**
 * She is stored. One who is not reads as waiting, with her side's defaults.
 */
#define REQUITE_IS_KNOWN 1

/**
 * Her request waits on `partner`.
 */
#define REQUITE_HAS_REQUESTED 2

/**
 * She has matched `partner`.
 */
#define REQUITE_HAS_MATCHED 4

/**
 * Changes the agent's limit.
 */
#define REQUITE_SET_LIMIT 1

/**
 * Changes the agent's outside weight.
 */
#define REQUITE_SET_OUTSIDE 2

/**
 * Changes the agent's forecast.
 */
#define REQUITE_SET_FORECAST 4

/**
 * An `outside` of 0 means 0: the agent always picks someone.
 */
#define REQUITE_OUTSIDE_ZERO 1

/**
 * The version of the ABI that this header describes. Releases add to an ABI and never change it.
 */
#define REQUITE_ABI_VERSION 1

/**
 * One market's live state. Any number of threads may call one engine at once.
 */
typedef struct requite_engine requite_engine;

/**
 * All agents with all their preferences, known in advance. Each side has the ids from 0 up.
 *
 * Any number of threads may call one market at once. A call that is under way when the market
 * changes goes on with the market as it was.
 */
typedef struct requite_market requite_market;

/**
 * How one agent picks at most one of those shown to her. An id that it does not know is never
 * picked. It never changes, and any number of threads may call it at once.
 */
typedef struct requite_model requite_model;

/**
 * Scratch memory for finding best assortments under the multinomial logit.
 */
typedef struct requite_oracle requite_oracle;

/**
 * Assortments fixed in advance. It never changes, and any number of threads may call it at once.
 */
typedef struct requite_plan requite_plan;

/**
 * Picks whom a REQUITE_TWO_WAY engine serves next, in a known market. It remembers its last
 * ranking, so each engine needs its own. The engine's agents must have the market's ids, limits and
 * outside weights.
 */
typedef struct requite_two_way requite_two_way;

/**
 * The result of a fallible call. Later releases may add statuses; none changes its number.
 */
typedef uint32_t requite_status;

/**
 * One of the two sides. An agent is a side and the caller's own 64-bit id.
 */
typedef uint32_t requite_side;

/**
 * How hard to work on a bound.
 */
typedef struct requite_bound_options {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * It ends once the gap is at most this share of the bound, up to 1; 0 means 1e-6.
   */
  double tolerance;
  /**
   * It stops after this many rounds; 0 means 10,000.
   */
  uint64_t max_rounds;
  /**
   * For "configuration-lp", the demands that one exact search for a backlog may evaluate before
   * an approximate one takes over; 0 means 20,000.
   */
  uint64_t search_steps;
} requite_bound_options;

/**
 * How far a long computation has come. It is valid only during the callback.
 */
typedef struct requite_progress {
  /**
   * The size of this struct in the library's release.
   */
  size_t struct_size;
  /**
   * What is being computed, in words for people.
   */
  const char *stage;
  /**
   * The steps done in this stage.
   */
  uint64_t done;
  /**
   * The steps that the stage has, or 0 if that is not known.
   */
  uint64_t total;
} requite_progress;

/**
 * Follows a long call. Wherever a call takes one, NULL lets it run to its end.
 */
typedef struct requite_watcher {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Called every few milliseconds of work, on the calling thread, with no lock held. It returns
   * true to go on. After false it is not called again, and the call gives REQUITE_CANCELLED
   * unless it says otherwise. It must not throw or jump out. May be NULL.
   */
  bool (*watch)(void *context, const struct requite_progress *progress);
  /**
   * Passed to `watch`.
   */
  void *context;
} requite_watcher;

/**
 * Why the work on a bound ended. The bound is valid in every case.
 */
typedef uint32_t requite_bound_status;

/**
 * A number of expected matches that no policy of a class exceeds.
 */
typedef struct requite_bound {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The bound.
   */
  double matches;
  /**
   * The most by which more work could lower it.
   */
  double gap;
  /**
   * Why the work ended.
   */
  requite_bound_status status;
  /**
   * The side that goes first, or REQUITE_NO_SIDE if the class is not one-sided.
   */
  requite_side first;
  /**
   * The name of the widest class that it bounds. The text is static.
   */
  const char *class_name;
  /**
   * 1 if it is that class's exact optimum, which `requite_market_best_bound` may find; else 0.
   */
  uint32_t is_optimum;
  /**
   * Unused.
   */
  uint32_t reserved;
} requite_bound;

/**
 * Why a call failed. A call that succeeds leaves it as it was. This struct never grows.
 */
typedef struct requite_error {
  /**
   * The index of the offending entry of a list, or SIZE_MAX if there is none.
   */
  size_t position;
  /**
   * The size needed, after REQUITE_BUFFER_TOO_SMALL; else 0.
   */
  size_t needed;
  /**
   * The status that the call returned.
   */
  requite_status status;
  /**
   * The cause, in UTF-8, ended by a NUL.
   */
  char message[492];
} requite_error;

/**
 * How much work is done. It is counted in steps, so a result is the same on every run.
 */
typedef uint32_t requite_effort;

/**
 * The rules of a market. They are fixed for an engine's life and travel in its snapshots.
 */
typedef struct requite_config {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The side that makes requests. The other side is shown only its backlog.
   */
  requite_side first;
  /**
   * Any of REQUITE_TWO_WAY, REQUITE_IGNORE_OPEN_OFFERS and the two OUTSIDE_ZERO flags.
   */
  uint32_t flags;
  /**
   * The most that a customer is shown; 0 is no limit.
   */
  uint32_t customer_limit;
  /**
   * The most that a supplier is shown; 0 is no limit.
   */
  uint32_t supplier_limit;
  /**
   * A customer's weight for picking nobody; 0 means 1.
   */
  float customer_outside;
  /**
   * A supplier's weight for picking nobody; 0 means 1.
   */
  float supplier_outside;
} requite_config;

/**
 * A set of vector instructions. Every path gives the same list for the same input.
 */
typedef uint32_t requite_cpu_path;

/**
 * How one process runs an engine. Snapshots and events do not hold these.
 */
typedef struct requite_options {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Any of REQUITE_KEEP_EVENTS and REQUITE_KEEP_RELEASED.
   */
  uint32_t flags;
  /**
   * The vector instructions to use.
   */
  requite_cpu_path cpu_path;
  /**
   * The top 16 bits of this engine's tickets, from 0 to 65535. Take a new series after a restart
   * that may have lost events, or a ticket from before it can come to name someone else's offer.
   */
  uint64_t ticket_series;
} requite_options;

/**
 * Room to set aside. Each is a total, not an increase.
 */
typedef struct requite_capacity {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Customers that the engine knows at once.
   */
  size_t customers;
  /**
   * Suppliers that the engine knows at once.
   */
  size_t suppliers;
  /**
   * Offers that are open at once.
   */
  size_t open_offers;
  /**
   * Entries in one offer.
   */
  size_t offer_length;
  /**
   * Requests that wait at once; also released requests that wait to be taken.
   */
  size_t requests;
  /**
   * Candidates in one call.
   */
  size_t candidates;
  /**
   * Threads that make offers at once; 0 means 1.
   */
  size_t threads;
  /**
   * Bytes of events that wait to be taken.
   */
  size_t event_bytes;
} requite_capacity;

/**
 * What agents were shown and what they chose: one row for each item shown, in any order.
 */
typedef struct requite_choice_log {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The number of rows, up to 100 million.
   */
  size_t count;
  /**
   * Each row's offer. Rows with the same number were shown together.
   */
  const uint64_t *offers;
  /**
   * Not 0 for a row that was chosen. An offer with none is a choice of the outside option.
   */
  const uint8_t *chosen;
  /**
   * One row after another, each of `feature_count` finite values: up to 1,000 million in all.
   */
  const double *features;
  /**
   * What errors call each feature, ended by a NUL. With NULL they say "feature 0" and so on.
   */
  const char *const *feature_names;
  /**
   * The number of features, up to 100. It is 1 for a log of a ranker's scores.
   */
  uint32_t feature_count;
  /**
   * REQUITE_NO_OUTSIDE, or 0.
   */
  uint32_t flags;
} requite_choice_log;

/**
 * The caller's room for a fit, and the fit. A weight is exp(intercept + sum(slope * feature)).
 */
typedef struct requite_fit {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in `slopes` and `std_errors`.
   */
  size_t capacity;
  /**
   * In: where each feature's slope goes.
   */
  double *slopes;
  /**
   * In: where each slope's standard error goes, or NULL.
   */
  double *std_errors;
  /**
   * In: room for REQUITE_FIT_MAX_RATES groups of rows, by rising predicted chance, or NULL.
   * It gets the number of rows in each.
   */
  size_t *rate_rows;
  /**
   * In: likewise for the mean of each group's fitted chances.
   */
  double *predicted_rates;
  /**
   * In: likewise for the share of each group that was chosen.
   */
  double *observed_rates;
  /**
   * Out: the number of groups.
   */
  size_t rate_count;
  /**
   * Out: the number of offers in the log.
   */
  size_t offer_count;
  /**
   * Out: the intercept; 0 with REQUITE_NO_OUTSIDE.
   */
  double intercept;
  /**
   * Out: its standard error; 0 with REQUITE_NO_OUTSIDE.
   */
  double intercept_std_error;
  /**
   * Out: the natural logarithm of the chance of all the log's choices.
   */
  double log_likelihood;
  /**
   * Out: an estimate of how much more steps could raise the log-likelihood.
   */
  double gap;
  /**
   * Out: the Newton steps taken.
   */
  uint32_t iterations;
  /**
   * Out: 1 if the maximum was reached. If 0, the figures are those of the last step.
   */
  uint32_t converged;
} requite_fit;

/**
 * The order in which the first side arrives.
 */
typedef uint32_t requite_order;

/**
 * Who decides when an agent has her turn under "two-way".
 */
typedef uint32_t requite_turns;

/**
 * How a market is played. Wherever a call takes one, NULL means every default: customers go first,
 * in random order, and choose at once.
 */
typedef struct requite_scenario {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The side that makes requests, unless the policy picks it.
   */
  requite_side first;
  /**
   * The order in which that side arrives.
   */
  requite_order order;
  /**
   * The seed of every draw.
   */
  uint64_t seed;
  /**
   * Each choice comes back after this share of the first side, from 0 to 1, has been served.
   */
  double in_flight;
  /**
   * REQUITE_IGNORE_OPEN_OFFERS, or 0.
   */
  uint32_t flags;
  /**
   * How many runs a policy such as "better-side" plays of each alternative before it picks; 0
   * means 100.
   */
  uint32_t sampling_runs;
  /**
   * With `delta`, instead of `sampling_runs`: enough runs that each side's estimate is off by at
   * most `epsilon` times its optimum, with probability 1 - `delta`.
   */
  double epsilon;
  /**
   * See `epsilon`. Both are above 0 and below 1, or both are 0.
   */
  double delta;
  /**
   * As in `requite_arrival`, for every offer of an adaptive policy. Nobody may have a model.
   */
  uint32_t min_length;
  /**
   * As in `requite_arrival`, for every offer of an adaptive policy.
   */
  float relevance;
  /**
   * Who decides the order under "two-way".
   */
  requite_turns turns;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
} requite_scenario;

/**
 * The load that each agent of the answering side is expected to get over a whole round.
 *
 * `requite_market_forecast` fills one. To use a past round instead, list each of its requests by
 * the requested agent and her weight for it, with a damping of about 0.5.
 */
typedef struct requite_forecast {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The room in the two lists, when the library fills them: one entry for each agent of the side.
   */
  size_t capacity;
  /**
   * The agents.
   */
  uint64_t *ids;
  /**
   * Their loads. Those of one id add up.
   */
  float *loads;
  /**
   * The length of the two lists.
   */
  size_t count;
  /**
   * The agents' side.
   */
  requite_side side;
  /**
   * The share of each load that counts, up to 1. Here 0 means 0, which is greedy.
   */
  float damping;
} requite_forecast;

/**
 * "look-ahead" and "two-way" are tried against greedy on the market, and the better is kept.
 */
typedef struct requite_trial {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The expected matches of the policy that was kept.
   */
  double matches;
  /**
   * Those of greedy: from the same side for "look-ahead", and the better side for "two-way".
   */
  double greedy_matches;
  /**
   * 1 if greedy was kept, else 0.
   */
  uint32_t kept_greedy;
  /**
   * 1 if both values are exact; 0 if they are simulated.
   */
  uint32_t is_exact;
  /**
   * The share of an optimum that it is proven to reach, up to any sampling error; or 0.
   */
  double guarantee;
  /**
   * The name of that optimum's class, or NULL. The text is static.
   */
  const char *guarantee_class;
} requite_trial;

/**
 * How designs are compared.
 */
typedef struct requite_gaps_options {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The work on optima, bounds and simulations.
   */
  requite_effort effort;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
  /**
   * The seed of every draw.
   */
  uint64_t seed;
  /**
   * A more adaptive design is worth building if it adds more than this share of matches, up to 1;
   * 0 means 0.02.
   */
  double min_gain;
} requite_gaps_options;

/**
 * A class with its first side, and the range that holds its optimum. This struct never grows.
 */
typedef struct requite_design {
  /**
   * The name of the class. The text is static.
   */
  const char *class_name;
  /**
   * The side that goes first, or REQUITE_NO_SIDE if the class is not one-sided.
   */
  requite_side first;
  /**
   * 1 if both ends of the range are its exact optimum, else 0.
   */
  uint32_t is_exact;
  /**
   * Expected matches that it is known to reach.
   */
  double lower;
  /**
   * The standard error of `lower`: 0 unless it was simulated.
   */
  double std_error;
  /**
   * Expected matches that it cannot exceed.
   */
  double upper;
  /**
   * The name of the policy that reaches `lower`, or NULL for an exact optimum. The text is static.
   */
  const char *policy;
} requite_design;

/**
 * The range that holds the ratio of a class's optimum to that of the class before it, up to the
 * error of a simulation. This struct never grows.
 */
typedef struct requite_gap {
  /**
   * The ratio is at least this.
   */
  double lower;
  /**
   * The ratio is at most this. It may be infinite.
   */
  double upper;
} requite_gap;

/**
 * The adaptivity gaps of one market.
 */
typedef struct requite_gaps {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The four classes from the narrowest. A one-sided one comes twice, with customers first and
   * then with suppliers first.
   */
  struct requite_design designs[6];
  /**
   * From each class to the next.
   */
  struct requite_gap gaps[3];
  /**
   * The narrowest design that no other is known to beat by more than `min_gain`.
   */
  struct requite_design recommended;
  /**
   * The side from which a one-sided adaptive policy is known to reach more.
   */
  requite_side first;
  /**
   * 1 if no one-sided policy from the other side can reach more, else 0.
   */
  uint32_t is_first_certain;
} requite_gaps;

/**
 * How a generated market's weights are drawn.
 */
typedef uint32_t requite_tastes;

/**
 * A random market.
 */
typedef struct requite_generator {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The number of customers.
   */
  size_t customers;
  /**
   * The number of suppliers.
   */
  size_t suppliers;
  /**
   * The seed of every draw.
   */
  uint64_t seed;
  /**
   * How weights are drawn.
   */
  requite_tastes tastes;
  /**
   * For REQUITE_TASTES_SENSITIVITY, the number of models on each side, at least 1.
   */
  uint32_t models;
  /**
   * For REQUITE_TASTES_CROWDED, the share of taste that everyone agrees on, from 0 to 1.
   */
  double crowding;
} requite_generator;

/**
 * Where an agent is: waiting, offered, done; and reopening leads back to waiting.
 */
typedef uint32_t requite_agent_state;

/**
 * What the engine knows of one agent.
 */
typedef struct requite_agent_info {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Where she is in her turn.
   */
  requite_agent_state state;
  /**
   * Any of REQUITE_IS_KNOWN, REQUITE_HAS_REQUESTED and REQUITE_HAS_MATCHED.
   */
  uint32_t flags;
  /**
   * The most that she is shown; 0 is no limit.
   */
  uint32_t limit;
  /**
   * Her weight for picking nobody.
   */
  float outside;
  /**
   * The load that she is still expected to get.
   */
  float forecast;
  /**
   * How many open offers show her.
   */
  uint32_t shown_in;
  /**
   * The sum of her weights for the best `limit` requests in her backlog.
   */
  double load;
  /**
   * How many requests wait on her.
   */
  size_t backlog_length;
  /**
   * Her open offer, or 0.
   */
  uint64_t ticket;
  /**
   * The id of the one whom she has requested or matched, as `flags` says.
   */
  uint64_t partner;
  /**
   * When she was last served, shown, chosen or changed.
   */
  uint64_t active_at;
} requite_agent_info;

/**
 * The caller's room for a backlog.
 */
typedef struct requite_backlog {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in each buffer.
   */
  size_t capacity;
  /**
   * In: where the ids of those who made the requests go, heaviest first.
   */
  uint64_t *ids;
  /**
   * In: where her weights for them go; or NULL.
   */
  float *weights;
  /**
   * In: where the times of the requests go; or NULL.
   */
  uint64_t *made_at;
  /**
   * Out: how many requests there are.
   */
  size_t count;
} requite_backlog;

/**
 * Counts over a whole engine.
 */
typedef struct requite_totals {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Stored customers. A candidate is stored once she is first shown.
   */
  size_t customers;
  /**
   * Stored suppliers.
   */
  size_t suppliers;
  /**
   * Open offers.
   */
  size_t open_offers;
  /**
   * Waiting requests.
   */
  size_t requests;
  /**
   * Matches so far.
   */
  uint64_t matches;
  /**
   * Further matches to expect if everyone now answered her backlog.
   */
  double expected_matches;
  /**
   * The sequence number of the latest change.
   */
  uint64_t sequence;
  /**
   * The engine's clock.
   */
  uint64_t time;
  /**
   * The heap memory that the engine holds.
   */
  size_t memory_bytes;
  /**
   * The size of a snapshot taken now.
   */
  size_t snapshot_bytes;
  /**
   * The size of the events that wait to be taken.
   */
  size_t event_bytes;
} requite_totals;

/**
 * Changes to one agent. A field counts only if its flag is set.
 */
typedef struct requite_settings {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Any of REQUITE_SET_LIMIT, REQUITE_SET_OUTSIDE and REQUITE_SET_FORECAST.
   */
  uint32_t flags;
  /**
   * The most that she is shown; 0 is no limit.
   */
  uint32_t limit;
  /**
   * Her weight for picking nobody; here 0 means 0.
   */
  float outside;
  /**
   * The load that she is still expected to get, which rewards count as if it were there.
   */
  float forecast;
} requite_settings;

/**
 * What to expire: whatever is from before these times. 0 expires nothing.
 */
typedef struct requite_expiry {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Open offers made before this are cancelled, and their agents wait again.
   */
  uint64_t offers_before;
  /**
   * Waiting requests made before this are released.
   */
  uint64_t requests_before;
  /**
   * Agents last active before this, with no open offer, request or backlog, whom no open offer
   * shows, are forgotten. Even one who was done or gone is then a new agent at her next mention.
   */
  uint64_t agents_before;
} requite_expiry;

/**
 * How many of each `requite_engine_expire` let go.
 */
typedef struct requite_expired {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Open offers.
   */
  uint64_t offers;
  /**
   * Waiting requests.
   */
  uint64_t requests;
  /**
   * Idle agents.
   */
  uint64_t agents;
} requite_expired;

/**
 * Why a request will never be accepted.
 */
typedef uint32_t requite_release_reason;

/**
 * The caller's room for released requests. Their makers are done until they are reopened.
 */
typedef struct requite_released {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in each buffer.
   */
  size_t capacity;
  /**
   * In: where the makers' ids go.
   */
  uint64_t *agents;
  /**
   * In: where the makers' sides go; or NULL.
   */
  requite_side *sides;
  /**
   * In: where the ids of those whom they had chosen go; or NULL.
   */
  uint64_t *chosen;
  /**
   * In: where the reasons go; or NULL.
   */
  requite_release_reason *reasons;
  /**
   * Out: how many were taken.
   */
  size_t count;
} requite_released;

/**
 * A market's pairs, in any order. A pair that is not given has weight 0 both ways.
 */
typedef struct requite_pairs {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The length of the four lists.
   */
  size_t count;
  /**
   * Each pair's customer, below 2^24.
   */
  const uint64_t *customers;
  /**
   * Each pair's supplier, below 2^24.
   */
  const uint64_t *suppliers;
  /**
   * How much the customer likes the supplier.
   */
  const float *customer_weights;
  /**
   * How much the supplier likes the customer.
   */
  const float *supplier_weights;
  /**
   * The market has at least this many customers, even if the last are in no pair.
   */
  size_t customer_count;
  /**
   * Likewise for suppliers.
   */
  size_t supplier_count;
} requite_pairs;

/**
 * A market's size and defaults.
 */
typedef struct requite_market_info {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The number of customers.
   */
  size_t customers;
  /**
   * The number of suppliers.
   */
  size_t suppliers;
  /**
   * The number of pairs with a weight above 0, one way or the other.
   */
  size_t pairs;
  /**
   * The limit of customers who have none of their own; 0 is no limit.
   */
  uint32_t customer_limit;
  /**
   * Likewise for suppliers.
   */
  uint32_t supplier_limit;
  /**
   * The outside weight of customers who have none of their own.
   */
  float customer_outside;
  /**
   * Likewise for suppliers.
   */
  float supplier_outside;
  /**
   * 1 if anyone has been given a model; 0 if everyone chooses by her weights.
   */
  uint32_t has_models;
  /**
   * Unused.
   */
  uint32_t reserved;
} requite_market_info;

/**
 * The caller's room for one agent's pairs, and what a market holds of her.
 */
typedef struct requite_row {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in each buffer. With all three NULL it is not read, and `count` tells the room
   * needed.
   */
  size_t capacity;
  /**
   * In: where the ids of those whom she likes or who like her go, rising; or NULL.
   */
  uint64_t *candidates;
  /**
   * In: where her weights for them go; or NULL.
   */
  float *weights;
  /**
   * In: where their weights for her go; or NULL.
   */
  float *weights_back;
  /**
   * Out: how many pairs she is in.
   */
  size_t count;
  /**
   * Out: the most that she is shown; 0 is no limit.
   */
  uint32_t limit;
  /**
   * Out: her weight for picking nobody.
   */
  float outside;
  /**
   * Out: 1 if she has been given a model, else 0.
   */
  uint32_t has_model;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
} requite_row;

/**
 * A way in which a platform's assumptions are wrong.
 */
typedef uint32_t requite_mistake_kind;

/**
 * One wrong assumption.
 */
typedef struct requite_mistake {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * What is wrong.
   */
  requite_mistake_kind kind;
  /**
   * As the kind says.
   */
  requite_side side;
  /**
   * As the kind says.
   */
  double amount;
  /**
   * The seed of the errors, which are drawn once for all runs.
   */
  uint64_t seed;
} requite_mistake;

/**
 * Expected matches, estimated from simulated runs.
 */
typedef struct requite_estimate {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in each buffer that is not NULL: one entry for each agent of its side.
   */
  size_t capacity;
  /**
   * In: where the mean number of requests that each customer got goes; or NULL.
   */
  double *customer_requests;
  /**
   * In: likewise for suppliers.
   */
  double *supplier_requests;
  /**
   * In: where the mean number of entries that each customer was shown goes; or NULL.
   */
  double *customer_list_lengths;
  /**
   * In: likewise for suppliers.
   */
  double *supplier_list_lengths;
  /**
   * Out: the mean matches over the runs.
   */
  double matches;
  /**
   * Out: the standard error of that mean. It is NaN after one run.
   */
  double std_error;
  /**
   * Out: the number of runs.
   */
  uint64_t runs;
  /**
   * Out: the side that went first in every run, or REQUITE_NO_SIDE.
   */
  requite_side first;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
  /**
   * Out: as in `requite_trial`, for a policy that is tried against greedy; else 0.
   */
  double guarantee;
  /**
   * Out: the name of that optimum's class, or NULL. The text is static.
   */
  const char *guarantee_class;
} requite_estimate;

/**
 * The caller's room for the assortment that a model's oracle finds, and the assortment itself.
 */
typedef struct requite_selection {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in `shown`.
   */
  size_t capacity;
  /**
   * In: where the ids go.
   */
  uint64_t *shown;
  /**
   * Out: how many there are.
   */
  size_t count;
  /**
   * Out: their demand, or their expected reward.
   */
  double value;
  /**
   * Out: the share of the best that `value` is proven to reach: 1 if exact, 0 if unproven.
   */
  double share;
} requite_selection;

/**
 * A choice model of the caller's own.
 *
 * Its functions run on whichever threads call the library, perhaps on several at once. They must
 * not throw or jump out. They return 0, or any other number to fail the call with
 * REQUITE_MODEL_FAILED, as an answer that no model can give also does. The policies' guarantees
 * need that showing more never raises the chance of someone already shown.
 */
typedef struct requite_callbacks {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Passed to each function.
   */
  void *context;
  /**
   * Writes the chance that she picks each of `shown`. They add up to at most 1.
   */
  int32_t (*probabilities)(void *context, const uint64_t *shown, size_t count, double *probabilities);
  /**
   * Does the work of `requite_model_best_assortment`, in a selection that has room enough. If it
   * is NULL, the library tries every subset in small cases, and else a heuristic.
   */
  int32_t (*best_assortment)(void *context,
                             const uint64_t *candidates,
                             const double *rewards,
                             size_t count,
                             uint32_t limit,
                             struct requite_selection *selection);
  /**
   * Called once, when the handle has been freed and no market holds the model. May be NULL.
   */
  void (*release)(void *context);
  /**
   * Everyone whom she might pick, which saves asking about the rest; or NULL if it is anyone.
   */
  const uint64_t *acceptable;
  /**
   * The length of that list.
   */
  size_t acceptable_count;
} requite_callbacks;

/**
 * Ids with weights, in groups: the segments of a mixture, or the nests of a nested logit.
 */
typedef struct requite_groups {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The number of groups.
   */
  size_t count;
  /**
   * How many entries each group has.
   */
  const size_t *lengths;
  /**
   * The ids of all groups, end to end.
   */
  const uint64_t *ids;
  /**
   * A weight for each of those.
   */
  const double *weights;
} requite_groups;

/**
 * Where she starts and moves on to. With what is left of 1, at the start or at any id, she gives up.
 */
typedef struct requite_chain {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The length of the next two lists.
   */
  size_t start_count;
  /**
   * The ids that she may start at.
   */
  const uint64_t *start_ids;
  /**
   * The chance of each.
   */
  const double *start_probabilities;
  /**
   * The length of the next three lists.
   */
  size_t move_count;
  /**
   * The id that each move leaves, if that one is not shown.
   */
  const uint64_t *move_from;
  /**
   * The id that it leads to.
   */
  const uint64_t *move_to;
  /**
   * The chance of each.
   */
  const double *move_probabilities;
} requite_chain;

/**
 * An agent to serve under general choice models. With no candidates she is shown her backlog.
 */
typedef struct requite_model_arrival {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Her side.
   */
  requite_side side;
  /**
   * A request's own worth, as in `requite_arrival`.
   */
  float relevance;
  /**
   * Her id.
   */
  uint64_t agent;
  /**
   * The length of the two lists.
   */
  size_t count;
  /**
   * Ids on the other side. One listed twice counts once.
   */
  const uint64_t *candidates;
  /**
   * Each candidate's model; or NULL to take them from `market`.
   */
  const struct requite_model *const *candidate_models;
  /**
   * Her own model; or NULL to take it from `market`.
   */
  const struct requite_model *model;
  /**
   * The source of the models that are not given; or NULL. Limits come from the engine.
   */
  const struct requite_market *market;
} requite_model_arrival;

/**
 * Why an offer shows nobody; 0 if it shows someone.
 */
typedef uint32_t requite_empty_reason;

/**
 * The caller's room for an offer, and the offer itself.
 */
typedef struct requite_offer {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in each buffer. The agent's limit is always enough.
   */
  size_t capacity;
  /**
   * In: where the ids go, largest contribution (probability times reward) first.
   */
  uint64_t *shown;
  /**
   * In: where the chance that she picks each entry goes; or NULL.
   */
  float *probabilities;
  /**
   * In: where the expected matches that picking each entry would add go; or NULL.
   */
  float *rewards;
  /**
   * In: where each entry's weight for her goes, or -1 for one from her backlog; or NULL.
   */
  float *weights_back;
  /**
   * Out: how many are shown.
   */
  size_t count;
  /**
   * Out: names this offer in the choice. An empty offer has a ticket too; a preview has 0.
   */
  uint64_t ticket;
  /**
   * Out: the expected matches that this offer adds.
   */
  double expected_matches;
  /**
   * Out: why nobody is shown, or 0.
   */
  requite_empty_reason empty_reason;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
} requite_offer;

/**
 * What the numbers in a call stand for.
 */
typedef uint32_t requite_scale;

/**
 * An agent to serve. With no candidates she is shown her backlog.
 */
typedef struct requite_arrival {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * Her side.
   */
  requite_side side;
  /**
   * What both lists of numbers stand for.
   */
  requite_scale scale;
  /**
   * Her id.
   */
  uint64_t agent;
  /**
   * The length of the three lists.
   */
  size_t count;
  /**
   * Ids on the other side. Of a candidate listed twice, the entry that adds more counts.
   */
  const uint64_t *candidates;
  /**
   * How much she likes each candidate.
   */
  const float *weights;
  /**
   * How much each candidate likes her.
   */
  const float *weights_back;
  /**
   * The fewest entries to show, as far as her limit and her candidates allow.
   */
  uint32_t min_length;
  /**
   * A request's own worth, from 0 (most matches) to 1 (her favourites who are still there).
   */
  float relevance;
} requite_arrival;

/**
 * What a choice led to.
 */
typedef uint32_t requite_outcome_kind;

/**
 * The result of a choice.
 */
typedef struct requite_outcome {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * What it led to.
   */
  requite_outcome_kind kind;
  /**
   * The chooser's side.
   */
  requite_side side;
  /**
   * The chooser's id.
   */
  uint64_t agent;
  /**
   * The id of the one she chose.
   */
  uint64_t chosen;
} requite_outcome;

/**
 * The best that any policy of one class achieves.
 */
typedef struct requite_optimum {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The expected matches.
   */
  double matches;
  /**
   * The side that goes first, or REQUITE_NO_SIDE if the class is not one-sided.
   */
  requite_side first;
  /**
   * Unused.
   */
  uint32_t reserved;
} requite_optimum;

/**
 * One agent's problem: find the set that maximises sum(weight * reward) / (outside + sum(weight)).
 */
typedef struct requite_problem {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The length of the two lists.
   */
  size_t count;
  /**
   * Her weight for each entry. One of weight 0 is never in the set.
   */
  const float *weights;
  /**
   * What her picking each entry is worth, from 0 to 2^60.
   */
  const float *rewards;
  /**
   * Her weight for picking nobody; 0 means 1.
   */
  float outside;
  /**
   * REQUITE_OUTSIDE_ZERO, or 0.
   */
  uint32_t flags;
  /**
   * The most entries in the set; 0 is no limit.
   */
  uint32_t limit;
  /**
   * The fewest entries in the set, as far as the limit and the positive weights allow.
   */
  uint32_t min_length;
} requite_problem;

/**
 * The caller's room for a best set, and the set itself.
 */
typedef struct requite_assortment {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * In: the room in `positions`.
   */
  size_t capacity;
  /**
   * In: where indexes into the problem's lists go, largest weight times reward first.
   */
  uint32_t *positions;
  /**
   * Out: how many entries the set has.
   */
  size_t count;
  /**
   * Out: the expected reward.
   */
  double value;
} requite_assortment;

/**
 * What `requite_engine_apply_event` did with a record.
 */
typedef struct requite_applied_event {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The record's size in bytes: the next one starts there.
   */
  size_t length;
  /**
   * The record's sequence number.
   */
  uint64_t sequence;
  /**
   * 1 if it was applied; 0 if the engine was past it already, and nothing changed.
   */
  uint32_t fresh;
  /**
   * Unused.
   */
  uint32_t reserved;
} requite_applied_event;

/**
 * How a plan is made.
 */
typedef struct requite_plan_options {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The side that chooses first, in a one-sided plan.
   */
  requite_side first;
  /**
   * The order in which "static-greedy" serves that side.
   */
  requite_order order;
  /**
   * The seed of every draw.
   */
  uint64_t seed;
  /**
   * How many plans a random method draws to keep the best, up to 1,000; 0 leaves it to the policy.
   */
  uint32_t draws;
  /**
   * Unused; leave it 0.
   */
  uint32_t reserved;
} requite_plan_options;

/**
 * What a plan achieves on a market.
 */
typedef struct requite_value {
  /**
   * The sizeof this struct.
   */
  size_t struct_size;
  /**
   * The expected matches.
   */
  double matches;
  /**
   * Their standard error: 0 if they are exact.
   */
  double std_error;
  /**
   * 1 if nothing was sampled, as always under the multinomial logit; else 0.
   */
  uint32_t is_exact;
  /**
   * The side that chooses first, or REQUITE_NO_SIDE if the plan is fully static.
   */
  requite_side first;
  /**
   * The share of an optimum that the policy is proven to reach on this market, or 0.
   */
  double guarantee;
  /**
   * The name of that optimum's class, or NULL. The text is static.
   */
  const char *guarantee_class;
} requite_value;

/**
 * About a second for a bound on half a million pairs.
 */
#define REQUITE_EFFORT_QUICK 0

/**
 * Up to ten times as much, and every exact optimum that is not refused.
 */
#define REQUITE_EFFORT_THOROUGH 1

/**
 * The gap is within the tolerance.
 */
#define REQUITE_BOUND_CONVERGED 1

/**
 * The watcher stopped it, or the rounds ran out.
 */
#define REQUITE_BOUND_STOPPED 2

/**
 * The method can do no better: an oracle is approximate, or rounding errors are in the way.
 */
#define REQUITE_BOUND_STALLED 3

/**
 * Guests, clients, passengers.
 */
#define REQUITE_CUSTOMER 0

/**
 * Hosts, freelancers, drivers.
 */
#define REQUITE_SUPPLIER 1

/**
 * Weights: finite and at least 0. Below 2^-60 they count as 0, and above 2^60 as 2^60.
 */
#define REQUITE_WEIGHTS 0

/**
 * Natural logarithms of weights: any finite number, or -INFINITY for a weight of 0.
 */
#define REQUITE_LOGITS 1

/**
 * Chances, from 0 to 1, of being picked when shown alone. The weight is p / (1 - p).
 */
#define REQUITE_PROBABILITIES 2

/**
 * A ranker's own scores: any finite number. Call `requite_engine_calibrate` for both sides first.
 */
#define REQUITE_SCORES 3

/**
 * The fastest path that this CPU can run.
 */
#define REQUITE_CPU_BEST 0

/**
 * What every CPU of the target has.
 */
#define REQUITE_CPU_PORTABLE 1

/**
 * AVX2.
 */
#define REQUITE_CPU_AVX2 2

/**
 * AVX-512, as on Intel Ice Lake, AMD Zen 4 and later.
 */
#define REQUITE_CPU_AVX512 3

/**
 * The call succeeded.
 */
#define REQUITE_OK 0

/**
 * An argument or a `struct_size` is out of range.
 */
#define REQUITE_INVALID_ARGUMENT 1

/**
 * A weight, logit, probability or reward is not a number of its kind.
 */
#define REQUITE_INVALID_WEIGHT 2

/**
 * A pointer that is needed is NULL.
 */
#define REQUITE_NULL_POINTER 3

/**
 * A buffer is too small. The error's `needed` tells the size.
 */
#define REQUITE_BUFFER_TOO_SMALL 4

/**
 * The ticket was never issued, or its offer expired or was replaced.
 */
#define REQUITE_UNKNOWN_TICKET 5

/**
 * The ticket was already used for a different choice.
 */
#define REQUITE_TICKET_USED 6

/**
 * The chosen agent was not in the offer.
 */
#define REQUITE_NOT_SHOWN 7

/**
 * The agent has had her turn or was removed, and must be reopened first.
 */
#define REQUITE_AGENT_DONE 8

/**
 * The call goes past one of the stated limits on size.
 */
#define REQUITE_TOO_LARGE 9

/**
 * A snapshot or event is damaged, or is not one at all.
 */
#define REQUITE_DAMAGED 10

/**
 * A snapshot or event is cut off.
 */
#define REQUITE_TRUNCATED 11

/**
 * A snapshot, event, flag or struct field needs a newer release of the library.
 */
#define REQUITE_NEWER_VERSION 12

/**
 * An event does not follow from the engine's state: one is missing, or it is another engine's.
 */
#define REQUITE_OUT_OF_ORDER 13

/**
 * An internal fault stopped a call. An engine that had one refuses all later calls.
 */
#define REQUITE_PANICKED 14

/**
 * The method does not apply to this choice model or market.
 */
#define REQUITE_UNSUPPORTED 15

/**
 * The caller stopped a long computation.
 */
#define REQUITE_CANCELLED 16

/**
 * The call needs a cargo feature that this build lacks. The message names it.
 */
#define REQUITE_MISSING_FEATURE 17

/**
 * A caller's choice model failed, or gave an answer that no choice model can give.
 */
#define REQUITE_MODEL_FAILED 18

/**
 * The paper's main experiments: uniform weights for customers, exponential ones for suppliers.
 */
#define REQUITE_TASTES_PAPER 0

/**
 * The paper's sensitivity study: each agent follows one of her side's `models`.
 */
#define REQUITE_TASTES_SENSITIVITY 1

/**
 * Some agents appeal to everyone, as far as `crowding` says.
 */
#define REQUITE_TASTES_CROWDED 2

/**
 * She can be served and shown.
 */
#define REQUITE_STATE_WAITING 1

/**
 * She has an open offer, and can still be shown.
 */
#define REQUITE_STATE_OFFERED 2

/**
 * She has made her choice.
 */
#define REQUITE_STATE_DONE 3

/**
 * She was removed.
 */
#define REQUITE_STATE_GONE 4

/**
 * The requested agent chose someone else, or nobody.
 */
#define REQUITE_RELEASED_TURNED_DOWN 1

/**
 * The requested agent was removed.
 */
#define REQUITE_RELEASED_REMOVED 2

/**
 * The request expired.
 */
#define REQUITE_RELEASED_EXPIRED 3

/**
 * Each logit that it sees is off by a normal error with the standard deviation `amount`, up to 10.
 */
#define REQUITE_MISTAKE_NOISE 0

/**
 * It sees every weight multiplied by `amount`, which is above 0.
 */
#define REQUITE_MISTAKE_SCALE 1

/**
 * It has no scores for `side`, and takes each of that side's weights to be their mean.
 */
#define REQUITE_MISTAKE_NO_SCORES 2

/**
 * Agents favour the top of a list: the weight in place k is divided by k^`amount`, up to 10.
 */
#define REQUITE_MISTAKE_TOP_OF_LIST 3

/**
 * Each agent is one of three hidden types, whose logits differ with the standard deviation
 * `amount`, up to 10. The platform sees her mean weights.
 */
#define REQUITE_MISTAKE_MIXTURE 4

/**
 * No particular side goes first. A call that takes or gives it says so.
 */
#define REQUITE_NO_SIDE 2

/**
 * No candidates came with the call, and nobody waits on her.
 */
#define REQUITE_EMPTY_NO_CANDIDATES 1

/**
 * Her side only answers requests, and she has none.
 */
#define REQUITE_EMPTY_NO_REQUESTS 2

/**
 * Every candidate and request has a weight of 0, one way or the other.
 */
#define REQUITE_EMPTY_ZERO_WEIGHTS 3

/**
 * Every candidate who could match her is done, gone, or has no use for another request.
 */
#define REQUITE_EMPTY_ALL_TAKEN 4

/**
 * A request now waits in the chosen agent's backlog.
 */
#define REQUITE_REQUESTED 1

/**
 * The two have chosen each other.
 */
#define REQUITE_MATCHED 2

/**
 * The chosen agent has left, had her turn or withdrawn. The chooser's turn is over too.
 */
#define REQUITE_GONE 3

/**
 * A fresh random order in each run.
 */
#define REQUITE_ORDER_RANDOM 0

/**
 * By rising id.
 */
#define REQUITE_ORDER_BY_ID 1

/**
 * The policy picks whom to serve next.
 */
#define REQUITE_TURNS_CHOSEN 0

/**
 * Both sides arrive in one random order, and each agent is served at once.
 */
#define REQUITE_TURNS_ON_ARRIVAL 1

/**
 * Likewise, but those who are not due come back at the end.
 */
#define REQUITE_TURNS_DEFERRED 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Finds an upper bound of the given kind, such as "concave".
 *
 * A one-sided bound holds when `first` goes first, or with REQUITE_NO_SIDE for either side. If the
 * watcher stops it, the call succeeds with the bound so far. `options` and `watcher` may be NULL.
 *
 * Errors: REQUITE_MISSING_FEATURE if the kind needs the LP solver; REQUITE_UNSUPPORTED if it needs
 * the multinomial logit; REQUITE_TOO_LARGE; REQUITE_MODEL_FAILED.
 * Threads: any.
 */
requite_status requite_market_bound(const struct requite_market *market,
                                    const char *kind,
                                    requite_side first,
                                    const struct requite_bound_options *options,
                                    const struct requite_watcher *watcher,
                                    struct requite_bound *bound,
                                    struct requite_error *error);

/**
 * Finds the tightest bound on a class, such as "one-sided-adaptive", that `effort` affords. It works
 * at any size and needs no LP solver. `first` and `watcher` are as for `requite_market_bound`.
 *
 * Errors: REQUITE_MODEL_FAILED.
 * Threads: any.
 */
requite_status requite_market_best_bound(const struct requite_market *market,
                                         const char *class_name,
                                         requite_side first,
                                         requite_effort effort,
                                         const struct requite_watcher *watcher,
                                         struct requite_bound *bound,
                                         struct requite_error *error);

/**
 * Makes an empty engine. A NULL `config` means every default.
 *
 * Ownership: the caller frees `*engine` with `requite_engine_free`; on failure it is NULL.
 * Errors: REQUITE_INVALID_WEIGHT for a bad outside weight.
 * Threads: any.
 */
requite_status requite_engine_new(const struct requite_config *config,
                                  struct requite_engine **engine,
                                  struct requite_error *error);

/**
 * As `requite_engine_new`, with options. A NULL `options` means every default.
 *
 * Ownership: the caller frees `*engine` with `requite_engine_free`; on failure it is NULL.
 * Errors: also REQUITE_INVALID_ARGUMENT for a path that this CPU cannot run.
 * Threads: any.
 */
requite_status requite_engine_new_with(const struct requite_config *config,
                                       const struct requite_options *options,
                                       struct requite_engine **engine,
                                       struct requite_error *error);

/**
 * Frees an engine. NULL is allowed.
 *
 * Ownership: takes the engine back.
 * Threads: no other call on this engine may be under way, or follow.
 */
void requite_engine_free(struct requite_engine *engine);

/**
 * Reads the rules that an engine was made with, say after a restore.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_config(const struct requite_engine *engine,
                                     struct requite_config *config,
                                     struct requite_error *error);

/**
 * From now on, a score (REQUITE_SCORES) that an agent of `side` gives stands for the weight
 * exp(slope * score + intercept).
 *
 * Snapshots and events hold weights and not this: call it again after a restore.
 *
 * Errors: REQUITE_INVALID_ARGUMENT unless both numbers are finite.
 * Threads: any.
 */
requite_status requite_engine_calibrate(struct requite_engine *engine,
                                        requite_side side,
                                        float slope,
                                        float intercept,
                                        struct requite_error *error);

/**
 * Sets room aside, so that offers, choices and declines within it do not allocate.
 *
 * Errors: REQUITE_TOO_LARGE past a stated limit.
 * Threads: any.
 */
requite_status requite_engine_reserve(struct requite_engine *engine,
                                      const struct requite_capacity *capacity,
                                      struct requite_error *error);

/**
 * Finds the multinomial logit that makes a log most likely.
 *
 * Ownership: the caller keeps every list and buffer.
 * Errors: REQUITE_INVALID_ARGUMENT, with the row as the position, for a feature that is not
 * finite, a second choice in one offer, or no choice with REQUITE_NO_OUTSIDE; REQUITE_UNSUPPORTED
 * for collinear features or perfect separation; REQUITE_BUFFER_TOO_SMALL.
 * Threads: any.
 */
requite_status requite_choice_log_fit(const struct requite_choice_log *log,
                                      struct requite_fit *fit,
                                      struct requite_error *error);

/**
 * Derives the forecast that "look-ahead" plays with: greedy's mean loads, and the best damping.
 * `scenario`, `watcher` and `trial` may be NULL.
 *
 * Ownership: the caller keeps the buffers.
 * Errors: REQUITE_BUFFER_TOO_SMALL, at once; REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_forecast(const struct requite_market *market,
                                       const struct requite_scenario *scenario,
                                       const struct requite_watcher *watcher,
                                       struct requite_forecast *forecast,
                                       struct requite_trial *trial,
                                       struct requite_error *error);

/**
 * Sets each listed agent's forecast to damping * `share_to_come` * load.
 *
 * `share_to_come` is the share of the round's arrivals that have yet to be served, from 0 to 1. Call
 * this at the start, and again after every few percent of them. Each agent is a change of her own.
 *
 * Ownership: the caller keeps the lists.
 * Errors: REQUITE_INVALID_WEIGHT, with the position.
 * Threads: any.
 */
requite_status requite_engine_apply_forecast(struct requite_engine *engine,
                                             const struct requite_forecast *forecast,
                                             double share_to_come,
                                             struct requite_error *error);

/**
 * Tells what each design is worth on a market, which is worth building, and who should go first.
 *
 * An optimum is exact where the effort affords it, and else lies between a policy and a bound.
 * `options` and `watcher` may be NULL.
 *
 * Errors: REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_gaps(const struct requite_market *market,
                                   const struct requite_gaps_options *options,
                                   const struct requite_watcher *watcher,
                                   struct requite_gaps *gaps,
                                   struct requite_error *error);

/**
 * Draws a market. Everyone has no limit and an outside weight of 1.
 *
 * Ownership: the caller frees `*market` with `requite_market_free`; on failure it is NULL.
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_market_generate(const struct requite_generator *generator,
                                       struct requite_market **market,
                                       struct requite_error *error);

/**
 * Makes a market, of a size from 2 to 4,096, from one of the paper's families with the widest gaps
 * between classes: "star", "count-based", "two-stars" or "two-blocks".
 *
 * Ownership, errors and threads: as for `requite_market_generate`.
 */
requite_status requite_market_worst_case(const char *family,
                                         size_t size,
                                         struct requite_market **market,
                                         struct requite_error *error);

/**
 * Reads one agent's state.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_agent(const struct requite_engine *engine,
                                    requite_side side,
                                    uint64_t agent,
                                    struct requite_agent_info *info,
                                    struct requite_error *error);

/**
 * Reads all requests that wait on an agent.
 *
 * Ownership: the caller keeps the buffers.
 * Errors: REQUITE_BUFFER_TOO_SMALL.
 * Threads: any.
 */
requite_status requite_engine_backlog(const struct requite_engine *engine,
                                      requite_side side,
                                      uint64_t agent,
                                      struct requite_backlog *backlog,
                                      struct requite_error *error);

/**
 * Reads the counts over the whole engine. It takes no longer in a large one.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_totals(const struct requite_engine *engine,
                                     struct requite_totals *totals,
                                     struct requite_error *error);

/**
 * Changes an agent's settings. They last through reopening, until she expires.
 *
 * Errors: REQUITE_INVALID_WEIGHT for a bad outside weight or forecast.
 * Threads: any.
 */
requite_status requite_engine_configure(struct requite_engine *engine,
                                        requite_side side,
                                        uint64_t agent,
                                        const struct requite_settings *settings,
                                        struct requite_error *error);

/**
 * Takes back an agent's waiting request. She stays done.
 *
 * `*changed`, unless `changed` is NULL, tells whether she had one.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_withdraw(struct requite_engine *engine,
                                       requite_side side,
                                       uint64_t agent,
                                       bool *changed,
                                       struct requite_error *error);

/**
 * Marks an agent gone: cancels her offer, withdraws her request and releases her backlog.
 *
 * She is never shown until she is reopened or expires. `*changed`, unless `changed` is NULL, tells
 * whether she was not gone before.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_remove(struct requite_engine *engine,
                                     requite_side side,
                                     uint64_t agent,
                                     bool *changed,
                                     struct requite_error *error);

/**
 * Makes an agent who is done or gone wait again. Her waiting request, if any, is withdrawn.
 *
 * `*changed`, unless `changed` is NULL, tells whether she was done or gone.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_reopen(struct requite_engine *engine,
                                     requite_side side,
                                     uint64_t agent,
                                     bool *changed,
                                     struct requite_error *error);

/**
 * Moves the engine's clock forward to `time`, in any unit. An earlier time is ignored.
 *
 * The clock starts at 0 and stamps every later offer, request and activity.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_set_time(struct requite_engine *engine,
                                       uint64_t time,
                                       struct requite_error *error);

/**
 * Lets go of old offers, then old requests, then idle agents. `expired` may be NULL.
 *
 * Each thing that it lets go is a change of its own: if the event feed fills up midway, call it
 * again.
 *
 * Errors: REQUITE_INVALID_ARGUMENT for a time after the engine's clock.
 * Threads: any. It visits every agent, a few hundred at a time, while other calls go on.
 */
requite_status requite_engine_expire(struct requite_engine *engine,
                                     const struct requite_expiry *expiry,
                                     struct requite_expired *expired,
                                     struct requite_error *error);

/**
 * Takes as many released requests as fit, oldest first. Call it until `count` is 0.
 *
 * Ownership: the caller keeps the buffers.
 * Errors: REQUITE_INVALID_ARGUMENT without REQUITE_KEEP_RELEASED.
 * Threads: any. Each request goes to one caller.
 */
requite_status requite_engine_take_released(struct requite_engine *engine,
                                            struct requite_released *released,
                                            struct requite_error *error);

/**
 * Makes a market from its pairs. Everyone has no limit and an outside weight of 1.
 *
 * Ownership: the caller keeps the lists, and frees `*market` with `requite_market_free`; on failure
 * it is NULL.
 * Errors: REQUITE_INVALID_WEIGHT; REQUITE_INVALID_ARGUMENT for a pair given twice with different
 * weights. Both tell the position.
 * Threads: any.
 */
requite_status requite_market_new(const struct requite_pairs *pairs,
                                  struct requite_market **market,
                                  struct requite_error *error);

/**
 * Frees a market. NULL is allowed. Its plans stay valid.
 *
 * Ownership: takes the market back.
 * Threads: no other call on this market may be under way, or follow.
 */
void requite_market_free(struct requite_market *market);

/**
 * Sets the limit or outside weight of those on a side who have none of their own.
 *
 * Errors: REQUITE_INVALID_WEIGHT; REQUITE_INVALID_ARGUMENT for a forecast.
 * Threads: any.
 */
requite_status requite_market_configure_side(struct requite_market *market,
                                             requite_side side,
                                             const struct requite_settings *settings,
                                             struct requite_error *error);

/**
 * Gives one agent a limit or outside weight of her own.
 *
 * Errors: as for `requite_market_configure_side`; REQUITE_INVALID_ARGUMENT if she is not in the
 * market.
 * Threads: any.
 */
requite_status requite_market_configure(struct requite_market *market,
                                        requite_side side,
                                        uint64_t agent,
                                        const struct requite_settings *settings,
                                        struct requite_error *error);

/**
 * Gives each of `count` agents of one side the model at her position. Each call takes time in
 * proportion to the market's pairs, so give many at once.
 *
 * Such an agent's weight for another becomes her odds of picking the other when shown alone.
 *
 * Ownership: the market shares the models, so the caller may free its handles at once.
 * Errors: REQUITE_INVALID_ARGUMENT for an agent who is not in the market; REQUITE_MODEL_FAILED.
 * Threads: any. During this one call, a model's callbacks must not call this market.
 */
requite_status requite_market_set_models(struct requite_market *market,
                                         requite_side side,
                                         const uint64_t *agents,
                                         const struct requite_model *const *models,
                                         size_t count,
                                         struct requite_error *error);

/**
 * Reads a market's size and defaults.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_market_describe(const struct requite_market *market,
                                       struct requite_market_info *info,
                                       struct requite_error *error);

/**
 * Reads one agent's settings and pairs, as the lists of a `requite_arrival`. An id past the end of
 * its side reads as an agent with no pairs.
 *
 * Ownership: the caller keeps the buffers.
 * Errors: REQUITE_BUFFER_TOO_SMALL.
 * Threads: any.
 */
requite_status requite_market_row(const struct requite_market *market,
                                  requite_side side,
                                  uint64_t agent,
                                  struct requite_row *row,
                                  struct requite_error *error);

/**
 * As `requite_market_simulate`, but the policy decides by what the platform believes, while agents
 * choose by what is true.
 *
 * Errors: also REQUITE_UNSUPPORTED if anyone has a model.
 * Threads: any.
 */
requite_status requite_market_simulate_mistake(const struct requite_market *market,
                                               const struct requite_mistake *mistake,
                                               const char *policy,
                                               const struct requite_scenario *scenario,
                                               uint64_t runs,
                                               const struct requite_watcher *watcher,
                                               struct requite_estimate *estimate,
                                               struct requite_error *error);

/**
 * Frees a handle to a model. NULL is allowed. A market that was given the model keeps it.
 *
 * Ownership: takes the handle back.
 * Threads: no other call with this handle may be under way, or follow.
 */
void requite_model_free(struct requite_model *model);

/**
 * Writes the chance that she picks each of `count` ids shown together. Their sum is her demand.
 *
 * Ownership: the caller keeps both lists.
 * Errors: REQUITE_INVALID_ARGUMENT for an id listed twice; REQUITE_MODEL_FAILED.
 * Threads: any.
 */
requite_status requite_model_probabilities(const struct requite_model *model,
                                           const uint64_t *shown,
                                           size_t count,
                                           double *probabilities,
                                           struct requite_error *error);

/**
 * Finds those of `count` ids, at most `limit` of them, with the highest demand. 0 is no limit.
 *
 * Ownership: the caller keeps the list and the buffer.
 * Errors: as for `requite_model_probabilities`; REQUITE_BUFFER_TOO_SMALL.
 * Threads: any.
 */
requite_status requite_model_limited_demand(const struct requite_model *model,
                                            const uint64_t *among,
                                            size_t count,
                                            uint32_t limit,
                                            struct requite_selection *selection,
                                            struct requite_error *error);

/**
 * Finds those of `count` candidates, at most `limit` of them, that maximise
 * sum(probability * reward). 0 is no limit.
 *
 * Ownership: the caller keeps the lists and the buffer.
 * Errors: as for `requite_model_limited_demand`; REQUITE_INVALID_WEIGHT, with the position, for a
 * reward that is negative or not finite.
 * Threads: any.
 */
requite_status requite_model_best_assortment(const struct requite_model *model,
                                             const uint64_t *candidates,
                                             const double *rewards,
                                             size_t count,
                                             uint32_t limit,
                                             struct requite_selection *selection,
                                             struct requite_error *error);

/**
 * Makes a model from the caller's functions. Only `probabilities` is required.
 *
 * Ownership: the struct and its list are copied, and the model keeps `context` until it calls
 * `release`. The caller frees `*model` with `requite_model_free`; on failure it is NULL, and
 * `release` is not called.
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_model_custom(const struct requite_callbacks *callbacks,
                                    struct requite_model **model,
                                    struct requite_error *error);

/**
 * Makes a multinomial logit: she picks each with the chance weight / (outside + sum(weight)).
 * Here an `outside` of 0 means 0. Its oracles are exact.
 *
 * Ownership: the lists are copied. The caller frees `*model` with `requite_model_free`; on failure
 * it is NULL.
 * Errors: REQUITE_INVALID_WEIGHT, with the position; REQUITE_INVALID_ARGUMENT for an id listed twice.
 * Threads: any.
 */
requite_status requite_model_mnl(const uint64_t *ids,
                                 const double *weights,
                                 size_t count,
                                 double outside,
                                 struct requite_model **model,
                                 struct requite_error *error);

/**
 * Makes independent demand: she has at most one id in mind, each with its probability, and picks it
 * if it is shown. The probabilities add up to at most 1. Its oracles are exact.
 *
 * Ownership, errors and threads: as for `requite_model_mnl`.
 */
requite_status requite_model_independent(const uint64_t *ids,
                                         const double *probabilities,
                                         size_t count,
                                         struct requite_model **model,
                                         struct requite_error *error);

/**
 * Makes count-based choice: shown 1, 2, 3, ... of `ids`, she picks evenly among them, with these
 * demands, of which the last holds for all larger counts. They must rise, concavely, to at most 1.
 * Its oracles are exact.
 *
 * Ownership, errors and threads: as for `requite_model_mnl`.
 */
requite_status requite_model_count_based(const uint64_t *ids,
                                         size_t count,
                                         const double *demands,
                                         size_t demand_count,
                                         struct requite_model **model,
                                         struct requite_error *error);

/**
 * Makes a mixture of multinomial logits. Each group is a segment with a share and an outside
 * weight, and the shares add up to 1. Its oracles are exact in small cases, and else prove a share.
 *
 * Ownership, errors and threads: as for `requite_model_mnl`. A position is that of a group.
 */
requite_status requite_model_mixture(const struct requite_groups *groups,
                                     const double *shares,
                                     const double *outsides,
                                     struct requite_model **model,
                                     struct requite_error *error);

/**
 * Makes a nested logit. Each group is a nest, with a dissimilarity above 0 and at most 1, and no id
 * is in two. Here an `outside` of 0 means 0. Its oracles are exact.
 *
 * Ownership, errors and threads: as for `requite_model_mnl`. A position is that of a group.
 */
requite_status requite_model_nested(const struct requite_groups *groups,
                                    const double *dissimilarities,
                                    double outside,
                                    struct requite_model **model,
                                    struct requite_error *error);

/**
 * Makes a Markov chain model of at most 256 ids: she moves on until she comes to one that is shown.
 * Its oracles are exact with no limit or in small cases, and else prove a share.
 *
 * Ownership, errors and threads: as for `requite_model_mnl`.
 */
requite_status requite_model_markov(const struct requite_chain *chain,
                                    struct requite_model **model,
                                    struct requite_error *error);

/**
 * As `requite_engine_offer`, with each agent choosing by her model. Unlike that call, it allocates.
 *
 * A candidate's reward is what one more request adds to the limited demand of her backlog.
 * `*share`, unless `share` is NULL, is the share of the best that the assortment is proven to
 * reach: 1 if exact, 0 if unproven.
 *
 * Ownership: the caller keeps every list, buffer and handle.
 * Errors: REQUITE_MODEL_FAILED; REQUITE_BUFFER_TOO_SMALL; REQUITE_AGENT_DONE.
 * Threads: any. Callbacks run on this thread with no lock held, and may call the engine.
 */
requite_status requite_engine_offer_with_models(struct requite_engine *engine,
                                                const struct requite_model_arrival *arrival,
                                                struct requite_offer *offer,
                                                double *share,
                                                struct requite_error *error);

/**
 * Fills `offer` as `requite_engine_offer_with_models` would, but records nothing and issues no
 * ticket.
 *
 * Ownership, errors and threads: as for `requite_engine_offer_with_models`.
 */
requite_status requite_engine_preview_with_models(const struct requite_engine *engine,
                                                  const struct requite_model_arrival *arrival,
                                                  struct requite_offer *offer,
                                                  double *share,
                                                  struct requite_error *error);

/**
 * The name of the policy at `index`, such as "greedy", or NULL past the last. Names never change,
 * but their order may. The text is static. Any thread.
 */
const char *requite_policy_name(size_t index);

/**
 * The name of the narrowest class of the policy at `index`, or NULL past the last. Those of
 * "fully-static" and "one-sided-static" make plans. The text is static. Any thread.
 */
const char *requite_policy_class(size_t index);

/**
 * The name of the class at `index`, from the narrowest to the widest, or NULL past the last. The
 * text is static. Any thread.
 */
const char *requite_class_name(size_t index);

/**
 * The name of the kind of bound at `index`, such as "concave", or NULL past the last. The text is
 * static. Any thread.
 */
const char *requite_bound_name(size_t index);

/**
 * Serves an agent: fills `offer` with the assortment that adds the most expected matches.
 *
 * It replaces her open offer, if she has one. Candidates who are done or gone are never shown. In
 * a one-way engine the answering side is shown only its backlog, whatever its candidates.
 *
 * Ownership: the caller keeps every list and buffer.
 * Errors: REQUITE_INVALID_WEIGHT, with the position; REQUITE_BUFFER_TOO_SMALL; REQUITE_AGENT_DONE.
 * Threads: any. Scoring holds no exclusive lock.
 */
requite_status requite_engine_offer(struct requite_engine *engine,
                                    const struct requite_arrival *arrival,
                                    struct requite_offer *offer,
                                    struct requite_error *error);

/**
 * Fills `offer` as `requite_engine_offer` would, but records nothing and issues no ticket.
 *
 * Ownership: the caller keeps every list and buffer.
 * Errors: as for `requite_engine_offer`.
 * Threads: any.
 */
requite_status requite_engine_preview(const struct requite_engine *engine,
                                      const struct requite_arrival *arrival,
                                      struct requite_offer *offer,
                                      struct requite_error *error);

/**
 * Opens an offer that was decided elsewhere, such as a preview on another replica.
 *
 * It reads the offer's `ticket`, which the caller chooses, its `count`, and its lists `shown`,
 * `weights_back` and `probabilities`. It replaces her open offer. It may show someone who has since
 * left or had her turn, whom it is then REQUITE_GONE to choose.
 *
 * Ownership: the caller keeps every list.
 * Errors: REQUITE_AGENT_DONE; REQUITE_INVALID_WEIGHT, with the position; REQUITE_INVALID_ARGUMENT
 * for an id listed twice, or a ticket that is 0 or that someone holds.
 * Threads: any.
 */
requite_status requite_engine_record_offer(struct requite_engine *engine,
                                           requite_side side,
                                           uint64_t agent,
                                           const struct requite_offer *offer,
                                           struct requite_error *error);

/**
 * Records that the offer's agent picked `chosen`. That ends her turn and releases her backlog.
 *
 * Sending the same choice again gives the same outcome, until she gets another offer or expires.
 * `outcome` may be NULL.
 *
 * Errors: REQUITE_UNKNOWN_TICKET, REQUITE_TICKET_USED, REQUITE_NOT_SHOWN.
 * Threads: any.
 */
requite_status requite_engine_choose(struct requite_engine *engine,
                                     uint64_t ticket,
                                     uint64_t chosen,
                                     struct requite_outcome *outcome,
                                     struct requite_error *error);

/**
 * Records that the offer's agent picked nobody. That ends her turn and releases her backlog.
 *
 * To leave her waiting instead, let the offer expire or be replaced.
 *
 * Errors: REQUITE_UNKNOWN_TICKET, REQUITE_TICKET_USED.
 * Threads: any.
 */
requite_status requite_engine_decline(struct requite_engine *engine,
                                      uint64_t ticket,
                                      struct requite_error *error);

/**
 * Records a choice that an agent made outside any offer, say from a search page or a link.
 *
 * `weight_back` is the chosen agent's weight for her. It ends her turn as `requite_engine_choose`
 * does, and cancels her open offer. Repeating it while that request or match stands is harmless.
 * `outcome` may be NULL.
 *
 * Errors: REQUITE_INVALID_WEIGHT; REQUITE_AGENT_DONE; REQUITE_INVALID_ARGUMENT for a new request
 * from the answering side of a one-way engine.
 * Threads: any.
 */
requite_status requite_engine_request(struct requite_engine *engine,
                                      requite_side side,
                                      uint64_t agent,
                                      uint64_t chosen,
                                      float weight_back,
                                      struct requite_outcome *outcome,
                                      struct requite_error *error);

/**
 * Finds the most expected matches of any policy in a class, such as "fully-adaptive".
 *
 * In a one-sided class `first` goes first, and REQUITE_NO_SIDE gives the better side. Unless `plan`
 * is NULL, `*plan` becomes a best plan if the class is static, and else NULL. `watcher` may be NULL.
 *
 * Ownership: the caller frees `*plan` with `requite_plan_free`; on failure it is NULL.
 * Errors: REQUITE_TOO_LARGE, at once, if it would take more than about a minute or 512 MiB;
 * REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_optimum(const struct requite_market *market,
                                      const char *class_name,
                                      requite_side first,
                                      const struct requite_watcher *watcher,
                                      struct requite_optimum *optimum,
                                      struct requite_plan **plan,
                                      struct requite_error *error);

/**
 * Makes an oracle.
 *
 * Ownership: the caller frees `*oracle` with `requite_oracle_free`; on failure it is NULL.
 * Errors: REQUITE_INVALID_ARGUMENT for a path that this CPU cannot run.
 * Threads: any.
 */
requite_status requite_oracle_new(requite_cpu_path cpu_path,
                                  struct requite_oracle **oracle,
                                  struct requite_error *error);

/**
 * Frees an oracle. NULL is allowed.
 *
 * Ownership: takes the oracle back.
 * Threads: no other call on this oracle may be under way, or follow.
 */
void requite_oracle_free(struct requite_oracle *oracle);

/**
 * Finds the best set, exact to about one part in a million.
 *
 * Ownership: the caller keeps every list and buffer.
 * Errors: REQUITE_INVALID_WEIGHT, with the position; REQUITE_BUFFER_TOO_SMALL.
 * Threads: any, but calls on one oracle take turns. For speed, give each thread its own.
 */
requite_status requite_oracle_solve(struct requite_oracle *oracle,
                                    const struct requite_problem *problem,
                                    struct requite_assortment *assortment,
                                    struct requite_error *error);

/**
 * Writes the whole state to `bytes`, and its size to `*length`. Equal states give equal bytes.
 *
 * Ownership: the caller keeps the buffer.
 * Errors: REQUITE_BUFFER_TOO_SMALL, at once. The totals tell the size too; leave some room for
 * other threads' changes.
 * Threads: any. Other calls may wait while the state is copied.
 */
requite_status requite_engine_snapshot(const struct requite_engine *engine,
                                       uint8_t *bytes,
                                       size_t capacity,
                                       size_t *length,
                                       struct requite_error *error);

/**
 * Makes an engine with the rules and state of a snapshot, open tickets included.
 *
 * A NULL `options` means every default.
 *
 * Ownership: the caller keeps the bytes, and frees `*engine` with `requite_engine_free`; on
 * failure it is NULL.
 * Errors: REQUITE_DAMAGED, REQUITE_TRUNCATED, REQUITE_NEWER_VERSION, REQUITE_TOO_LARGE.
 * Threads: any.
 */
requite_status requite_engine_restore(const uint8_t *bytes,
                                      size_t length,
                                      const struct requite_options *options,
                                      struct requite_engine **engine,
                                      struct requite_error *error);

/**
 * Takes as many whole event records as fit, oldest first. Call it until `*length` is 0.
 *
 * Ownership: the caller keeps the buffer.
 * Errors: REQUITE_BUFFER_TOO_SMALL if not even one fits; REQUITE_INVALID_ARGUMENT without
 * REQUITE_KEEP_EVENTS.
 * Threads: any. Each record goes to one caller, so take and store them under one lock of your own.
 */
requite_status requite_engine_take_events(struct requite_engine *engine,
                                          uint8_t *bytes,
                                          size_t capacity,
                                          size_t *length,
                                          struct requite_error *error);

/**
 * Applies the record that `bytes` start with. One that the engine is past does no harm.
 *
 * `applied` may be NULL.
 *
 * Ownership: the caller keeps the bytes.
 * Errors: REQUITE_TRUNCATED, as the last record of a log may be after a crash; REQUITE_DAMAGED;
 * REQUITE_NEWER_VERSION; REQUITE_OUT_OF_ORDER.
 * Threads: any, but records must come in order.
 */
requite_status requite_engine_apply_event(struct requite_engine *engine,
                                          const uint8_t *bytes,
                                          size_t length,
                                          struct requite_applied_event *applied,
                                          struct requite_error *error);

/**
 * Makes the plan of a static policy, such as "continuous-greedy". `options`, `watcher` and `value`
 * may be NULL.
 *
 * Ownership: the caller frees `*plan` with `requite_plan_free`; on failure it is NULL.
 * Errors: REQUITE_INVALID_ARGUMENT for a policy that is unknown or not static; REQUITE_UNSUPPORTED;
 * REQUITE_MISSING_FEATURE; REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_plan(const struct requite_market *market,
                                   const char *policy,
                                   const struct requite_plan_options *options,
                                   const struct requite_watcher *watcher,
                                   struct requite_plan **plan,
                                   struct requite_value *value,
                                   struct requite_error *error);

/**
 * Makes a plan of the caller's own from `count` pairs. In each, the agent of the side `first` is
 * shown the other. With REQUITE_NO_SIDE the plan is fully static, and each is shown the other.
 *
 * Ownership: the caller keeps the lists, and frees `*plan` with `requite_plan_free`; on failure it
 * is NULL.
 * Errors: REQUITE_INVALID_ARGUMENT for an id that is not in the market, or a list past its limit.
 * Threads: any.
 */
requite_status requite_plan_new(const struct requite_market *market,
                                requite_side first,
                                const uint64_t *customers,
                                const uint64_t *suppliers,
                                size_t count,
                                struct requite_plan **plan,
                                struct requite_error *error);

/**
 * Frees a plan. NULL is allowed.
 *
 * Ownership: takes the plan back.
 * Threads: no other call on this plan may be under way, or follow.
 */
void requite_plan_free(struct requite_plan *plan);

/**
 * Writes whom an agent is shown to `shown`, by rising id, and their number to `*count`. On the side
 * that only answers, that is nobody.
 *
 * Ownership: the caller keeps the buffer.
 * Errors: REQUITE_BUFFER_TOO_SMALL.
 * Threads: any.
 */
requite_status requite_plan_assortment(const struct requite_plan *plan,
                                       requite_side side,
                                       uint64_t agent,
                                       uint64_t *shown,
                                       size_t capacity,
                                       size_t *count,
                                       struct requite_error *error);

/**
 * Finds a plan's expected matches on a market, which need not be the one that it was made for.
 *
 * They are exact, at any size, unless an agent who answers has a model and more than 12 possible
 * requests. They are then sampled with `seed`. `watcher` may be NULL.
 *
 * Errors: REQUITE_INVALID_ARGUMENT if the plan does not fit the market's size and limits;
 * REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_plan_value(const struct requite_plan *plan,
                                  const struct requite_market *market,
                                  uint64_t seed,
                                  const struct requite_watcher *watcher,
                                  struct requite_value *value,
                                  struct requite_error *error);

/**
 * Plays a policy, such as "greedy", `runs` times on a real engine. The same seed gives the same
 * result. `scenario` and `watcher` may be NULL.
 *
 * Errors: REQUITE_INVALID_ARGUMENT for an unknown policy or no runs; REQUITE_UNSUPPORTED;
 * REQUITE_BUFFER_TOO_SMALL; REQUITE_MISSING_FEATURE; REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any. It uses only this one.
 */
requite_status requite_market_simulate(const struct requite_market *market,
                                       const char *policy,
                                       const struct requite_scenario *scenario,
                                       uint64_t runs,
                                       const struct requite_watcher *watcher,
                                       struct requite_estimate *estimate,
                                       struct requite_error *error);

/**
 * As `requite_market_simulate`, for a given plan. The plan, not the scenario, says who goes first.
 *
 * Errors: also REQUITE_INVALID_ARGUMENT if the plan does not fit the market's size and limits.
 * Threads: any.
 */
requite_status requite_plan_simulate(const struct requite_plan *plan,
                                     const struct requite_market *market,
                                     const struct requite_scenario *scenario,
                                     uint64_t runs,
                                     const struct requite_watcher *watcher,
                                     struct requite_estimate *estimate,
                                     struct requite_error *error);

/**
 * Computes exactly the matches that `requite_market_simulate` estimates. For an adaptive policy
 * the market must be small: about 7 x 7.
 *
 * Errors: as for `requite_market_simulate`; REQUITE_TOO_LARGE; REQUITE_UNSUPPORTED for an adaptive
 * policy with offers in flight.
 * Threads: any.
 */
requite_status requite_market_exact_matches(const struct requite_market *market,
                                            const char *policy,
                                            const struct requite_scenario *scenario,
                                            const struct requite_watcher *watcher,
                                            double *matches,
                                            struct requite_error *error);

/**
 * Simulates greedy from each side, as often as the scenario's sampling says, and writes the better
 * side to `*first`. `customers` and `suppliers` get each side's estimate, but no buffers are filled.
 * They may be NULL.
 *
 * Errors: REQUITE_TOO_LARGE past 10 million runs; REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_better_side(const struct requite_market *market,
                                          const struct requite_scenario *scenario,
                                          const struct requite_watcher *watcher,
                                          requite_side *first,
                                          struct requite_estimate *customers,
                                          struct requite_estimate *suppliers,
                                          struct requite_error *error);

/**
 * Makes a copy of `original`; or, if that is NULL, the policy that serves by priority in any market.
 *
 * Ownership: the caller frees `*policy` with `requite_two_way_free`; on failure it is NULL.
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_two_way_new(const struct requite_two_way *original,
                                   struct requite_two_way **policy,
                                   struct requite_error *error);

/**
 * Fits the policy to one market, and keeps greedy if that does better there. `scenario`, `watcher`
 * and `trial` may be NULL.
 *
 * Ownership: the caller frees `*policy` with `requite_two_way_free`; on failure it is NULL.
 * Errors: REQUITE_MODEL_FAILED; REQUITE_CANCELLED.
 * Threads: any.
 */
requite_status requite_market_two_way(const struct requite_market *market,
                                      const struct requite_scenario *scenario,
                                      const struct requite_watcher *watcher,
                                      struct requite_two_way **policy,
                                      struct requite_trial *trial,
                                      struct requite_error *error);

/**
 * Frees a policy. NULL is allowed.
 *
 * Ownership: takes the policy back.
 * Threads: no other call on this policy may be under way, or follow.
 */
void requite_two_way_free(struct requite_two_way *policy);

/**
 * Writes the waiting agent to serve now. `*side` is REQUITE_NO_SIDE if nobody waits.
 *
 * Errors: REQUITE_INVALID_ARGUMENT for a one-way engine; REQUITE_MODEL_FAILED.
 * Threads: any, but calls on one policy take turns, so a model's callbacks must not call it.
 */
requite_status requite_two_way_next(struct requite_two_way *policy,
                                    const struct requite_market *market,
                                    const struct requite_engine *engine,
                                    requite_side *side,
                                    uint64_t *agent,
                                    struct requite_error *error);

/**
 * Tells whether to serve an agent who has turned up by herself, or ask her to come back at the end.
 * Serving everyone on arrival can make fewer matches than a one-way round does.
 *
 * Errors and threads: as for `requite_two_way_next`.
 */
requite_status requite_two_way_is_due(struct requite_two_way *policy,
                                      const struct requite_market *market,
                                      const struct requite_engine *engine,
                                      requite_side side,
                                      uint64_t agent,
                                      bool *is_due,
                                      struct requite_error *error);

/**
 * The library's release, such as "0.1.0". The text is static: do not free it. Any thread.
 */
const char *requite_version(void);

/**
 * The REQUITE_ABI_VERSION that the library was built with. Any thread.
 */
uint32_t requite_abi_version(void);

/**
 * The path that REQUITE_CPU_BEST stands for on this CPU. Any thread.
 */
requite_cpu_path requite_best_cpu_path(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* REQUITE_H */
