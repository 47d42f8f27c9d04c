package requite;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;

/** Loads the native library. Every way in to a native method calls {@link #require} first. */
final class NativeLibrary {
    static final String PATH_PROPERTY = "requite.library.path";
    static final String FOLDER_PROPERTY = "requite.tmpdir";
    private static final String FILE = System.mapLibraryName("requite_jni");

    private static volatile boolean loaded;

    private NativeLibrary() {}

    /** Not a static initialiser, which would tell the cause once and then never try again. */
    static void require() {
        if (!loaded) {
            loadOnce();
        }
    }

    private static synchronized void loadOnce() {
        if (loaded) {
            return;
        }
        String path = System.getProperty(PATH_PROPERTY, "");
        if (path.isEmpty()) {
            loadFromJar();
        } else {
            loadFrom(path);
        }
        loaded = true;
    }

    private static void loadFrom(String path) {
        String advice = "-D" + PATH_PROPERTY + "=" + path + " names no library that loads";
        try {
            Path given = Path.of(path).toAbsolutePath();
            load(Files.isDirectory(given) ? given.resolve(FILE) : given, advice);
        } catch (InvalidPathException cause) {
            throw failure(advice, cause);
        }
    }

    private static void load(Path library, String advice) {
        try {
            System.load(library.toString());
        } catch (UnsatisfiedLinkError cause) {
            throw failure(SystemLibraries.explain(library, cause).orElse(advice), cause);
        }
    }

    private static void loadFromJar() {
        String resource = "/META-INF/native/" + platform() + "/" + FILE;
        if (NativeLibrary.class.getResource(resource) == null) {
            throw new UnsatisfiedLinkError("Requite's jar has no native library for " + platform()
                    + ". Build one, and set -D" + PATH_PROPERTY + " to it");
        }
        String folder = System.getProperty(FOLDER_PROPERTY, System.getProperty("java.io.tmpdir"));
        String advice = "Requite cannot load its native library through the folder " + folder + ". Set -D"
                + FOLDER_PROPERTY + " to a writable folder that is not mounted noexec, or -D" + PATH_PROPERTY
                + " to a copy of the jar's " + resource;
        try (InputStream library = NativeLibrary.class.getResourceAsStream(resource)) {
            // A file of its own, since the JVM gives each file to one class loader only.
            Path copy = Files.createTempFile(Path.of(folder).toAbsolutePath(), "requite-", "-" + FILE);
            try {
                try (OutputStream out = Files.newOutputStream(copy)) {
                    library.transferTo(out);
                }
                load(copy, advice);
            } finally {
                Files.deleteIfExists(copy);
            }
        } catch (IOException | InvalidPathException cause) {
            throw failure(advice, cause);
        }
    }

    private static String platform() {
        String arch = System.getProperty("os.arch");
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        return system + "-" + (arch.equals("amd64") ? "x86_64" : arch);
    }

    private static UnsatisfiedLinkError failure(String message, Throwable cause) {
        UnsatisfiedLinkError error = new UnsatisfiedLinkError(message + " (" + cause + ")");
        error.initCause(cause);
        return error;
    }
}
