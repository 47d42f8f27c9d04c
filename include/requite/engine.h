/*
 * The live engine: make one, serve an agent, record the choice.
 * requite.h states the rules for every function.
 */

#ifndef REQUITE_ENGINE_H
#define REQUITE_ENGINE_H

/* Generated from src/ffi by `make header`. Do not edit. */

#include "common.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- A market's rules, and how one process runs its engine. ---- */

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
 * Keeps a record of each change for `requite_engine_take_events`.
 */
#define REQUITE_KEEP_EVENTS 1

/**
 * Keeps each released request for `requite_engine_take_released`.
 */
#define REQUITE_KEEP_RELEASED 2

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

/* ---- Making and freeing an engine. ---- */

/**
 * One market's live state. Any number of threads may call one engine at once.
 */
typedef struct requite_engine requite_engine;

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

/* ---- Serving an agent. ---- */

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
 * Why an offer shows nobody; 0 if it shows someone.
 */
typedef uint32_t requite_empty_reason;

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

/* ---- Recording an agent's choice. ---- */

/**
 * What a choice led to.
 */
typedef uint32_t requite_outcome_kind;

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

/* ---- Agents who change, leave and come back. ---- */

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

/* ---- The clock, and what it expires. ---- */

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

/* ---- Requests that ended without a match. ---- */

/**
 * Why a request will never be accepted.
 */
typedef uint32_t requite_release_reason;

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
 * Takes as many released requests as fit, oldest first. Call it until `count` is 0.
 *
 * Ownership: the caller keeps the buffers.
 * Errors: REQUITE_INVALID_ARGUMENT without REQUITE_KEEP_RELEASED.
 * Threads: any. Each request goes to one caller.
 */
requite_status requite_engine_take_released(struct requite_engine *engine,
                                            struct requite_released *released,
                                            struct requite_error *error);

/* ---- Reading an engine's state. ---- */

/**
 * Where an agent is: waiting, offered, done; and reopening leads back to waiting.
 */
typedef uint32_t requite_agent_state;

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
 * Reads the rules that an engine was made with, say after a restore.
 *
 * Errors: only the common ones.
 * Threads: any.
 */
requite_status requite_engine_config(const struct requite_engine *engine,
                                     struct requite_config *config,
                                     struct requite_error *error);

/* ---- Calibrating scores, and setting room aside. ---- */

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
 * Sets room aside, so that offers, choices and declines within it do not allocate.
 *
 * Errors: REQUITE_TOO_LARGE past a stated limit.
 * Threads: any.
 */
requite_status requite_engine_reserve(struct requite_engine *engine,
                                      const struct requite_capacity *capacity,
                                      struct requite_error *error);

/* ---- Snapshots, events, and offers that were decided elsewhere. ---- */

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

#ifdef __cplusplus
} // extern "C"
#endif

#endif /* REQUITE_ENGINE_H */
