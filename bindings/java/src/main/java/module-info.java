/**
 * Requite picks each short list so that a two-sided platform gets the most mutual matches.
 *
 * <p>This module loads a native library. From Java 24, start the JVM with {@code
 * --enable-native-access=requite}, or {@code ALL-UNNAMED} if the jar is on the class path.
 */
module requite {
    exports requite;
}
