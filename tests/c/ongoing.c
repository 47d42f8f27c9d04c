/* Ongoing markets, and the defaults. examples/c/job_board.c plays a whole story. */
#include "check.h"

/* Seekers pick each and have two seats. Jobs pick one and have one. */
static requite_engine *new_board(void) {
    requite_config config = {.struct_size = sizeof config, .flags = REQUITE_ONGOING};
    config.customer_seats = 2;
    config.customer_picks = REQUITE_PICKS_EACH;
    requite_options options = {.struct_size = sizeof options, .flags = REQUITE_KEEP_RELEASED};
    requite_engine *engine;
    OK(requite_engine_new_with(&config, &options, &engine, &error));
    return engine;
}

static void apply(requite_engine *engine, uint64_t seeker, uint64_t job) {
    OK(requite_engine_request(engine, REQUITE_CUSTOMER, seeker, job, 2, NULL, &error));
}

static requite_agent_info info_of(requite_engine *engine, requite_side side, uint64_t id) {
    requite_agent_info info = {.struct_size = sizeof info};
    OK(requite_engine_agent(engine, side, id, &info, &error));
    return info;
}

static void a_turn_based_engine_names_the_flag(void) {
    requite_engine *engine = new_engine(0), *other;
    requite_settings seats = {.struct_size = sizeof seats, .flags = REQUITE_SET_SEATS, .seats = 2};
    requite_config config = {.struct_size = sizeof config, .supplier_seats = 2};
    requite_expiry expiry = {.struct_size = sizeof expiry, .matches_before = 1};
    OK(requite_engine_set_time(engine, 1, &error));
#define NEEDS_FLAG(call) REFUSED(call, REQUITE_INVALID_ARGUMENT, "REQUITE_ONGOING")
    NEEDS_FLAG(requite_engine_accept(engine, REQUITE_SUPPLIER, 101, 7, NULL, &error));
    NEEDS_FLAG(requite_engine_reject(engine, REQUITE_SUPPLIER, 101, 7, NULL, &error));
    NEEDS_FLAG(requite_engine_withdraw_request(engine, REQUITE_CUSTOMER, 7, 101, NULL, &error));
    NEEDS_FLAG(requite_engine_unmatch(engine, REQUITE_CUSTOMER, 7, 101, NULL, &error));
    NEEDS_FLAG(requite_engine_configure(engine, REQUITE_SUPPLIER, 101, &seats, &error));
    NEEDS_FLAG(requite_engine_set_defaults(engine, REQUITE_SUPPLIER, &seats, &error));
    NEEDS_FLAG(requite_engine_set_attention(engine, REQUITE_CUSTOMER, (const float[]){0.5f}, 1, &error));
    NEEDS_FLAG(requite_engine_expire(engine, &expiry, NULL, &error));
    NEEDS_FLAG(requite_engine_new(&config, &other, &error));
    config = (requite_config){.struct_size = sizeof config, .customer_picks = REQUITE_PICKS_EACH};
    NEEDS_FLAG(requite_engine_new(&config, &other, &error));
    config.customer_picks = 2;
    REFUSED(requite_engine_new(&config, &other, &error), REQUITE_INVALID_ARGUMENT, "way of picking");
    CHECK(totals_of(engine).sequence == 1);
    requite_engine_free(engine);
}

static void filling_up_releases_both_ways(void) {
    requite_engine *engine = new_board();
    OK(requite_engine_set_time(engine, 5, &error));
    for (uint64_t job = 101; job <= 103; job++) apply(engine, 7, job);
    apply(engine, 8, 101);

    uint64_t ids[3], times[3];
    requite_backlog requests = {.struct_size = sizeof requests, .capacity = 2, .ids = ids, .made_at = times};
    REFUSED(requite_engine_requests(engine, REQUITE_CUSTOMER, 7, &requests, &error), REQUITE_BUFFER_TOO_SMALL, "3 are");
    requests.capacity = 3;
    OK(requite_engine_requests(engine, REQUITE_CUSTOMER, 7, &requests, &error));
    CHECK(requests.count == 3 && ids[2] == 103 && times[2] == 5);
    CHECK(info_of(engine, REQUITE_CUSTOMER, 7).request_count == 3);

    OK(requite_engine_accept(engine, REQUITE_SUPPLIER, 101, 7, NULL, &error));
    OK(requite_engine_accept(engine, REQUITE_SUPPLIER, 103, 7, NULL, &error));
    requite_agent_info info = info_of(engine, REQUITE_CUSTOMER, 7);
    CHECK(info.state == REQUITE_STATE_FULL && info.seats == 2 && info.match_count == 2);
    requite_release_reason reasons[3];
    requite_released released = {.struct_size = sizeof released, .capacity = 3, .agents = ids, .reasons = reasons};
    OK(requite_engine_take_released(engine, &released, &error));
    CHECK(released.count == 2 && ids[0] == 8 && reasons[0] == REQUITE_RELEASED_FILLED);
    CHECK(ids[1] == 7 && reasons[1] == REQUITE_RELEASED_WITHDRAWN);

    requite_matches matches = {.struct_size = sizeof matches, .capacity = 1, .ids = ids, .made_at = times};
    REFUSED(requite_engine_matches(engine, REQUITE_CUSTOMER, 7, &matches, &error), REQUITE_BUFFER_TOO_SMALL, "2 are");
    matches.capacity = 3;
    OK(requite_engine_matches(engine, REQUITE_CUSTOMER, 7, &matches, &error));
    CHECK(matches.count == 2 && ids[0] == 101 && ids[1] == 103 && times[1] == 5);

    /* Answering a request that has gone is an outcome, and touches nothing. */
    requite_outcome outcome = {.struct_size = sizeof outcome};
    OK(requite_engine_accept(engine, REQUITE_SUPPLIER, 102, 7, &outcome, &error));
    CHECK(outcome.kind == REQUITE_GONE && totals_of(engine).held_matches == 2);
    CHECK(info_of(engine, REQUITE_SUPPLIER, 102).state == REQUITE_STATE_WAITING);

    requite_expiry expiry = {.struct_size = sizeof expiry, .matches_before = 6};
    requite_expired expired = {.struct_size = sizeof expired};
    OK(requite_engine_set_time(engine, 6, &error));
    OK(requite_engine_expire(engine, &expiry, &expired, &error));
    CHECK(expired.matches == 2 && totals_of(engine).held_matches == 0);
    requite_engine_free(engine);
}

