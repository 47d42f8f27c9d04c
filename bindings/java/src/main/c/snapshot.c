/* Snapshots that stream out in parts. */
#include "glue.h"
#include "requite_SnapshotCalls.h"

jlong Java_requite_SnapshotCalls_open(STATIC_CALL, jlong engine, jlongArray size_and_sequence) {
    requite_snapshot_reader *reader = NULL;
    size_t size;
    uint64_t sequence;
    requite_error error;
    if (succeeded(env, requite_engine_snapshot_reader(pointer(engine), &size, &sequence, &reader, &error), &error)) {
        (*env)->SetLongArrayRegion(env, size_and_sequence, 0, 2, (jlong[]){(jlong)size, (jlong)sequence});
    }
    return address_of(reader);
}

jint Java_requite_SnapshotCalls_read(STATIC_CALL, jlong reader, jbyteArray bytes, jint offset, jint length) {
    /* Small, since the JVM leaves a native method only some tens of kilobytes of stack. */
    uint8_t part[8192];
    requite_error error;
    jint count = 0;
    size_t read;
    do {
        size_t left = (size_t)(length - count), room = left < sizeof part ? left : sizeof part;
        if (!succeeded(env, requite_snapshot_reader_read(pointer(reader), part, room, &read, &error), &error)) break;
        (*env)->SetByteArrayRegion(env, bytes, offset + count, (jsize)read, (const jbyte *)part);
        count += (jint)read;
    } while (read == sizeof part);
    return count;
}

void Java_requite_SnapshotCalls_free(STATIC_CALL, jlong reader) { requite_snapshot_reader_free(pointer(reader)); }
