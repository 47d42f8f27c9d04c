#include <stdio.h>

#include "check.h"

requite_error error;
static int passed, failed;

void check_that(bool holds, const char *text, const char *file, int line) {
    if (holds) {
        passed++;
    } else {
        failed++;
        fprintf(stderr, "%s:%d: %s\n  last error: %s\n", file, line, text, error.message);
    }
}

requite_engine *new_engine(uint32_t option_flags) {
    requite_config config = {.struct_size = sizeof config, .customer_limit = 2};
    requite_options options = {.struct_size = sizeof options, .flags = option_flags};
    requite_engine *engine;
    OK(requite_engine_new_with(&config, &options, &engine, &error));
    return engine;
}

requite_arrival guest(uint64_t id) {
    static const uint64_t hosts[] = {101, 102, 103};
    static const float likes[] = {3.0f, 1.0f, 0.8f}, liked[] = {0.1f, 2.0f, 1.5f};
    requite_arrival arrival = {.struct_size = sizeof arrival, .agent = id, .count = 3};
    arrival.candidates = hosts;
    arrival.weights = likes;
    arrival.weights_back = liked;
    return arrival;
}

uint64_t offer_to(requite_engine *engine, uint64_t id) {
    uint64_t shown[2];
    requite_arrival arrival = guest(id);
    requite_offer offer = {.struct_size = sizeof offer, .capacity = 2, .shown = shown};
    OK(requite_engine_offer(engine, &arrival, &offer, &error));
    return offer.ticket;
}

requite_totals totals_of(const requite_engine *engine) {
    requite_totals totals = {.struct_size = sizeof totals};
    OK(requite_engine_totals(engine, &totals, &error));
    return totals;
}

int main(void) {
    CHECK(requite_abi_version() == REQUITE_ABI_VERSION && strchr(requite_version(), '.'));
    test_offers();
    test_structs();
    test_lifecycle();
    test_memory();
    test_ongoing();
    test_pages();
    test_learning();
    test_oracle();
    test_fit();
    test_markets();
    test_models();
    test_analysis();
    test_policies();
    printf("%d passed, %d failed\n", passed, failed);
    return failed > 0;
}
