/* Offers, choices and the oracle. On the hot paths every list is in native memory already. */
#include "glue.h"
#include "requite_OfferCalls.h"

jint Java_requite_OfferCalls_serve(STATIC_CALL, jlong engine, jboolean preview, jint side, jlong agent, jint scale,
                                   jint min_length, jfloat relevance, jint count, jlong candidates, jlong weights,
                                   jlong weights_back, jint capacity, jlong shown, jlong probabilities,
                                   jlong rewards, jlong shown_weights_back, jlong summary) {
    requite_arrival arrival = {.struct_size = sizeof arrival,
                               .side = side,
                               .scale = scale,
                               .agent = agent,
                               .count = count,
                               .candidates = pointer(candidates),
                               .weights = pointer(weights),
                               .weights_back = pointer(weights_back),
                               .min_length = min_length,
                               .relevance = relevance};
    requite_offer offer = {.struct_size = sizeof offer,
                           .capacity = capacity,
                           .shown = pointer(shown),
                           .probabilities = pointer(probabilities),
                           .rewards = pointer(rewards),
                           .weights_back = pointer(shown_weights_back)};
    requite_error error;
    requite_status status = preview ? requite_engine_preview(pointer(engine), &arrival, &offer, &error)
                                    : requite_engine_offer(pointer(engine), &arrival, &offer, &error);
    jlong *out = pointer(summary);
    out[requite_OfferCalls_VALUE] = bits(offer.expected_matches);
    out[requite_OfferCalls_TICKET] = offer.ticket;
    out[requite_OfferCalls_EMPTY_REASON] = offer.empty_reason;
    return (jint)count_or_need(env, status, &error, offer.count);
}

void Java_requite_OfferCalls_recordOffer(STATIC_CALL, jlong engine, jint side, jlong agent, jlong ticket,
                                         jint count, jlong shown, jlong weights_back, jlong probabilities) {
    requite_offer offer = {.struct_size = sizeof offer,
                           .capacity = count,
                           .shown = pointer(shown),
                           .probabilities = pointer(probabilities),
                           .weights_back = pointer(weights_back),
                           .count = count,
                           .ticket = ticket};
    requite_error error;
    succeeded(env, requite_engine_record_offer(pointer(engine), side, agent, &offer, &error), &error);
}

static jlongArray outcome_fields(JNIEnv *env, const requite_outcome *outcome) {
    return LONGS(outcome->kind, outcome->side, outcome->agent, outcome->chosen);
}

jlongArray Java_requite_OfferCalls_choose(STATIC_CALL, jlong engine, jlong ticket, jlong chosen) {
    requite_outcome outcome = {.struct_size = sizeof outcome};
    requite_error error;
    requite_status status = requite_engine_choose(pointer(engine), ticket, chosen, &outcome, &error);
    return succeeded(env, status, &error) ? outcome_fields(env, &outcome) : NULL;
}

void Java_requite_OfferCalls_decline(STATIC_CALL, jlong engine, jlong ticket) {
    requite_error error;
    succeeded(env, requite_engine_decline(pointer(engine), ticket, &error), &error);
}

jlongArray Java_requite_OfferCalls_request(STATIC_CALL, jlong engine, jint side, jlong agent, jlong chosen,
                                           jfloat weight_back) {
    requite_outcome outcome = {.struct_size = sizeof outcome};
    requite_error error;
    requite_status status =
        requite_engine_request(pointer(engine), side, agent, chosen, weight_back, &outcome, &error);
    return succeeded(env, status, &error) ? outcome_fields(env, &outcome) : NULL;
}

jlong Java_requite_OfferCalls_createOracle(STATIC_CALL, jint cpu_path) {
    requite_oracle *oracle = NULL;
    requite_error error;
    succeeded(env, requite_oracle_new(cpu_path, &oracle, &error), &error);
    return address_of(oracle);
}

void Java_requite_OfferCalls_freeOracle(STATIC_CALL, jlong oracle) { requite_oracle_free(pointer(oracle)); }

jint Java_requite_OfferCalls_solve(STATIC_CALL, jlong oracle, jint count, jlong weights, jlong rewards,
                                   jfloat outside, jint limit, jint min_length, jint capacity, jlong positions,
                                   jlong summary) {
    requite_problem problem = {.struct_size = sizeof problem,
                               .count = count,
                               .weights = pointer(weights),
                               .rewards = pointer(rewards),
                               .outside = outside,
                               .flags = flag(outside == 0, REQUITE_OUTSIDE_ZERO),
                               .limit = limit,
                               .min_length = min_length};
    requite_assortment best = {.struct_size = sizeof best, .capacity = capacity, .positions = pointer(positions)};
    requite_error error;
    requite_status status = requite_oracle_solve(pointer(oracle), &problem, &best, &error);
    jlong *out = pointer(summary);
    out[requite_OfferCalls_VALUE] = bits(best.value);
    return (jint)count_or_need(env, status, &error, best.count);
}
