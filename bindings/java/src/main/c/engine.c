/* An engine's life, its controls and what it knows. */
#include "glue.h"
#include "requite_EngineCalls.h"

static requite_options options_of(jboolean keep_events, jboolean keep_released, jint cpu_path, jint series) {
    return (requite_options){
        .struct_size = sizeof(requite_options),
        .flags = flag(keep_events, REQUITE_KEEP_EVENTS) | flag(keep_released, REQUITE_KEEP_RELEASED),
        .cpu_path = cpu_path,
        .ticket_series = series};
}

jlong Java_requite_EngineCalls_create(STATIC_CALL, jint first, jboolean two_way, jboolean ignore_open_offers,
                                      jint customer_limit, jint supplier_limit, jfloat customer_outside,
                                      jfloat supplier_outside, jboolean keep_events, jboolean keep_released,
                                      jint cpu_path, jint series) {
    requite_config config = {
        .struct_size = sizeof config,
        .first = first,
        .flags = flag(two_way, REQUITE_TWO_WAY) | flag(ignore_open_offers, REQUITE_IGNORE_OPEN_OFFERS) |
                 flag(customer_outside == 0, REQUITE_CUSTOMER_OUTSIDE_ZERO) |
                 flag(supplier_outside == 0, REQUITE_SUPPLIER_OUTSIDE_ZERO),
        .customer_limit = customer_limit,
        .supplier_limit = supplier_limit,
        .customer_outside = customer_outside,
        .supplier_outside = supplier_outside};
    requite_options options = options_of(keep_events, keep_released, cpu_path, series);
    requite_engine *engine = NULL;
    requite_error error;
    succeeded(env, requite_engine_new_with(&config, &options, &engine, &error), &error);
    return address_of(engine);
}

jlong Java_requite_EngineCalls_restore(STATIC_CALL, jlong bytes, jlong length, jboolean keep_events,
                                       jboolean keep_released, jint cpu_path, jint series) {
    requite_options options = options_of(keep_events, keep_released, cpu_path, series);
    requite_engine *engine = NULL;
    requite_error error;
    succeeded(env, requite_engine_restore(pointer(bytes), length, &options, &engine, &error), &error);
    return address_of(engine);
}

void Java_requite_EngineCalls_free(STATIC_CALL, jlong engine) { requite_engine_free(pointer(engine)); }

jlongArray Java_requite_EngineCalls_config(STATIC_CALL, jlong engine) {
    requite_config config = {.struct_size = sizeof config};
    requite_error error;
    if (!succeeded(env, requite_engine_config(pointer(engine), &config, &error), &error)) return NULL;
    return LONGS(config.first, config.flags & REQUITE_TWO_WAY, config.flags & REQUITE_IGNORE_OPEN_OFFERS,
                 config.customer_limit, config.supplier_limit, bits(config.customer_outside),
                 bits(config.supplier_outside));
}

void Java_requite_EngineCalls_calibrate(STATIC_CALL, jlong engine, jint side, jfloat slope, jfloat intercept) {
    requite_error error;
    succeeded(env, requite_engine_calibrate(pointer(engine), side, slope, intercept, &error), &error);
}

void Java_requite_EngineCalls_reserve(STATIC_CALL, jlong engine, jlong customers, jlong suppliers,
                                      jlong open_offers, jlong offer_length, jlong requests, jlong candidates,
                                      jlong threads, jlong event_bytes) {
    requite_capacity capacity = {.struct_size = sizeof capacity,
                                 .customers = customers,
                                 .suppliers = suppliers,
                                 .open_offers = open_offers,
                                 .offer_length = offer_length,
                                 .requests = requests,
                                 .candidates = candidates,
                                 .threads = threads,
                                 .event_bytes = event_bytes};
    requite_error error;
    succeeded(env, requite_engine_reserve(pointer(engine), &capacity, &error), &error);
}

jlongArray Java_requite_EngineCalls_agent(STATIC_CALL, jlong engine, jint side, jlong agent) {
    requite_agent_info info = {.struct_size = sizeof info};
    requite_error error;
    if (!succeeded(env, requite_engine_agent(pointer(engine), side, agent, &info, &error), &error)) return NULL;
    return LONGS(info.state, info.flags & REQUITE_IS_KNOWN, info.limit, bits(info.outside), bits(info.forecast),
                 info.shown_in, bits(info.load), info.backlog_length, info.ticket != 0, info.ticket,
                 info.flags & REQUITE_HAS_REQUESTED, info.partner, info.flags & REQUITE_HAS_MATCHED, info.partner,
                 info.active_at);
}

