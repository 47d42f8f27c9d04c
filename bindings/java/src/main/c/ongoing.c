/* Answering one request at a time, in an ongoing market. */
#include "glue.h"
#include "requite_OngoingCalls.h"

void Java_requite_OngoingCalls_accept(STATIC_CALL, jlong engine, jint side, jlong agent, jlong maker,
                                      jbyteArray outcome_bytes) {
    requite_outcome outcome = {.struct_size = sizeof outcome};
    requite_error error;
    requite_status status = requite_engine_accept(pointer(engine), side, agent, maker, &outcome, &error);
    if (succeeded(env, status, &error)) WRITE(outcome);
}

typedef requite_status pair_change(requite_engine *, requite_side, uint64_t, uint64_t, bool *, requite_error *);

static jboolean change(JNIEnv *env, pair_change *call, jlong engine, jint side, jlong agent, jlong other) {
    bool changed = false;
    requite_error error;
    return succeeded(env, call(pointer(engine), side, agent, other, &changed, &error), &error) && changed;
}

jboolean Java_requite_OngoingCalls_reject(STATIC_CALL, jlong engine, jint side, jlong agent, jlong maker) {
    return change(env, requite_engine_reject, engine, side, agent, maker);
}

jboolean Java_requite_OngoingCalls_withdrawRequest(STATIC_CALL, jlong engine, jint side, jlong agent, jlong target) {
    return change(env, requite_engine_withdraw_request, engine, side, agent, target);
}

jboolean Java_requite_OngoingCalls_unmatch(STATIC_CALL, jlong engine, jint side, jlong agent, jlong other) {
    return change(env, requite_engine_unmatch, engine, side, agent, other);
}
