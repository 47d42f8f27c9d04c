/* Making and reading markets and plans. */
#include "glue.h"
#include "requite_MarketCalls.h"

jlong Java_requite_MarketCalls_create(STATIC_CALL, jint customer_count, jint supplier_count, jlongArray customers,
                                      jlongArray suppliers, jfloatArray customer_weights,
                                      jfloatArray supplier_weights) {
    requite_pairs pairs = {.struct_size = sizeof pairs,
                           .count = (*env)->GetArrayLength(env, customers),
                           .customer_count = customer_count,
                           .supplier_count = supplier_count};
    copies lists = reading(env);
    pairs.customers = copy_of(&lists, 'J', customers);
    pairs.suppliers = copy_of(&lists, 'J', suppliers);
    pairs.customer_weights = copy_of(&lists, 'F', customer_weights);
    pairs.supplier_weights = copy_of(&lists, 'F', supplier_weights);
    requite_market *market = NULL;
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_market_new(&pairs, &market, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
    return address_of(market);
}

jlong Java_requite_MarketCalls_generate(STATIC_CALL, jbyteArray generator_bytes) {
    READ(requite_generator, generator);
    requite_market *market = NULL;
    requite_error error;
    succeeded(env, requite_market_generate(&generator, &market, &error), &error);
    return address_of(market);
}

void Java_requite_MarketCalls_free(STATIC_CALL, jlong market) { requite_market_free(pointer(market)); }

void Java_requite_MarketCalls_configureSide(STATIC_CALL, jlong market, jint side, jbyteArray settings_bytes) {
    READ(requite_settings, settings);
    requite_error error;
    succeeded(env, requite_market_configure_side(pointer(market), side, &settings, &error), &error);
}

void Java_requite_MarketCalls_configure(STATIC_CALL, jlong market, jint side, jlong agent, jbyteArray settings_bytes) {
    READ(requite_settings, settings);
    requite_error error;
    succeeded(env, requite_market_configure(pointer(market), side, agent, &settings, &error), &error);
}

void Java_requite_MarketCalls_setPicks(STATIC_CALL, jlong market, jint side, jint picks, jfloatArray attention) {
    size_t count = (*env)->GetArrayLength(env, attention);
    copies lists = reading(env);
    const float *places = copy_of(&lists, 'F', attention);
    requite_error error;
    requite_status status =
        lists.failed ? 0 : requite_market_set_picks(pointer(market), side, picks, places, count, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
}

void Java_requite_MarketCalls_setValues(STATIC_CALL, jlong market, jlongArray customers, jlongArray suppliers,
                                        jfloatArray values) {
    size_t count = (*env)->GetArrayLength(env, values);
    copies lists = reading(env);
    const uint64_t *firsts = copy_of(&lists, 'J', customers), *seconds = copy_of(&lists, 'J', suppliers);
    const float *worths = copy_of(&lists, 'F', values);
    requite_error error;
    requite_status status =
        lists.failed ? 0 : requite_market_set_values(pointer(market), firsts, seconds, worths, count, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
}

void Java_requite_MarketCalls_describe(STATIC_CALL, jlong market, jbyteArray info_bytes) {
    requite_market_info info = {.struct_size = sizeof info};
    requite_error error;
    requite_status status = requite_market_describe(pointer(market), &info, &error);
    if (succeeded(env, status, &error)) WRITE(info);
}

jint Java_requite_MarketCalls_rowLength(STATIC_CALL, jlong market, jint side, jlong agent) {
    requite_row row = {.struct_size = sizeof row};
    requite_error error;
    succeeded(env, requite_market_row(pointer(market), side, agent, &row, &error), &error);
    return (jint)row.count;
}

void Java_requite_MarketCalls_row(STATIC_CALL, jlong market, jint side, jlong agent, jlongArray candidates,
                                  jfloatArray weights, jfloatArray weights_back, jbyteArray row_bytes) {
    requite_row row = {.struct_size = sizeof row, .capacity = (*env)->GetArrayLength(env, candidates)};
    copies lists = writing(env);
    row.candidates = copy_of(&lists, 'J', candidates);
    row.weights = copy_of(&lists, 'F', weights);
    row.weights_back = copy_of(&lists, 'F', weights_back);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_market_row(pointer(market), side, agent, &row, &error);
    if (give_back(&lists) && succeeded(env, status, &error)) WRITE(row);
}

jlong Java_requite_MarketCalls_createPlan(STATIC_CALL, jlong market, jint first, jlongArray customers,
                                          jlongArray suppliers) {
    size_t count = (*env)->GetArrayLength(env, customers);
    copies lists = reading(env);
    const uint64_t *customer_ids = copy_of(&lists, 'J', customers);
    const uint64_t *supplier_ids = copy_of(&lists, 'J', suppliers);
    requite_plan *plan = NULL;
    requite_error error;
    requite_status status =
        lists.failed ? 0 : requite_plan_new(pointer(market), first, customer_ids, supplier_ids, count, &plan, &error);
    if (give_back(&lists)) succeeded(env, status, &error);
    return address_of(plan);
}

void Java_requite_MarketCalls_freePlan(STATIC_CALL, jlong plan) { requite_plan_free(pointer(plan)); }

jint Java_requite_MarketCalls_assortment(STATIC_CALL, jlong plan, jint side, jlong agent, jlongArray shown) {
    size_t capacity = (*env)->GetArrayLength(env, shown), count = 0;
    copies lists = writing(env);
    uint64_t *ids = copy_of(&lists, 'J', shown);
    requite_error error;
    requite_status status =
        lists.failed ? 0 : requite_plan_assortment(pointer(plan), side, agent, ids, capacity, &count, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, count) : 0;
}
