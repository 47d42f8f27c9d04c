/* The library's versions and names, and native memory. */
#include <stdlib.h>

#include "glue.h"
#include "requite_LibraryCalls.h"

jstring Java_requite_LibraryCalls_version(STATIC_CALL) { return (*env)->NewStringUTF(env, requite_version()); }

jint Java_requite_LibraryCalls_abiVersion(STATIC_CALL) { return (jint)requite_abi_version(); }

jint Java_requite_LibraryCalls_bestCpuPath(STATIC_CALL) { return (jint)requite_best_cpu_path(); }

jlong Java_requite_LibraryCalls_policyName(STATIC_CALL, jint index) { return address_of(requite_policy_name(index)); }

jlong Java_requite_LibraryCalls_policyClass(STATIC_CALL, jint index) { return address_of(requite_policy_class(index)); }

jlong Java_requite_LibraryCalls_className(STATIC_CALL, jint index) { return address_of(requite_class_name(index)); }

jlong Java_requite_LibraryCalls_boundName(STATIC_CALL, jint index) { return address_of(requite_bound_name(index)); }

jstring Java_requite_LibraryCalls_text(STATIC_CALL, jlong name) {
    return name ? (*env)->NewStringUTF(env, pointer(name)) : NULL;
}

jlong Java_requite_LibraryCalls_address(STATIC_CALL, jobject buffer) {
    return address_of((*env)->GetDirectBufferAddress(env, buffer));
}

jlong Java_requite_LibraryCalls_reallocate(STATIC_CALL, jlong address, jlong size) {
    return address_of(realloc(pointer(address), (size_t)size));
}

void Java_requite_LibraryCalls_free(STATIC_CALL, jlong address) { free(pointer(address)); }

jobject Java_requite_LibraryCalls_view(STATIC_CALL, jlong address, jint size) {
    return (*env)->NewDirectByteBuffer(env, pointer(address), size);
}
