/* Callers built against an older or a newer header. */
#include <stdlib.h>

#include "check.h"

/* On the heap, so that Valgrind sees any access past the end. */
static void *first_bytes(const void *whole, size_t size) {
    void *part = malloc(size);
    memcpy(part, whole, size);
    memcpy(part, &size, sizeof size);
    return part;
}

static void shorter_structs_work(void) {
    requite_engine *engine = new_engine(0);
    uint64_t shown[2];
    requite_arrival whole_arrival = guest(7);
    requite_offer whole_offer = {.capacity = 2, .shown = shown};
    size_t offer_size = offsetof(requite_offer, expected_matches);
    void *arrival = first_bytes(&whole_arrival, offsetof(requite_arrival, min_length));
    void *offer = first_bytes(&whole_offer, offer_size);
    OK(requite_engine_offer(engine, arrival, offer, &error));
    memcpy(&whole_offer, offer, offer_size);
    CHECK(whole_offer.struct_size == offer_size && whole_offer.count == 2 && shown[0] == 102);
    free(arrival);
    free(offer);
    requite_engine_free(engine);
}

static void longer_structs_work_unless_they_ask_for_more(void) {
    struct {
        requite_config config;
        uint64_t later_field;
    } longer = {{.struct_size = sizeof longer}, 0};
    requite_engine *engine;
    OK(requite_engine_new(&longer.config, &engine, &error));
    requite_engine_free(engine);
    longer.later_field = 1;
    REFUSED(requite_engine_new(&longer.config, &engine, &error), REQUITE_NEWER_VERSION, "newer");
    CHECK(engine == NULL);
}

/* A struct of the first release ends before `field`. */
#define RELEASED(value, type, field) first_bytes(value, offsetof(type, field))

static void the_first_release_s_structs_work(void) {
    requite_engine *engine;
    requite_config *config = RELEASED(&(requite_config){.customer_limit = 2}, requite_config, customer_seats);
    requite_settings *settings = RELEASED(&(requite_settings){.flags = REQUITE_SET_FORECAST}, requite_settings, seats);
    requite_agent_info *info = RELEASED(&(requite_agent_info){0}, requite_agent_info, match_count);
    requite_totals *totals = RELEASED(&(requite_totals){0}, requite_totals, held_matches);
    requite_expiry *expiry = RELEASED(&(requite_expiry){0}, requite_expiry, matches_before);
    requite_expired *expired = RELEASED(&(requite_expired){0}, requite_expired, matches);
    requite_capacity *capacity = RELEASED(&(requite_capacity){0}, requite_capacity, matches);
    uint64_t shown[2];
    requite_arrival whole_arrival = guest(7);
    requite_offer whole_offer = {.capacity = 2, .shown = shown};
    requite_arrival *arrival = RELEASED(&whole_arrival, requite_arrival, values);
    requite_offer *offer = RELEASED(&whole_offer, requite_offer, short_reason);

    OK(requite_engine_new(config, &engine, &error));
    OK(requite_engine_config(engine, config, &error));
    OK(requite_engine_reserve(engine, capacity, &error));
    OK(requite_engine_configure(engine, REQUITE_SUPPLIER, 101, settings, &error));
    OK(requite_engine_offer(engine, arrival, offer, &error));
    OK(requite_engine_agent(engine, REQUITE_CUSTOMER, 7, info, &error));
    OK(requite_engine_expire(engine, expiry, expired, &error));
    OK(requite_engine_totals(engine, totals, &error));
    requite_totals read = {0};
    memcpy(&read, totals, offsetof(requite_totals, held_matches));
    CHECK(shown[0] == 102 && read.open_offers == 1);

    void *all[] = {config, settings, info, totals, expiry, expired, capacity, arrival, offer};
    for (size_t at = 0; at < sizeof all / sizeof *all; at++) free(all[at]);
    requite_engine_free(engine);
}

static void zero_is_the_default(void) {
    requite_config config = {.struct_size = sizeof config}, read = config;
    requite_engine *engine;
    OK(requite_engine_new(NULL, &engine, &error));
    OK(requite_engine_config(engine, &read, &error));
    CHECK(read.customer_outside == 1 && read.customer_limit == 0 && read.flags == 0);
    requite_engine_free(engine);

    config = (requite_config){sizeof config, REQUITE_SUPPLIER, 0, 3, 4, 2.5f, .supplier_outside = 0};
    config.flags = REQUITE_SUPPLIER_OUTSIDE_ZERO | REQUITE_TWO_WAY | REQUITE_IGNORE_OPEN_OFFERS;
    OK(requite_engine_new(&config, &engine, &error));
    OK(requite_engine_config(engine, &read, &error));
    CHECK(memcmp(&read, &config, sizeof read) == 0);
    requite_engine_free(engine);

    config.supplier_outside = 1;
    REFUSED(requite_engine_new(&config, &engine, &error), REQUITE_INVALID_ARGUMENT, "supplier_outside");
    config.flags = 1u << 31;
    REFUSED(requite_engine_new(&config, &engine, &error), REQUITE_NEWER_VERSION, "flags");
    config.flags = 0;
    config.customer_outside = -1;
    REFUSED(requite_engine_new(&config, &engine, &error), REQUITE_INVALID_WEIGHT, "outside weight");
    REFUSED(requite_engine_new(NULL, NULL, &error), REQUITE_NULL_POINTER, "engine");
}

void test_structs(void) {
    shorter_structs_work();
    longer_structs_work_unless_they_ask_for_more();
    the_first_release_s_structs_work();
    zero_is_the_default();
}
