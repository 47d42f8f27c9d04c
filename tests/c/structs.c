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

static void zero_is_the_default(void) {
    requite_config config = {.struct_size = sizeof config}, read = config;
    requite_engine *engine;
    OK(requite_engine_new(NULL, &engine, &error));
    OK(requite_engine_config(engine, &read, &error));
    CHECK(read.customer_outside == 1 && read.customer_limit == 0 && read.flags == 0);
    requite_engine_free(engine);

    config = (requite_config){sizeof config, REQUITE_SUPPLIER, 0, 3, 4, 2.5f, 0};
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
    zero_is_the_default();
}
