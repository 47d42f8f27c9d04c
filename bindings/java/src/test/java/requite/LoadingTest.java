package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loading the native library, each time in a class loader or a JVM of its own. */
class LoadingTest {
    private static final Path CLASSES = Path.of("target/classes").toAbsolutePath();
    private static final Path TEST_CLASSES = Path.of("target/test-classes").toAbsolutePath();
    private static final Path JDK = Path.of(System.getProperty("java.home"));
    private static final String VERSION = System.getProperty("release");

    @TempDir
    Path folder;

    @AfterEach
    void forgetProperties() {
        System.clearProperty(NativeLibrary.FOLDER_PROPERTY);
        System.clearProperty(NativeLibrary.PATH_PROPERTY);
    }

    private static URLClassLoader newLoader() throws IOException {
        return new URLClassLoader(new URL[] {CLASSES.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
    }

    private static Object version(ClassLoader loader) throws ReflectiveOperationException {
        return loader.loadClass("requite.Requite").getMethod("version").invoke(null);
    }

    private static String refusal(ClassLoader loader) {
        Throwable cause = assertThrows(InvocationTargetException.class, () -> version(loader)).getCause();
        return assertInstanceOf(UnsatisfiedLinkError.class, cause).getMessage();
    }

    private static void assertNames(String message, Object... parts) {
        for (Object part : parts) {
            assertTrue(message.contains(part.toString()), part + " is not in: " + message);
        }
    }

    private long copiesInMemory() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"))) {
            return lines.filter(line -> line.contains(folder.getFileName().toString()))
                    .map(line -> line.substring(line.indexOf('/')))
                    .distinct()
                    .count();
        } catch (IOException cause) {
            throw new AssertionError(cause);
        }
    }

    @Test
    void twoClassLoadersLeaveNoFileAndCanBeUnloaded() throws Exception {
        System.setProperty(NativeLibrary.FOLDER_PROPERTY, folder.toString());
        useTwoLoaders();
        Fixtures.await(() -> {
            System.gc();
            return copiesInMemory() == 0;
        });
    }

    private void useTwoLoaders() throws Exception {
        try (URLClassLoader one = newLoader(); URLClassLoader other = newLoader()) {
            for (ClassLoader loader : List.of(one, other)) {
                assertEquals(VERSION, version(loader));
                ((AutoCloseable) loader.loadClass("requite.Oracle").getConstructor().newInstance()).close();
            }
            assertEquals(2, copiesInMemory());
            assertArrayEquals(new String[0], folder.toFile().list());
        }
    }

    @Test
    void aBadFolderNamesBothPropertiesEveryTimeAndCanBeMended() throws Exception {
        System.setProperty(NativeLibrary.FOLDER_PROPERTY, folder.resolve("missing").toString());
        try (URLClassLoader loader = newLoader()) {
            assertNames(refusal(loader), folder.resolve("missing"), "-Drequite.tmpdir", "-Drequite.library.path");
            assertNames(refusal(loader), "-Drequite.tmpdir");
            System.setProperty(NativeLibrary.FOLDER_PROPERTY, folder.toString());
            assertEquals(VERSION, version(loader));
        }
    }

    @Test
    void theLibraryPathNeedsNoTemporaryFolder() throws Exception {
        System.setProperty(NativeLibrary.FOLDER_PROPERTY, folder.resolve("missing").toString());
        Path copy = folder.resolve("librequite_jni.so");
        System.setProperty(NativeLibrary.PATH_PROPERTY, copy.toString());
        try (URLClassLoader loader = newLoader(); Stream<Path> files = Files.walk(CLASSES)) {
            assertNames(refusal(loader), "-Drequite.library.path=" + copy);
            Files.copy(files.filter(file -> file.endsWith(copy.getFileName())).findAny().orElseThrow(), copy);
            assertEquals(VERSION, version(loader));
            assertTrue(Files.exists(copy));
        }
    }

    /** A copy of the library that asks the system's loader for something else. */
    private String refusalOfLibraryWith(String need, String instead) throws IOException {
        Path copy = folder.resolve("librequite_jni.so");
        try (Stream<Path> files = Files.walk(CLASSES); URLClassLoader loader = newLoader()) {
            Path library = files.filter(file -> file.endsWith(copy.getFileName())).findAny().orElseThrow();
            String bytes = Files.readString(library, StandardCharsets.ISO_8859_1);
            Files.writeString(copy, bytes.replace(need, instead), StandardCharsets.ISO_8859_1);
            System.setProperty(NativeLibrary.PATH_PROPERTY, copy.toString());
            return refusal(loader);
        }
    }

