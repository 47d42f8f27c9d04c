/* An engine's life, its controls and what it knows. */
#include "glue.h"
#include "requite_EngineCalls.h"

jlong Java_requite_EngineCalls_create(STATIC_CALL, jbyteArray config_bytes, jbyteArray options_bytes) {
    READ(requite_config, config);
    READ(requite_options, options);
    requite_engine *engine = NULL;
    requite_error error;
    succeeded(env, requite_engine_new_with(&config, &options, &engine, &error), &error);
    return address_of(engine);
}

jlong Java_requite_EngineCalls_restore(STATIC_CALL, jlong bytes, jlong length, jbyteArray options_bytes) {
    READ(requite_options, options);
    requite_engine *engine = NULL;
    requite_error error;
    succeeded(env, requite_engine_restore(pointer(bytes), length, &options, &engine, &error), &error);
    return address_of(engine);
}

void Java_requite_EngineCalls_free(STATIC_CALL, jlong engine) { requite_engine_free(pointer(engine)); }

void Java_requite_EngineCalls_config(STATIC_CALL, jlong engine, jbyteArray config_bytes) {
    requite_config config = {.struct_size = sizeof config};
    requite_error error;
    requite_status status = requite_engine_config(pointer(engine), &config, &error);
    if (succeeded(env, status, &error)) WRITE(config);
}

void Java_requite_EngineCalls_calibrate(STATIC_CALL, jlong engine, jint side, jfloat slope, jfloat intercept) {
    requite_error error;
    succeeded(env, requite_engine_calibrate(pointer(engine), side, slope, intercept, &error), &error);
}

void Java_requite_EngineCalls_reserve(STATIC_CALL, jlong engine, jbyteArray capacity_bytes) {
    READ(requite_capacity, capacity);
    requite_error error;
    succeeded(env, requite_engine_reserve(pointer(engine), &capacity, &error), &error);
}

void Java_requite_EngineCalls_agent(STATIC_CALL, jlong engine, jint side, jlong agent, jbyteArray info_bytes) {
    requite_agent_info info = {.struct_size = sizeof info};
    requite_error error;
    requite_status status = requite_engine_agent(pointer(engine), side, agent, &info, &error);
    if (succeeded(env, status, &error)) WRITE(info);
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

void Java_requite_EngineCalls_totals(STATIC_CALL, jlong engine, jbyteArray totals_bytes) {
    requite_totals totals = {.struct_size = sizeof totals};
    requite_error error;
    requite_status status = requite_engine_totals(pointer(engine), &totals, &error);
    if (succeeded(env, status, &error)) WRITE(totals);
}

void Java_requite_EngineCalls_configure(STATIC_CALL, jlong engine, jint side, jlong agent, jbyteArray settings_bytes) {
    READ(requite_settings, settings);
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

void Java_requite_EngineCalls_expire(STATIC_CALL, jlong engine, jbyteArray expiry_bytes, jbyteArray expired_bytes) {
    READ(requite_expiry, expiry);
    requite_expired expired = {.struct_size = sizeof expired};
    requite_error error;
    requite_status status = requite_engine_expire(pointer(engine), &expiry, &expired, &error);
    if (succeeded(env, status, &error)) WRITE(expired);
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

jboolean Java_requite_EngineCalls_applyEvent(STATIC_CALL, jlong engine, jlong bytes, jint length,
                                             jboolean more_follow, jbyteArray applied_bytes) {
    requite_applied_event applied = {.struct_size = sizeof applied};
    requite_error error;
    requite_status status = requite_engine_apply_event(pointer(engine), pointer(bytes), length, &applied, &error);
    if ((status == REQUITE_TRUNCATED && more_follow) || !succeeded(env, status, &error)) return false;
    WRITE(applied);
    return true;
}
