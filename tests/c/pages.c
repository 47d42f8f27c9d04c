/* The fields of a page, explanations, shadow mode and the counters. */
#include "check.h"

static uint64_t shown[3];
static requite_offer offer;

static requite_status serve(requite_engine *engine, requite_arrival arrival) {
    offer = (requite_offer){.struct_size = sizeof offer, .capacity = 3, .shown = shown};
    return requite_engine_offer(engine, &arrival, &offer, &error);
}

static void each_field_shapes_the_page(void) {
    requite_engine *engine = new_engine(0);
    requite_arrival page = guest(7);
    page.values = (const float[]){100, 1, 1};
    OK(serve(engine, page));
    CHECK(offer.count == 1 && shown[0] == 101);

    page = guest(7);
    page.loads = (const float[]){0, 50, 0};
    OK(serve(engine, page));
    CHECK(offer.count == 1 && shown[0] == 103);

    page = guest(7);
    page.pinned = (const uint64_t[]){101};
    page.pinned_places = (const uint32_t[]){1};
    page.pinned_count = 1;
    OK(serve(engine, page));
    CHECK(offer.count == 2 && shown[0] == 101 && shown[1] == 102);

    page = guest(7);
    page.excluded = (const uint64_t[]){101, 102};
    page.excluded_count = 2;
    page.min_length = 2;
    OK(serve(engine, page));
    CHECK(offer.count == 1 && shown[0] == 103 && offer.short_reason == REQUITE_SHORT_EXCLUDED);

    page = guest(7);
    page.groups = (const uint64_t[]){5, 5, 5};
    page.group_limit = 1;
    page.min_length = 2;
    OK(serve(engine, page));
    CHECK(offer.count == 1 && shown[0] == 102 && offer.short_reason == REQUITE_SHORT_GROUP_LIMIT);
    requite_engine_free(engine);
}

static void earlier_pages_stay_open(void) {
    requite_engine *engine = new_engine(0);
    requite_arrival page = guest(7);
    page.after = offer_to(engine, 7);
    OK(serve(engine, page));
    CHECK(offer.count == 1 && shown[0] == 101 && offer.after == page.after);
    OK(requite_engine_choose(engine, page.after, 103, NULL, &error));
    requite_engine_free(engine);
}

static void bad_pages_change_nothing(void) {
    requite_engine *engine = new_engine(0);
    uint64_t another_s_ticket = offer_to(engine, 8);
    requite_arrival page = guest(7);
    page.values = (const float[]){1, -1, 1};
    REFUSED(serve(engine, page), REQUITE_INVALID_WEIGHT, "values[1]");
    CHECK(error.position == 1);
    page.values = NULL;
    page.loads = (const float[]){1, 1, NAN};
    REFUSED(serve(engine, page), REQUITE_INVALID_WEIGHT, "loads[2]");
    CHECK(error.position == 2);

    page = guest(7);
    page.pinned_count = 1;
    REFUSED(serve(engine, page), REQUITE_NULL_POINTER, "arrival.pinned");
    page.pinned = (const uint64_t[]){999};
    REFUSED(serve(engine, page), REQUITE_INVALID_ARGUMENT, "pinned[0] is 999");
    page.pinned = page.candidates;
    page.pinned_count = 3;
    REFUSED(serve(engine, page), REQUITE_INVALID_ARGUMENT, "limit of 2");
    page.pinned_count = page.excluded_count = 1;
    page.excluded = page.candidates;
    REFUSED(serve(engine, page), REQUITE_INVALID_ARGUMENT, "excluded");

    page = guest(7);
    page.after = another_s_ticket;
    REFUSED(serve(engine, page), REQUITE_INVALID_ARGUMENT, "not that of customer 7");
    page.after++;
    REFUSED(serve(engine, page), REQUITE_UNKNOWN_TICKET, "unknown");
    CHECK(totals_of(engine).sequence == 1);
    requite_engine_free(engine);
}

static void a_candidate_is_explained(void) {
    requite_engine *engine = new_engine(0);
    requite_arrival page = guest(7);
    requite_explanation why = {.struct_size = sizeof why};
    OK(requite_engine_explain(engine, &page, 101, &why, &error));
    CHECK(why.verdict == REQUITE_VERDICT_LOWERS_THE_LIST && why.place == SIZE_MAX && why.weight == 3);
    page.loads = (const float[]){0, 0, 0.125f};
    OK(requite_engine_explain(engine, &page, 103, &why, &error));
    CHECK(why.verdict == REQUITE_VERDICT_SHOWN && why.place == 1 && why.weight_back == 1.5f && why.load == 0.125);
    NEAR(why.reward, 1.625 / 2.625 - 0.125 / 1.125);
    NEAR(why.probability, 0.8 / 2.8);
    requite_engine_free(engine);
}

static void shadow_mode_records_the_other_list(void) {
    requite_engine *engine = new_engine(0);
    requite_arrival page = guest(7);
    uint64_t theirs[] = {101, 102}, copied[2], ours[2];
    requite_offer recorded = {.struct_size = sizeof recorded, .capacity = 1, .shown = copied};
    requite_offer best = {.struct_size = sizeof best, .capacity = 2, .shown = ours};
    REFUSED(requite_engine_shadow(engine, &page, theirs, 2, &recorded, &best, &error), REQUITE_BUFFER_TOO_SMALL, "2 are");
    recorded.capacity = 2;
    REFUSED(requite_engine_shadow(engine, &page, (const uint64_t[]){101, 9}, 2, &recorded, &best, &error),
            REQUITE_INVALID_ARGUMENT, "shown[1]");
    OK(requite_engine_evaluate(engine, &page, theirs, 2, &recorded, &error));
    CHECK(recorded.ticket == 0 && totals_of(engine).sequence == 0);

    OK(requite_engine_shadow(engine, &page, theirs, 2, &recorded, &best, &error));
    CHECK(copied[0] == 101 && ours[0] == 102 && best.ticket == 0);
    NEAR(recorded.expected_matches, (3 * 0.1 / 1.1 + 2.0 / 3) / 5);
    NEAR(best.expected_matches, (2.0 / 3 + 0.8 * 0.6) / 2.8);
    OK(requite_engine_choose(engine, recorded.ticket, 101, NULL, &error));

    requite_counters counters = {.struct_size = sizeof counters};
    OK(requite_engine_counters(engine, &counters, &error));
    CHECK(counters.offers == 1 && counters.requested == 1 && counters.picks == 1 && counters.matched == 0);
    CHECK(fabs(counters.predicted_picks - 0.8) < 1e-4);
    requite_engine_free(engine);
}

void test_pages(void) {
    each_field_shapes_the_page();
    earlier_pages_stay_open();
    bad_pages_change_nothing();
    a_candidate_is_explained();
    shadow_mode_records_the_other_list();
}
