package client;

import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import requite.Requite;

/** The least that loads the native library. Given a file, it first maps that into memory. */
final class PrintVersion {
    private PrintVersion() {}

    public static void main(String[] arguments) throws IOException {
        MappedByteBuffer mapped = null;
        if (arguments.length > 0) {
            try (FileChannel file = FileChannel.open(Path.of(arguments[0]))) {
                mapped = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
            }
        }
        System.out.println(Requite.version());
        Reference.reachabilityFence(mapped);
    }
}
