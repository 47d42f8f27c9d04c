package requite;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Bytes in native memory, for one thread. Unlike a buffer they may pass 2 GiB, and are freed at once. */
final class NativeBytes implements AutoCloseable {
    private static final int CHUNK = 1 << 16;

    private long address;
    private long capacity;
    private long length;

    /** Writes bytes and returns their count, or minus the room that it needs. */
    interface Source {
        long write(long address, long capacity);
    }

    NativeBytes() {
        NativeLibrary.require();
    }

    long address() {
        return address;
    }

    long length() {
        return length;
    }

    void reserve(long needed) {
        if (needed > capacity) {
            long moved = LibraryCalls.reallocate(address, needed);
            if (moved == 0) {
                throw new OutOfMemoryError("Requite cannot allocate " + needed + " bytes of native memory");
            }
            address = moved;
            capacity = needed;
        }
    }

    /** Replaces the contents, with the room that is reserved, and with more if that falls short. */
    void fill(Source source) {
        long written;
        while ((written = source.write(address, capacity)) < 0) {
            // Other threads may add to it before the next try.
            reserve(-written + -written / 8);
        }
        length = written;
    }

    /** Adds {@code count} bytes from {@code start} on, and leaves the buffer's position alone. */
    void append(ByteBuffer bytes, int start, int count) {
        if (count > 0) {
            if (length + count > capacity) {
                reserve(Math.max(length + count, 2 * capacity));
            }
            LibraryCalls.view(address + length, count).put(0, bytes, start, count);
            length += count;
        }
    }

    void append(InputStream in) throws IOException {
        byte[] chunk = new byte[CHUNK];
        for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
            append(ByteBuffer.wrap(chunk), 0, count);
        }
    }

    /** Fills {@code room} if it has the right length, and otherwise a new array. */
    byte[] copyTo(byte[] room) {
        byte[] bytes = room.length == length ? room : new byte[Math.toIntExact(length)];
        if (length > 0) {
            LibraryCalls.view(address, bytes.length).get(bytes);
        }
        return bytes;
    }

    @Override
    public void close() {
        LibraryCalls.free(address);
        address = 0;
        capacity = 0;
        length = 0;
    }
}
