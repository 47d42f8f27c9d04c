package requite;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells when a native library failed to load because of the system, which no other folder would mend. */
final class SystemLibraries {
    private static final Pattern MISSING_VERSION = Pattern.compile("GLIBC_([0-9.]+)' not found");
    private static final Pattern MISSING_FILE = Pattern.compile("(lib[^/ :]+\\.so\\.[0-9]+): (cannot open|No such)");

    private SystemLibraries() {}

    /** The cause and its cure, if it is one of these. */
    static Optional<String> explain(Path library, UnsatisfiedLinkError failure) {
        String said = String.valueOf(failure.getMessage());
        // musl's loader names some file or symbol, never itself.
        if (holds(Path.of("/proc/self/maps"), "/ld-musl-") && holds(library, "GLIBC_")) {
            return Optional.of("Requite's native library needs glibc, but this JVM runs on musl, as on Alpine."
                    + " Use an image with glibc");
        }
        Matcher version = MISSING_VERSION.matcher(said);
        if (version.find()) {
            return Optional.of("Requite's native library needs glibc " + version.group(1)
                    + ", and this system's is older. Use a newer system, or build the jar on this one");
        }
        Matcher file = MISSING_FILE.matcher(said);
        return file.find()
                ? Optional.of("Requite's native library needs " + file.group(1) + ". Install the package that has it")
                : Optional.empty();
    }

    private static boolean holds(Path file, String text) {
        try {
            return Files.readString(file, StandardCharsets.ISO_8859_1).contains(text);
        } catch (IOException unreadable) {
            return false;
        }
    }
}
