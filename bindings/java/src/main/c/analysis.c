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

/* A new plan's address. With an exception pending Java would not see it, so the plan is freed. */
static jlong handed_over(JNIEnv *env, requite_plan *plan) {
    if (!(*env)->ExceptionCheck(env)) return address_of(plan);
    requite_plan_free(plan);
    return 0;
}

jlong Java_requite_AnalysisCalls_plan(STATIC_CALL, jlong market, jstring policy, jbyteArray options_bytes,
                                      jobject watch, jbyteArray value_bytes) {
    READ(requite_plan_options, options);
    requite_value value = {.struct_size = sizeof value};
    requite_plan *plan = NULL;
    long_call call;
    if (!begin(&call, env, watch, policy)) return 0;
    requite_status status =
        requite_market_plan(pointer(market), call.name, &options, &call.watcher, &plan, &value, &call.error);
    if (end(&call, status)) WRITE(value);
    return handed_over(env, plan);
}

void Java_requite_AnalysisCalls_value(STATIC_CALL, jlong plan, jlong market, jlong seed, jobject watch,
                                      jbyteArray value_bytes) {
    requite_value value = {.struct_size = sizeof value};
    long_call call;
    if (!begin(&call, env, watch, NULL)) return;
    requite_status status =
        requite_plan_value(pointer(plan), pointer(market), seed, &call.watcher, &value, &call.error);
    if (end(&call, status)) WRITE(value);
}

void Java_requite_AnalysisCalls_simulate(STATIC_CALL, jlong market, jstring policy, jlong plan,
                                         jbyteArray scenario_bytes, jlong runs, jdoubleArray customer_requests,
                                         jdoubleArray supplier_requests, jdoubleArray customer_list_lengths,
                                         jdoubleArray supplier_list_lengths, jobject watch, jbyteArray estimate_bytes) {
    READ(requite_scenario, scenario);
    requite_estimate estimate = {.struct_size = sizeof estimate,
                                 .capacity = (*env)->GetArrayLength(env, customer_requests)};
    long_call call;
    if (!begin(&call, env, watch, policy)) return;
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
    if (end(&call, status)) WRITE(estimate);
}

jdouble Java_requite_AnalysisCalls_exactMatches(STATIC_CALL, jlong market, jstring policy, jbyteArray scenario_bytes,
                                                jobject watch) {
    READ(requite_scenario, scenario);
    double matches = 0;
    long_call call;
    if (!begin(&call, env, watch, policy)) return 0;
    end(&call,
        requite_market_exact_matches(pointer(market), call.name, &scenario, &call.watcher, &matches, &call.error));
    return matches;
}

jint Java_requite_AnalysisCalls_betterSide(STATIC_CALL, jlong market, jbyteArray scenario_bytes, jobject watch,
                                           jbyteArray customers_bytes, jbyteArray suppliers_bytes) {
    READ(requite_scenario, scenario);
    requite_estimate customers = {.struct_size = sizeof customers}, suppliers = customers;
    requite_side first;
    long_call call;
    if (!begin(&call, env, watch, NULL)) return 0;
    requite_status status = requite_market_better_side(pointer(market), &scenario, &call.watcher, &first, &customers,
                                                       &suppliers, &call.error);
    if (!end(&call, status)) return 0;
    WRITE(customers);
    WRITE(suppliers);
    return (jint)first;
}

jlong Java_requite_AnalysisCalls_optimum(STATIC_CALL, jlong market, jstring class_name, jint first, jobject watch,
                                         jbyteArray optimum_bytes) {
    requite_optimum optimum = {.struct_size = sizeof optimum};
    requite_plan *plan = NULL;
    long_call call;
    if (!begin(&call, env, watch, class_name)) return 0;
    requite_status status =
        requite_market_optimum(pointer(market), call.name, first, &call.watcher, &optimum, &plan, &call.error);
    if (end(&call, status)) WRITE(optimum);
    return handed_over(env, plan);
}

void Java_requite_AnalysisCalls_bound(STATIC_CALL, jlong market, jstring kind, jint first, jbyteArray options_bytes,
                                      jobject watch, jbyteArray bound_bytes) {
    READ(requite_bound_options, options);
    requite_bound bound = {.struct_size = sizeof bound};
    long_call call;
    if (!begin(&call, env, watch, kind)) return;
    requite_status status =
        requite_market_bound(pointer(market), call.name, first, &options, &call.watcher, &bound, &call.error);
    if (end(&call, status)) WRITE(bound);
}
