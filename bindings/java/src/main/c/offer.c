/* Offers, choices and the oracle. On the hot paths every struct and list is in native memory already. */
#include "glue.h"
#include "requite_OfferCalls.h"

jint Java_requite_OfferCalls_serve(STATIC_CALL, jlong engine, jboolean preview, jlong arrival, jlong room) {
    requite_offer *offer = pointer(room);
    requite_error error;
    requite_status status = preview ? requite_engine_preview(pointer(engine), pointer(arrival), offer, &error)
                                    : requite_engine_offer(pointer(engine), pointer(arrival), offer, &error);
    return (jint)count_or_need(env, status, &error, offer->count);
}

jint Java_requite_OfferCalls_withList(STATIC_CALL, jlong engine, jlong arrival, jlong shown, jint count, jlong room,
                                      jlong best) {
    requite_offer *offer = pointer(room);
    requite_error error;
    requite_status status =
        best ? requite_engine_shadow(pointer(engine), pointer(arrival), pointer(shown), count, offer, pointer(best), &error)
             : requite_engine_evaluate(pointer(engine), pointer(arrival), pointer(shown), count, offer, &error);
    return (jint)count_or_need(env, status, &error, offer->count);
}

void Java_requite_OfferCalls_explain(STATIC_CALL, jlong engine, jlong arrival, jlong candidate, jbyteArray why_bytes) {
    requite_explanation why = {.struct_size = sizeof why};
    requite_error error;
    requite_status status = requite_engine_explain(pointer(engine), pointer(arrival), candidate, &why, &error);
    if (succeeded(env, status, &error)) WRITE(why);
}

void Java_requite_OfferCalls_recordOffer(STATIC_CALL, jlong engine, jint side, jlong agent, jbyteArray offer_bytes) {
    READ(requite_offer, offer);
    requite_error error;
    succeeded(env, requite_engine_record_offer(pointer(engine), side, agent, &offer, &error), &error);
}

void Java_requite_OfferCalls_choose(STATIC_CALL, jlong engine, jlong ticket, jlong chosen, jbyteArray outcome_bytes) {
    requite_outcome outcome = {.struct_size = sizeof outcome};
    requite_error error;
    requite_status status = requite_engine_choose(pointer(engine), ticket, chosen, &outcome, &error);
    if (succeeded(env, status, &error)) WRITE(outcome);
}

void Java_requite_OfferCalls_decline(STATIC_CALL, jlong engine, jlong ticket) {
    requite_error error;
    succeeded(env, requite_engine_decline(pointer(engine), ticket, &error), &error);
}

void Java_requite_OfferCalls_request(STATIC_CALL, jlong engine, jint side, jlong agent, jlong chosen,
                                     jfloat back, jint scale, jbyteArray outcome_bytes) {
    requite_outcome outcome = {.struct_size = sizeof outcome};
    requite_error error;
    requite_status status =
        requite_engine_request_scaled(pointer(engine), side, agent, chosen, back, scale, &outcome, &error);
    if (succeeded(env, status, &error)) WRITE(outcome);
}

jlong Java_requite_OfferCalls_createOracle(STATIC_CALL, jint cpu_path) {
    requite_oracle *oracle = NULL;
    requite_error error;
    succeeded(env, requite_oracle_new(cpu_path, &oracle, &error), &error);
    return address_of(oracle);
}

void Java_requite_OfferCalls_freeOracle(STATIC_CALL, jlong oracle) { requite_oracle_free(pointer(oracle)); }

jint Java_requite_OfferCalls_solve(STATIC_CALL, jlong oracle, jlong problem, jlong room) {
    requite_assortment *best = pointer(room);
    requite_error error;
    requite_status status = requite_oracle_solve(pointer(oracle), pointer(problem), best, &error);
    return (jint)count_or_need(env, status, &error, best->count);
}
