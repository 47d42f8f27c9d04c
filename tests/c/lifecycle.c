#include "check.h"

static void agents_come_and_go(void) {
    requite_engine *engine = new_engine(REQUITE_KEEP_RELEASED);
    requite_capacity capacity = {.struct_size = sizeof capacity, .customers = SIZE_MAX};
    REFUSED(requite_engine_reserve(engine, &capacity, &error), REQUITE_TOO_LARGE, "agents");
    OK(requite_engine_set_time(engine, 5, &error));
    requite_settings settings = {sizeof settings, REQUITE_SET_LIMIT | REQUITE_SET_FORECAST, 1, 9, .forecast = 3};
    OK(requite_engine_configure(engine, REQUITE_SUPPLIER, 102, &settings, &error));
    for (uint64_t id = 1; id <= 4; id++) {
        OK(requite_engine_request(engine, REQUITE_CUSTOMER, id, 102, (float)id, NULL, &error));
    }

    requite_agent_info info = {.struct_size = sizeof info};
    OK(requite_engine_agent(engine, REQUITE_SUPPLIER, 102, &info, &error));
    CHECK(info.state == REQUITE_STATE_WAITING && info.load == 4 && info.backlog_length == 4);
    CHECK(info.limit == 1 && info.outside == 1 && info.forecast == 3 && info.active_at == 5);
    OK(requite_engine_agent(engine, REQUITE_CUSTOMER, 1, &info, &error));
    CHECK(info.flags == (REQUITE_IS_KNOWN | REQUITE_HAS_REQUESTED) && info.partner == 102);

    uint64_t ids[3], times[3];
    float weights[3];
    requite_backlog backlog = {sizeof backlog, 3, ids, weights, times, 0};
    REFUSED(requite_engine_backlog(engine, REQUITE_SUPPLIER, 102, &backlog, &error),
            REQUITE_BUFFER_TOO_SMALL, "4 are needed");
    bool changed = false;
    OK(requite_engine_withdraw(engine, REQUITE_CUSTOMER, 4, &changed, &error));
    CHECK(changed);
    OK(requite_engine_backlog(engine, REQUITE_SUPPLIER, 102, &backlog, &error));
    CHECK(backlog.count == 3 && ids[0] == 3 && weights[2] == 1 && times[1] == 5);

    OK(requite_engine_remove(engine, REQUITE_SUPPLIER, 102, NULL, &error));
    uint32_t reasons[2], sides[2];
    requite_released released = {sizeof released, 2, ids, sides, times, reasons, 0};
    OK(requite_engine_take_released(engine, &released, &error));
    CHECK(released.count == 2 && ids[0] == 3 && times[0] == 102);
    CHECK(sides[0] == REQUITE_CUSTOMER && reasons[0] == REQUITE_RELEASED_REMOVED);
    OK(requite_engine_take_released(engine, &released, &error));
    CHECK(released.count == 1 && ids[0] == 1);
    for (int repeat = 0; repeat < 2; repeat++) {
        OK(requite_engine_reopen(engine, REQUITE_CUSTOMER, 1, &changed, &error));
        CHECK(changed == (repeat == 0));
    }

    offer_to(engine, 1);
    requite_expiry expiry = {sizeof expiry, 6, 6, .agents_before = 6};
    requite_expired expired = {.struct_size = sizeof expired};
    REFUSED(requite_engine_expire(engine, &expiry, &expired, &error), REQUITE_INVALID_ARGUMENT, "clock");
    OK(requite_engine_set_time(engine, 6, &error));
    OK(requite_engine_expire(engine, &expiry, &expired, &error));
    CHECK(expired.offers == 1 && expired.requests == 0 && expired.agents == 6);
    requite_engine_free(engine);
}

static void a_snapshot_and_later_events_give_the_same_state(void) {
    requite_engine *engine = new_engine(REQUITE_KEEP_EVENTS), *copy;
    uint8_t bytes[1024], copied[1024];
    size_t length, copied_length;
    uint64_t ticket = offer_to(engine, 7);
    REFUSED(requite_engine_snapshot(engine, NULL, 0, &length, &error), REQUITE_BUFFER_TOO_SMALL, "needed");
    CHECK(error.needed == totals_of(engine).snapshot_bytes);
    OK(requite_engine_snapshot(engine, bytes, error.needed, &length, &error));
    REFUSED(requite_engine_restore(bytes, length - 1, NULL, &copy, &error), REQUITE_TRUNCATED, "cut off");
    OK(requite_engine_restore(bytes, length, NULL, &copy, &error));

    OK(requite_engine_choose(engine, ticket, 102, NULL, &error));
    REFUSED(requite_engine_take_events(engine, bytes, 8, &length, &error), REQUITE_BUFFER_TOO_SMALL, "needed");
    size_t one_record = error.needed;
    for (uint64_t sequence = 1; sequence <= 2; sequence++) {
        requite_applied_event applied = {.struct_size = sizeof applied};
        OK(requite_engine_take_events(engine, bytes, one_record + 1, &length, &error));
        OK(requite_engine_apply_event(copy, bytes, length, &applied, &error));
        CHECK(applied.length == length && applied.sequence == sequence && applied.fresh == (sequence == 2));
    }
    OK(requite_engine_take_events(engine, bytes, sizeof bytes, &length, &error));
    CHECK(length == 0);
    REFUSED(requite_engine_take_events(copy, bytes, 8, &length, &error), REQUITE_INVALID_ARGUMENT, "keep");

    OK(requite_engine_snapshot(engine, bytes, sizeof bytes, &length, &error));
    OK(requite_engine_snapshot(copy, copied, sizeof copied, &copied_length, &error));
    CHECK(length == copied_length && memcmp(bytes, copied, length) == 0);
    requite_engine_free(engine);
    requite_engine_free(copy);
}

void test_lifecycle(void) {
    agents_come_and_go();
    a_snapshot_and_later_events_give_the_same_state();
}
