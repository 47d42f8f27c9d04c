/*
 * What the JNI glue shares. The glue converts and holds no logic: the Java side checks nulls and
 * lengths, and keeps each handle and address alive for the call.
 *
 * Arrays are copied, never pinned, so no call holds up the garbage collector.
 */
#ifndef REQUITE_GLUE_H
#define REQUITE_GLUE_H

#include <jni.h>
#include <requite.h>

/* Every native method is static, and few need their class. */
#define STATIC_CALL JNIEnv *env __attribute__((unused)), jclass owner __attribute__((unused))

/* A struct crosses as the Java byte[] NAME_bytes. READ declares NAME and fills it; WRITE hands it back. */
#define READ(type, name) \
    type name = {0};     \
    (*env)->GetByteArrayRegion(env, name##_bytes, 0, sizeof name, (jbyte *)&name)
#define WRITE(name) (*env)->SetByteArrayRegion(env, name##_bytes, 0, sizeof name, (const jbyte *)&name)

static inline void *pointer(jlong address) { return (void *)(intptr_t)address; }

static inline jlong address_of(const void *memory) { return (jlong)(intptr_t)memory; }

/* Whether a call succeeded. If not, its Java exception is pending. */
bool succeeded(JNIEnv *env, requite_status status, const requite_error *error);

/* As `succeeded`, but gives `count`, or minus the room needed for the Java side to try again. */
jlong count_or_need(JNIEnv *env, requite_status status, const requite_error *error, size_t count);

/* Native copies of up to four Java arrays. Start from `reading` or `writing`, and end with `give_back`. */
typedef struct {
    JNIEnv *env;
    jint mode;
    /* An exception is pending, and no copy may be used. */
    bool failed;
    int count;
    struct {
        jarray array;
        void *items;
        char type;
    } held[4];
} copies;

static inline copies reading(JNIEnv *env) { return (copies){.env = env, .mode = JNI_ABORT}; }

static inline copies writing(JNIEnv *env) { return (copies){.env = env, .mode = 0}; }

/* `type` is JNI's letter for the items: J, I, F or D. */
void *copy_of(copies *lists, char type, jarray array);

/* Frees the copies, and writes them back if that was asked for. Tells whether all had been made. */
bool give_back(copies *lists);

#endif
