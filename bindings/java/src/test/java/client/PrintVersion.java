package client;

import requite.Requite;

/** The least that loads the native library. */
final class PrintVersion {
    private PrintVersion() {}

    public static void main(String[] arguments) {
        System.out.println(Requite.version());
    }
}
