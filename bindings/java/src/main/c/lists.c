/* An engine's lists, written to the arrays that Java has made for them. */
#include "glue.h"
#include "requite_ListCalls.h"

jint Java_requite_ListCalls_requests(STATIC_CALL, jlong engine, jboolean own, jint side, jlong agent, jlongArray ids,
                                     jfloatArray weights, jlongArray made_at) {
    requite_backlog list = {.struct_size = sizeof list, .capacity = (*env)->GetArrayLength(env, ids)};
    copies lists = writing(env);
    list.ids = copy_of(&lists, 'J', ids);
    list.weights = copy_of(&lists, 'F', weights);
    list.made_at = copy_of(&lists, 'J', made_at);
    requite_error error;
    requite_status status = lists.failed ? 0
                            : own        ? requite_engine_requests(pointer(engine), side, agent, &list, &error)
                                         : requite_engine_backlog(pointer(engine), side, agent, &list, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, list.count) : 0;
}

jint Java_requite_ListCalls_matches(STATIC_CALL, jlong engine, jint side, jlong agent, jlongArray ids,
                                    jlongArray made_at) {
    requite_matches list = {.struct_size = sizeof list, .capacity = (*env)->GetArrayLength(env, ids)};
    copies lists = writing(env);
    list.ids = copy_of(&lists, 'J', ids);
    list.made_at = copy_of(&lists, 'J', made_at);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_engine_matches(pointer(engine), side, agent, &list, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, list.count) : 0;
}

jint Java_requite_ListCalls_agents(STATIC_CALL, jlong engine, jint side, jlong from, jlongArray ids) {
    size_t room = (*env)->GetArrayLength(env, ids), count = 0;
    copies lists = writing(env);
    uint64_t *out = copy_of(&lists, 'J', ids);
    requite_error error;
    requite_status status =
        lists.failed ? 0 : requite_engine_agents(pointer(engine), side, from, out, room, &count, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, count) : 0;
}

jint Java_requite_ListCalls_attention(STATIC_CALL, jlong engine, jint side, jfloatArray places) {
    size_t room = (*env)->GetArrayLength(env, places), count = 0;
    copies lists = writing(env);
    float *out = copy_of(&lists, 'F', places);
    requite_error error;
    requite_status status = lists.failed ? 0 : requite_engine_attention(pointer(engine), side, out, room, &count, &error);
    return give_back(&lists) ? (jint)count_or_need(env, status, &error, count) : 0;
}

jint Java_requite_ListCalls_takeReleased(STATIC_CALL, jlong engine, jlongArray agents, jintArray sides,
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
