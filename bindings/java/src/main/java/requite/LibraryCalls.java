package requite;

import java.nio.ByteBuffer;

/** The native methods of library.c. */
final class LibraryCalls {
    private LibraryCalls() {}

    static native String version();

    static native int abiVersion();

    static native int bestCpuPath();

    static native long policyName(int index);

    static native long policyClass(int index);

    static native long className(int index);

    static native long boundName(int index);

    /** The static name at this address, or null for 0. */
    static native String text(long name);

    static native long address(ByteBuffer direct);

    /** C's realloc: 0 if there is no memory. */
    static native long reallocate(long address, long size);

    static native void free(long address);

    static native ByteBuffer view(long address, int size);
}
