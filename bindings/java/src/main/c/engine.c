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

void Java_requite_EngineCalls_counters(STATIC_CALL, jlong engine, jbyteArray counters_bytes) {
    requite_counters counters = {.struct_size = sizeof counters};
    requite_error error;
    requite_status status = requite_engine_counters(pointer(engine), &counters, &error);
    if (succeeded(env, status, &error)) WRITE(counters);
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

void Java_requite_EngineCalls_setDefaults(STATIC_CALL, jlong engine, jint side, jbyteArray settings_bytes) {
    READ(requite_settings, settings);
    requite_error error;
    succeeded(env, requite_engine_set_defaults(pointer(engine), side, &settings, &error), &error);
}

void Java_requite_EngineCalls_defaults(STATIC_CALL, jlong engine, jint side, jbyteArray settings_bytes) {
    requite_settings settings = {.struct_size = sizeof settings};
    requite_error error;
    requite_status status = requite_engine_defaults(pointer(engine), side, &settings, &error);
    if (succeeded(env, status, &error)) WRITE(settings);
}

void Java_requite_EngineCalls_setAttention(STATIC_CALL, jlong engine, jint side, jfloatArray places) {
    size_t count = (*env)->GetArrayLength(env, places);
    copies lists = reading(env);
    const float *given = copy_of(&lists, 'F', places);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_engine_set_attention(pointer(engine), side, given, count, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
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
