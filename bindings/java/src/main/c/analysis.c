/* The long calls on markets and plans, each of which a Java Watch can stop. */
#include "glue.h"
#include "requite_AnalysisCalls.h"

/* What one long call holds, from `begin` to `end`. */
typedef struct {
    JNIEnv *env;
    jobject watch;
    jmethodID goes_on;
    jstring java_name;
    /* Of a policy, class or bound. A NUL in it arrives as other bytes, and so cannot cut it short. */
    const char *name;
    requite_watcher watcher;
    requite_error error;
} long_call;

static bool ask(void *context, const requite_progress *progress) {
    (void)progress;
    long_call *call = context;
    jboolean goes_on = (*call->env)->CallBooleanMethod(call->env, call->watch, call->goes_on);
    return !(*call->env)->ExceptionCheck(call->env) && goes_on;
}

/* `name` may be NULL. False leaves an exception pending, and nothing to end. */
static bool begin(long_call *call, JNIEnv *env, jobject watch, jstring name) {
    *call = (long_call){.env = env, .watch = watch, .java_name = name};
    call->watcher = (requite_watcher){.struct_size = sizeof call->watcher, .watch = ask, .context = call};
    call->goes_on = (*env)->GetMethodID(env, (*env)->GetObjectClass(env, watch), "goesOn", "()Z");
    return call->goes_on && (!name || (call->name = (*env)->GetStringUTFChars(env, name, NULL)));
}

static bool end(long_call *call, requite_status status) {
    JNIEnv *env = call->env;
    if (call->name) (*env)->ReleaseStringUTFChars(env, call->java_name, call->name);
    return !(*env)->ExceptionCheck(env) && succeeded(env, status, &call->error);
}

/* The scenario that Scenario.pack has packed. */
static requite_scenario scenario_of(JNIEnv *env, jlongArray packed) {
    jlong in[10];
    (*env)->GetLongArrayRegion(env, packed, 0, 10, in);
    return (requite_scenario){.struct_size = sizeof(requite_scenario),
                              .first = in[0],
                              .order = in[1],
                              .seed = in[2],
                              .in_flight = real_of(in[3]),
                              .flags = flag(in[4], REQUITE_IGNORE_OPEN_OFFERS),
                              .sampling_runs = in[5],
                              .epsilon = real_of(in[6]),
                              .delta = real_of(in[7]),
                              .min_length = in[8],
                              .relevance = real_of(in[9])};
}

/* Fields that hold a new plan, which is freed if they do not reach Java. */
static jlongArray with_plan(jlongArray fields, requite_plan *plan) {
    if (!fields) requite_plan_free(plan);
    return fields;
}

static jlongArray value_fields(JNIEnv *env, const requite_value *value, const requite_plan *plan) {
    return LONGS(bits(value->matches), bits(value->std_error), value->is_exact, value->first, bits(value->guarantee),
                 address_of(value->guarantee_class), address_of(plan));
}

jlongArray Java_requite_AnalysisCalls_plan(STATIC_CALL, jlong market, jstring policy, jint first, jint order,
                                           jlong seed, jint draws, jobject watch) {
    requite_plan_options options = {
        .struct_size = sizeof options, .first = first, .order = order, .seed = seed, .draws = draws};
    requite_value value = {.struct_size = sizeof value};
    requite_plan *plan = NULL;
    long_call call;
    if (!begin(&call, env, watch, policy)) return NULL;
    requite_status status =
        requite_market_plan(pointer(market), call.name, &options, &call.watcher, &plan, &value, &call.error);
    return with_plan(end(&call, status) ? value_fields(env, &value, plan) : NULL, plan);
}

jlongArray Java_requite_AnalysisCalls_value(STATIC_CALL, jlong plan, jlong market, jlong seed, jobject watch) {
    requite_value value = {.struct_size = sizeof value};
    long_call call;
    if (!begin(&call, env, watch, NULL)) return NULL;
    requite_status status =
        requite_plan_value(pointer(plan), pointer(market), seed, &call.watcher, &value, &call.error);
    return end(&call, status) ? value_fields(env, &value, NULL) : NULL;
}