static void a_second_pick_on_a_one_ticket_is_refused(void) {
    requite_config config = {.struct_size = sizeof config, .flags = REQUITE_ONGOING, .customer_limit = 2};
    requite_engine *engine;
    OK(requite_engine_new(&config, &engine, &error));
    uint64_t ticket = offer_to(engine, 7);
    OK(requite_engine_choose(engine, ticket, 102, NULL, &error));
    REFUSED(requite_engine_choose(engine, ticket, 103, NULL, &error), REQUITE_TICKET_USED, "supplier 102");
    CHECK(totals_of(engine).requests == 1);
    requite_engine_free(engine);
}

static void defaults_change_on_a_running_engine(void) {
    requite_engine *engine = new_board();
    requite_settings settings = {.struct_size = sizeof settings}, read = settings;
    settings.flags = REQUITE_SET_SEATS;
    OK(requite_engine_configure(engine, REQUITE_SUPPLIER, 101, &settings, &error));
    REFUSED(requite_engine_set_defaults(engine, REQUITE_SUPPLIER, &settings, &error), REQUITE_INVALID_ARGUMENT, "0 seats");
    settings.flags |= REQUITE_SET_LIMIT;
    settings.limit = 20;
    settings.seats = REQUITE_UNLIMITED;
    OK(requite_engine_set_defaults(engine, REQUITE_SUPPLIER, &settings, &error));
    OK(requite_engine_defaults(engine, REQUITE_SUPPLIER, &read, &error));
    CHECK(read.limit == 20 && read.outside == 1 && read.seats == REQUITE_UNLIMITED);
    requite_agent_info info = info_of(engine, REQUITE_SUPPLIER, 101);
    CHECK(info.limit == 20 && info.seats == 0 && info.state == REQUITE_STATE_FULL);

    requite_config config = {.struct_size = sizeof config};
    OK(requite_engine_config(engine, &config, &error));
    CHECK(config.flags == REQUITE_ONGOING && config.customer_seats == 2);
    CHECK(config.customer_picks == REQUITE_PICKS_EACH && config.supplier_picks == REQUITE_PICKS_ONE);
    requite_engine_free(engine);
}

static void attention_is_a_falling_probability(void) {
    requite_engine *engine = new_board();
#define ATTEND(side, ...) requite_engine_set_attention(engine, side, (const float[]){__VA_ARGS__}, 3, &error)
    REFUSED(ATTEND(REQUITE_CUSTOMER, 1, 0.5f, 0.6f), REQUITE_INVALID_ARGUMENT, "must not rise");
    CHECK(error.position == 2);
    REFUSED(ATTEND(REQUITE_CUSTOMER, 1.5f, 1, 1), REQUITE_INVALID_ARGUMENT, "probability");
    REFUSED(ATTEND(REQUITE_CUSTOMER, 1, NAN, 0), REQUITE_INVALID_ARGUMENT, "attention[1]");
    REFUSED(ATTEND(REQUITE_SUPPLIER, 1, 0.5f, 0.25f), REQUITE_INVALID_ARGUMENT, "pick one");
    CHECK(totals_of(engine).sequence == 0);
    OK(ATTEND(REQUITE_CUSTOMER, 1, 0.5f, 0.25f));

    float read[3];
    size_t count;
    REFUSED(requite_engine_attention(engine, REQUITE_CUSTOMER, read, 2, &count, &error), REQUITE_BUFFER_TOO_SMALL, "3 are");
    OK(requite_engine_attention(engine, REQUITE_CUSTOMER, read, 3, &count, &error));
    CHECK(count == 3 && read[2] == 0.25f);
    requite_engine_free(engine);
}

static void agents_are_listed_in_batches(void) {
    requite_engine *engine = new_board();
    for (uint64_t seeker = 50; seeker > 0; seeker -= 10) apply(engine, seeker, 101);
    uint64_t ids[3];
    size_t count;
    OK(requite_engine_agents(engine, REQUITE_CUSTOMER, 0, ids, 3, &count, &error));
    CHECK(count == 3 && ids[0] == 10 && ids[2] == 30);
    OK(requite_engine_agents(engine, REQUITE_CUSTOMER, ids[2] + 1, ids, 3, &count, &error));
    CHECK(count == 2 && ids[1] == 50);
    REFUSED(requite_engine_agents(engine, REQUITE_CUSTOMER, 0, NULL, 3, &count, &error), REQUITE_NULL_POINTER, "ids");
    requite_engine_free(engine);
}

void test_ongoing(void) {
    a_turn_based_engine_names_the_flag();
    filling_up_releases_both_ways();
    a_second_pick_on_a_one_ticket_is_refused();
    defaults_change_on_a_running_engine();
    attention_is_a_falling_probability();
    agents_are_listed_in_batches();
}
