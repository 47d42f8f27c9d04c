#include "glue.h"

#include <string.h>

static void throw_failure(JNIEnv *env, const requite_error *error) {
    /* Nothing is cached: a global reference would keep the class loader alive for ever. */
    jclass failures = (*env)->FindClass(env, "requite/Failures");
    if (!failures) return;
    jmethodID raise = (*env)->GetStaticMethodID(env, failures, "raise", "(I[BJ)V");
    if (!raise) return;
    /* As bytes, since JNI's strings are not quite UTF-8. */
    jsize length = (jsize)strlen(error->message);
    jbyteArray message = (*env)->NewByteArray(env, length);
    if (!message) return;
    (*env)->SetByteArrayRegion(env, message, 0, length, (const jbyte *)error->message);
    (*env)->CallStaticVoidMethod(env, failures, raise, (jint)error->status, message, (jlong)error->position);
}

bool succeeded(JNIEnv *env, requite_status status, const requite_error *error) {
    if (status != REQUITE_OK) throw_failure(env, error);
    return status == REQUITE_OK;
}

jlong count_or_need(JNIEnv *env, requite_status status, const requite_error *error, size_t count) {
    if (status == REQUITE_BUFFER_TOO_SMALL) return -(jlong)error->needed;
    return succeeded(env, status, error) ? (jlong)count : 0;
}

void *copy_of(copies *lists, char type, jarray array) {
    if (lists->failed) return NULL;
    JNIEnv *env = lists->env;
    void *items = type == 'J'   ? (void *)(*env)->GetLongArrayElements(env, array, NULL)
                  : type == 'I' ? (void *)(*env)->GetIntArrayElements(env, array, NULL)
                  : type == 'F' ? (void *)(*env)->GetFloatArrayElements(env, array, NULL)
                                : (void *)(*env)->GetDoubleArrayElements(env, array, NULL);
    lists->failed = !items;
    if (items) {
        lists->held[lists->count].array = array;
        lists->held[lists->count].items = items;
        lists->held[lists->count++].type = type;
    } else if (!(*env)->ExceptionCheck(env)) {
        jclass out_of_memory = (*env)->FindClass(env, "java/lang/OutOfMemoryError");
        if (out_of_memory) (*env)->ThrowNew(env, out_of_memory, "Requite cannot copy an array to native memory");
    }
    return items;
}

bool give_back(copies *lists) {
    JNIEnv *env = lists->env;
    for (int index = 0; index < lists->count; index++) {
        jarray array = lists->held[index].array;
        void *items = lists->held[index].items;
        switch (lists->held[index].type) {
            case 'J': (*env)->ReleaseLongArrayElements(env, array, items, lists->mode); break;
            case 'I': (*env)->ReleaseIntArrayElements(env, array, items, lists->mode); break;
            case 'F': (*env)->ReleaseFloatArrayElements(env, array, items, lists->mode); break;
            default: (*env)->ReleaseDoubleArrayElements(env, array, items, lists->mode);
        }
    }
    return !lists->failed;
}
