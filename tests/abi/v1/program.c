/* A program as it was written for version 1 of the ABI. It must keep running: never edit it. Its
 * structs are on the heap, so that Valgrind sees a later library step past their ends. */
#include <math.h>
#include <requite.h>
#include <stdio.h>
#include <stdlib.h>

static void *structs[32];
static size_t struct_count;

static void *sized(size_t size) {
    size_t *made = structs[struct_count++] = calloc(1, size);
    *made = size;
    return made;
}

#define NEW(type, name) requite_##type *name = sized(sizeof *name)
#define REQUIRE(condition) \
    if (!(condition)) fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)
#define CALL(function, ...) REQUIRE(requite_##function(__VA_ARGS__, NULL) == REQUITE_OK)
#define ABOUT(value, expected) REQUIRE(fabs((value) - (expected)) < 1e-5)

static const uint64_t ids[] = {0, 1}, zeros[] = {0, 0};
static const float ones[] = {1, 1}, three_and_one[] = {3, 1};

static void a_live_engine(void) {
    requite_engine *engine, *restored;
    NEW(config, config);
    config->customer_limit = 1;
    CALL(engine_new, config, &engine);

    uint64_t shown;
    NEW(arrival, arrival);
    NEW(offer, offer);
    arrival->agent = 7, arrival->count = 2, arrival->candidates = ids;
    arrival->weights = ones, arrival->weights_back = three_and_one;
    requite_error error;
    REQUIRE(requite_engine_offer(engine, arrival, offer, &error) == REQUITE_BUFFER_TOO_SMALL);
    REQUIRE(error.status == REQUITE_BUFFER_TOO_SMALL && error.needed == 1 && error.message[0]);
    offer->capacity = 1, offer->shown = &shown;
    CALL(engine_offer, engine, arrival, offer);
    REQUIRE(offer->count == 1 && shown == 0);
    ABOUT(offer->expected_matches, 0.375);

    uint8_t bytes[4096];
    size_t length;
    NEW(options, options);
    CALL(engine_snapshot, engine, bytes, sizeof bytes, &length);
    CALL(engine_restore, bytes, length, options, &restored);

    NEW(outcome, outcome);
    NEW(agent_info, host);
    NEW(totals, totals);
    CALL(engine_choose, restored, offer->ticket, shown, outcome);
    CALL(engine_agent, restored, REQUITE_SUPPLIER, shown, host);
    CALL(engine_totals, restored, totals);
    REQUIRE(outcome->kind == REQUITE_REQUESTED && outcome->agent == 7);
    REQUIRE(host->state == REQUITE_STATE_WAITING && host->load == 3 && totals->requests == 1);
    requite_engine_free(engine);
    requite_engine_free(restored);
}

static void a_known_market(void) {
    requite_market *market;
    NEW(pairs, pairs);
    pairs->count = 2, pairs->customers = ids, pairs->suppliers = zeros;
    pairs->customer_weights = ones, pairs->supplier_weights = three_and_one;
    CALL(market_new, pairs, &market);

    requite_plan *plan;
    NEW(plan_options, options);
    NEW(value, value);
    NEW(optimum, optimum);
    CALL(market_plan, market, "by-score", options, NULL, &plan, value);
    CALL(market_optimum, market, "one-sided-static", REQUITE_NO_SIDE, NULL, optimum, NULL);
    ABOUT(value->matches, 0.5125);
    ABOUT(optimum->matches, 0.5125);

    NEW(scenario, scenario);
    NEW(estimate, estimate);
    NEW(bound, bound);
    CALL(market_simulate, market, "greedy", scenario, 100, NULL, estimate);
    CALL(market_bound, market, "concave", REQUITE_CUSTOMER, NULL, NULL, bound);
    REQUIRE(estimate->runs == 100 && fabs(estimate->matches - 0.5125) < 0.15);
    REQUIRE(bound->status == REQUITE_BOUND_CONVERGED && bound->matches > 0.5125 && bound->matches < 1);
    requite_plan_free(plan);
    requite_market_free(market);
}

int main(void) {
    REQUIRE(requite_abi_version() == REQUITE_ABI_VERSION);
    a_live_engine();
    a_known_market();
    while (struct_count > 0) free(structs[--struct_count]);
    return 0;
}
