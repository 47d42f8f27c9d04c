#include <math.h>

#include "check.h"

static void bad_input_changes_nothing(void) {
    requite_engine *engine = new_engine(0);
    uint64_t shown[2] = {0};
    requite_offer offer = {.struct_size = sizeof offer, .capacity = 2, .shown = shown};
    requite_arrival good = guest(7), bad = good;

    REFUSED(requite_engine_offer(NULL, &good, &offer, &error), REQUITE_NULL_POINTER, "engine");
    REFUSED(requite_engine_offer(engine, NULL, &offer, &error), REQUITE_NULL_POINTER, "arrival");
    REFUSED(requite_engine_offer(engine, &good, NULL, &error), REQUITE_NULL_POINTER, "offer");
    CHECK(requite_engine_offer(engine, &good, NULL, NULL) == REQUITE_NULL_POINTER);
    bad.weights = NULL;
    REFUSED(requite_engine_offer(engine, &bad, &offer, &error), REQUITE_NULL_POINTER, "arrival.weights");
    bad.weights = (const float[]){1, 1, NAN};
    REFUSED(requite_engine_offer(engine, &bad, &offer, &error), REQUITE_INVALID_WEIGHT, "weights[2]");
    CHECK(error.position == 2);
    bad = good;
    bad.count = SIZE_MAX;
    REFUSED(requite_engine_offer(engine, &bad, &offer, &error), REQUITE_TOO_LARGE, "candidates");
    bad = good;
    bad.side = 2;
    REFUSED(requite_engine_offer(engine, &bad, &offer, &error), REQUITE_INVALID_ARGUMENT, "side");
    bad = good;
    bad.scale = 99;
    REFUSED(requite_engine_offer(engine, &bad, &offer, &error), REQUITE_INVALID_ARGUMENT, "scale");
    offer.capacity = 1;
    REFUSED(requite_engine_offer(engine, &good, &offer, &error), REQUITE_BUFFER_TOO_SMALL, "2 are needed");
    CHECK(error.needed == 2 && error.position == SIZE_MAX);
    offer.shown = NULL;
    REFUSED(requite_engine_offer(engine, &good, &offer, &error), REQUITE_NULL_POINTER, "offer.shown");

    CHECK(totals_of(engine).sequence == 0 && shown[0] == 0 && offer.ticket == 0);
    requite_engine_free(engine);
    requite_engine_free(NULL);
}

static void tickets_join_choices_to_offers(void) {
    requite_engine *engine = new_engine(0);
    uint64_t ticket = offer_to(engine, 7);
    requite_outcome outcome = {0};
    REFUSED(requite_engine_choose(engine, ticket, 102, &outcome, &error), REQUITE_INVALID_ARGUMENT,
            "outcome.struct_size");
    CHECK(totals_of(engine).open_offers == 1);
    outcome.struct_size = sizeof outcome;
    REFUSED(requite_engine_choose(engine, ticket + 1, 102, NULL, &error), REQUITE_UNKNOWN_TICKET, "unknown");
    REFUSED(requite_engine_choose(engine, ticket, 101, NULL, &error), REQUITE_NOT_SHOWN, "supplier 101");
    for (int repeat = 0; repeat < 2; repeat++) {
        OK(requite_engine_choose(engine, ticket, 103, &outcome, &error));
        CHECK(outcome.kind == REQUITE_REQUESTED && outcome.side == REQUITE_CUSTOMER);
        CHECK(outcome.agent == 7 && outcome.chosen == 103 && outcome.struct_size == sizeof outcome);
    }
    REFUSED(requite_engine_decline(engine, ticket, &error), REQUITE_TICKET_USED, "supplier 103");
    OK(requite_engine_request(engine, REQUITE_SUPPLIER, 103, 7, 1, &outcome, &error));
    CHECK(outcome.kind == REQUITE_MATCHED && outcome.side == REQUITE_SUPPLIER);
    requite_engine_free(engine);
}

static void a_preview_describes_the_list(void) {
    requite_engine *engine = new_engine(0);
    uint64_t shown[2];
    float probabilities[2], rewards[2];
    requite_offer offer = {sizeof offer, 2, shown, probabilities, rewards, .count = 0};
    requite_arrival arrival = guest(7);
    arrival.scale = REQUITE_PROBABILITIES;
    arrival.weights = (const float[]){0.75f, 0.5f, 0.0f};
    arrival.weights_back = (const float[]){0.1f, 0.5f, 0.5f};
    OK(requite_engine_preview(engine, &arrival, &offer, &error));
    CHECK(offer.count == 1 && shown[0] == 102 && probabilities[0] == 0.5f && rewards[0] == 0.5f);
    CHECK(offer.expected_matches == 0.25 && offer.ticket == 0 && offer.empty_reason == 0);
    arrival.min_length = 2;
    OK(requite_engine_preview(engine, &arrival, &offer, &error));
    CHECK(offer.count == 2);
    arrival.min_length = 0;
    arrival.relevance = 1;
    OK(requite_engine_preview(engine, &arrival, &offer, &error));
    CHECK(offer.count == 2 && shown[0] == 101);

    requite_arrival nobody = {.struct_size = sizeof nobody};
    requite_offer no_room = {.struct_size = sizeof no_room};
    OK(requite_engine_preview(engine, &nobody, &no_room, &error));
    CHECK(no_room.count == 0 && no_room.empty_reason == REQUITE_EMPTY_NO_CANDIDATES);
    CHECK(totals_of(engine).sequence == 0);
    requite_engine_free(engine);
}

void test_offers(void) {
    bad_input_changes_nothing();
    tickets_join_choices_to_offers();
    a_preview_describes_the_list();
}
