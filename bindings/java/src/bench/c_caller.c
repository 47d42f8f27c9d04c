/* The benchmark's C caller. It has its own copy of the library, and times nothing but the C call. */
#define _POSIX_C_SOURCE 199309L
#include <jni.h>
#include <requite.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define LIMIT 10

static requite_engine *engine;
static requite_error error;

static void check(requite_status status) {
    if (status != REQUITE_OK) {
        fprintf(stderr, "requite: %s\n", error.message);
        exit(1);
    }
}

static jlong now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000L + time.tv_nsec;
}

void Java_OfferBenchmark_restoreInC(JNIEnv *env, jclass owner, jbyteArray snapshot) {
    (void)owner;
    jbyte *bytes = (*env)->GetByteArrayElements(env, snapshot, NULL);
    requite_engine_free(engine);
    check(requite_engine_restore((uint8_t *)bytes, (*env)->GetArrayLength(env, snapshot), NULL, &engine, &error));
    (*env)->ReleaseByteArrayElements(env, snapshot, bytes, JNI_ABORT);
}

/* Gives the nanoseconds taken, and puts the ticket and the first id shown in `result`. */
jlong Java_OfferBenchmark_offerInC(JNIEnv *env, jclass owner, jlong customer, jint count, jobject ids, jobject weights,
                                   jobject weights_back, jlongArray result) {
    (void)owner;
    uint64_t shown[LIMIT];
    requite_arrival arrival = {.struct_size = sizeof arrival,
                               .agent = customer,
                               .count = count,
                               .candidates = (*env)->GetDirectBufferAddress(env, ids),
                               .weights = (*env)->GetDirectBufferAddress(env, weights),
                               .weights_back = (*env)->GetDirectBufferAddress(env, weights_back)};
    requite_offer offer = {.struct_size = sizeof offer, .capacity = LIMIT, .shown = shown};
    jlong start = now();
    requite_status status = requite_engine_offer(engine, &arrival, &offer, &error);
    jlong taken = now() - start;
    check(status);
    (*env)->SetLongArrayRegion(env, result, 0, 2, (jlong[]){offer.ticket, shown[0]});
    return taken;
}

void Java_OfferBenchmark_declineInC(JNIEnv *env, jclass owner, jlong ticket) {
    (void)env, (void)owner;
    check(requite_engine_decline(engine, ticket, &error));
}