    @Test
    void anOldGlibcAndAMissingLibraryAreNamed() throws Exception {
        assertNames(refusalOfLibraryWith("GLIBC_2.", "GLIBC_9."), "needs glibc 9.", "this system's is older");
        assertNames(refusalOfLibraryWith("libgcc_s.so.1", "libgcc_x.so.1"), "needs libgcc_x.so.1. Install");
    }

    /** A stand-in for Alpine: the loader lacks glibc's files, and the process has a file named as musl's mapped. */
    @Test
    void muslIsNamed() throws Exception {
        refusalOfLibraryWith("libc.so.6", "libc.so.0");
        Path musl = Files.writeString(folder.resolve("ld-musl-x86_64.so.1"), "a stand-in");
        List<String> command = java(JDK, "client.PrintVersion", "-Drequite.library.path=" + folder);
        assertNames(run(join(command, List.of(musl.toString()))), "needs glibc, but this JVM runs on musl");
        assertFalse(run(command).contains("musl"));
    }

    @Test
    void theSystemsRefusalOfMemoryIsAnException() throws Exception {
        List<String> within4Gigabytes = List.of("sh", "-c", "ulimit -v 4000000 && MALLOC_ARENA_MAX=1 \"$@\"", "sh");
        List<String> small = java(JDK, "client.ReserveTooMuch", "-Xmx32m", "-XX:+UseSerialGC",
                "-XX:CompressedClassSpaceSize=32m", "--enable-native-access=requite");
        assertEquals("OUT_OF_MEMORY REQUESTED", run(join(within4Gigabytes, small)));
    }

    @Test
    void anotherPlatformIsNamed() throws Exception {
        assertNames(run(probe(JDK, "-Dos.arch=other")), "no native library for linux-other", "requite.library.path");
    }

    @Test
    void aNoexecFolderIsNamedAndThePropertyAvoidsIt() throws Exception {
        Path noexec = Files.createDirectory(folder.resolve("noexec"));
        // The mount exists only in the child's own namespace.
        List<String> mount = List.of("unshare", "--map-root-user", "--mount", "sh", "-c",
                "mount -t tmpfs -o noexec tmpfs \"$0\" && \"$@\"; ls -A \"$0\"", noexec.toString());
        String tried = run(join(List.of("env"), join(mount, List.of("echo", "mounted"))));
        assumeTrue(tried.equals("mounted"), "no mount namespaces here: " + tried);

        String temporary = "-Djava.io.tmpdir=" + noexec;
        String refusal = run(join(mount, probe(JDK, temporary)));
        assertNames(refusal, "UnsatisfiedLinkError", noexec, "mounted noexec", "-Drequite.tmpdir");
        assertFalse(refusal.endsWith(".so"), "a copy was left: " + refusal);
        assertEquals(VERSION, run(join(mount, probe(JDK, temporary, "-Drequite.tmpdir=" + folder))));
    }

    @Test
    void fromJava24NativeAccessIsGrantedByModuleName() throws Exception {
        Optional<Path> newer;
        try (Stream<Path> installed = Files.list(JDK.getParent())) {
            newer = installed.filter(LoadingTest::isJava24OrLater).findAny();
        }
        assumeTrue(newer.isPresent(), "no JDK 24 or later beside " + JDK);
        String deny = "--illegal-native-access=deny";
        assertNames(run(probe(newer.get(), deny)), "IllegalCallerException", "module requite");
        assertEquals(VERSION, run(probe(newer.get(), deny, "--enable-native-access=requite")));
    }

    private static boolean isJava24OrLater(Path jdk) {
        try {
            return Pattern.compile("JAVA_VERSION=\"(2[4-9]|[3-9]\\d)")
                    .matcher(Files.readString(jdk.resolve("release")))
                    .find();
        } catch (IOException notAJdk) {
            return false;
        }
    }

    private static List<String> probe(Path jdk, String... flags) {
        return java(jdk, "client.PrintVersion", flags);
    }

    private static List<String> java(Path jdk, String main, String... flags) {
        return join(join(List.of(jdk.resolve("bin/java").toString()), List.of(flags)),
                List.of("-p", CLASSES.toString(), "--add-modules", "requite", "-cp", TEST_CLASSES.toString(), main));
    }

    private static List<String> join(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static String run(List<String> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        // The JVM announces each of these when it starts.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        try (InputStream output = builder.start().getInputStream()) {
            return new String(output.readAllBytes(), StandardCharsets.UTF_8).strip();
        }
    }
}