jint Java_requite_EngineCalls_backlog(STATIC_CALL, jlong engine, jint side, jlong agent, jlongArray ids,
                                      jfloatArray weights, jlongArray made_at) {
    requite_backlog backlog = {.struct_size = sizeof backlog, .capacity = (*env)->GetArrayLength(env, ids)};
    copies lists = writing(env);
    backlog.ids = copy_of(&lists, 'J', ids);
    backlog.weights = copy_of(&lists, 'F', weights);
    backlog.made_at = copy_of(&lists, 'J', made_at);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_engine_backlog(pointer(engine), side, agent, &backlog, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, backlog.count) : 0;
}

jlongArray Java_requite_EngineCalls_totals(STATIC_CALL, jlong engine) {
    requite_totals totals = {.struct_size = sizeof totals};
    requite_error error;
    if (!succeeded(env, requite_engine_totals(pointer(engine), &totals, &error), &error)) return NULL;
    return LONGS(totals.customers, totals.suppliers, totals.open_offers, totals.requests, totals.matches,
                 bits(totals.expected_matches), totals.sequence, totals.time, totals.memory_bytes,
                 totals.snapshot_bytes, totals.event_bytes);
}

void Java_requite_EngineCalls_configure(STATIC_CALL, jlong engine, jint side, jlong agent, jlongArray packed) {
    requite_settings settings = settings_of(env, packed);
    requite_error error;
    succeeded(env, requite_engine_configure(pointer(engine), side, agent, &settings, &error), &error);
}

typedef requite_status agent_change(requite_engine *, requite_side, uint64_t, bool *, requite_error *);

static jboolean change(JNIEnv *env, agent_change *call, jlong engine, jint side, jlong agent) {
    bool changed = false;
    requite_error error;
    return succeeded(env, call(pointer(engine), side, agent, &changed, &error), &error) && changed;
}

jboolean Java_requite_EngineCalls_withdraw(STATIC_CALL, jlong engine, jint side, jlong agent) {
    return change(env, requite_engine_withdraw, engine, side, agent);
}

jboolean Java_requite_EngineCalls_remove(STATIC_CALL, jlong engine, jint side, jlong agent) {
    return change(env, requite_engine_remove, engine, side, agent);
}

jboolean Java_requite_EngineCalls_reopen(STATIC_CALL, jlong engine, jint side, jlong agent) {
    return change(env, requite_engine_reopen, engine, side, agent);
}

void Java_requite_EngineCalls_setTime(STATIC_CALL, jlong engine, jlong time) {
    requite_error error;
    succeeded(env, requite_engine_set_time(pointer(engine), time, &error), &error);
}

jlongArray Java_requite_EngineCalls_expire(STATIC_CALL, jlong engine, jlong offers_before, jlong requests_before,
                                           jlong agents_before) {
    requite_expiry expiry = {.struct_size = sizeof expiry,
                             .offers_before = offers_before,
                             .requests_before = requests_before,
                             .agents_before = agents_before};
    requite_expired expired = {.struct_size = sizeof expired};
    requite_error error;
    if (!succeeded(env, requite_engine_expire(pointer(engine), &expiry, &expired, &error), &error)) return NULL;
    return LONGS(expired.offers, expired.requests, expired.agents);
}

jint Java_requite_EngineCalls_takeReleased(STATIC_CALL, jlong engine, jlongArray agents, jintArray sides,
                                           jlongArray chosen, jintArray reasons) {
    requite_released released = {.struct_size = sizeof released, .capacity = (*env)->GetArrayLength(env, agents)};
    copies lists = writing(env);
    released.agents = copy_of(&lists, 'J', agents);
    released.sides = copy_of(&lists, 'I', sides);
    released.chosen = copy_of(&lists, 'J', chosen);
    released.reasons = copy_of(&lists, 'I', reasons);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_engine_take_released(pointer(engine), &released, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
    return (jint)released.count;
}

jlong Java_requite_EngineCalls_snapshot(STATIC_CALL, jlong engine, jlong bytes, jlong capacity) {
    size_t length = 0;
    requite_error error;
    requite_status status = requite_engine_snapshot(pointer(engine), pointer(bytes), capacity, &length, &error);
    return count_or_need(env, status, &error, length);
}

jlong Java_requite_EngineCalls_takeEvents(STATIC_CALL, jlong engine, jlong bytes, jlong capacity) {
    size_t length = 0;
    requite_error error;
    requite_status status = requite_engine_take_events(pointer(engine), pointer(bytes), capacity, &length, &error);
    return count_or_need(env, status, &error, length);
}

jlongArray Java_requite_EngineCalls_applyEvent(STATIC_CALL, jlong engine, jlong bytes, jint length,
                                               jboolean more_follow) {
    requite_applied_event applied = {.struct_size = sizeof applied};
    requite_error error;
    requite_status status = requite_engine_apply_event(pointer(engine), pointer(bytes), length, &applied, &error);
    if (status == REQUITE_TRUNCATED && more_follow) return NULL;
    return succeeded(env, status, &error) ? LONGS(applied.length, applied.sequence, applied.fresh) : NULL;
}