jlongArray Java_requite_AnalysisCalls_simulate(STATIC_CALL, jlong market, jstring policy, jlong plan,
                                               jlongArray packed, jlong runs, jdoubleArray customer_requests,
                                               jdoubleArray supplier_requests, jdoubleArray customer_list_lengths,
                                               jdoubleArray supplier_list_lengths, jobject watch) {
    requite_scenario scenario = scenario_of(env, packed);
    requite_estimate estimate = {.struct_size = sizeof estimate,
                                 .capacity = (*env)->GetArrayLength(env, customer_requests)};
    long_call call;
    if (!begin(&call, env, watch, policy)) return NULL;
    copies lists = writing(env);
    estimate.customer_requests = copy_of(&lists, 'D', customer_requests);
    estimate.supplier_requests = copy_of(&lists, 'D', supplier_requests);
    estimate.customer_list_lengths = copy_of(&lists, 'D', customer_list_lengths);
    estimate.supplier_list_lengths = copy_of(&lists, 'D', supplier_list_lengths);
    requite_status status =
        lists.failed ? 0
        : policy ? requite_market_simulate(pointer(market), call.name, &scenario, runs, &call.watcher, &estimate,
                                           &call.error)
                 : requite_plan_simulate(pointer(plan), pointer(market), &scenario, runs, &call.watcher, &estimate,
                                         &call.error);
    give_back(&lists);
    if (!end(&call, status)) return NULL;
    return LONGS(bits(estimate.matches), bits(estimate.std_error), estimate.runs, estimate.first);
}

jdouble Java_requite_AnalysisCalls_exactMatches(STATIC_CALL, jlong market, jstring policy, jlongArray packed,
                                                jobject watch) {
    requite_scenario scenario = scenario_of(env, packed);
    double matches = 0;
    long_call call;
    if (!begin(&call, env, watch, policy)) return 0;
    end(&call,
        requite_market_exact_matches(pointer(market), call.name, &scenario, &call.watcher, &matches, &call.error));
    return matches;
}

jlongArray Java_requite_AnalysisCalls_betterSide(STATIC_CALL, jlong market, jlongArray packed, jobject watch) {
    requite_scenario scenario = scenario_of(env, packed);
    requite_estimate customers = {.struct_size = sizeof customers}, suppliers = customers;
    requite_side first;
    long_call call;
    if (!begin(&call, env, watch, NULL)) return NULL;
    requite_status status = requite_market_better_side(pointer(market), &scenario, &call.watcher, &first, &customers,
                                                       &suppliers, &call.error);
    if (!end(&call, status)) return NULL;
    return LONGS(first, bits(customers.matches), bits(customers.std_error), bits(suppliers.matches),
                 bits(suppliers.std_error), customers.runs);
}

jlongArray Java_requite_AnalysisCalls_optimum(STATIC_CALL, jlong market, jstring class_name, jint first,
                                              jobject watch) {
    requite_optimum optimum = {.struct_size = sizeof optimum};
    requite_plan *plan = NULL;
    long_call call;
    if (!begin(&call, env, watch, class_name)) return NULL;
    requite_status status =
        requite_market_optimum(pointer(market), call.name, first, &call.watcher, &optimum, &plan, &call.error);
    return with_plan(end(&call, status) ? LONGS(bits(optimum.matches), optimum.first, address_of(plan)) : NULL, plan);
}

jlongArray Java_requite_AnalysisCalls_bound(STATIC_CALL, jlong market, jstring kind, jint first, jdouble tolerance,
                                            jlong max_rounds, jlong search_steps, jobject watch) {
    requite_bound_options options = {
        .struct_size = sizeof options, .tolerance = tolerance, .max_rounds = max_rounds, .search_steps = search_steps};
    requite_bound bound = {.struct_size = sizeof bound};
    long_call call;
    if (!begin(&call, env, watch, kind)) return NULL;
    requite_status status =
        requite_market_bound(pointer(market), call.name, first, &options, &call.watcher, &bound, &call.error);
    if (!end(&call, status)) return NULL;
    return LONGS(bits(bound.matches), bits(bound.gap), bound.status, bound.first, address_of(bound.class_name));
}
