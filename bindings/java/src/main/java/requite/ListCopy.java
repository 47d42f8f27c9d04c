package requite;

/** Reusable native memory for one optional list. Each method gives its address, or 0 for no entries. */
final class ListCopy {
    private Column column;

    long of(long[] list, int count) {
        if (count == 0) {
            return 0;
        }
        withRoom(count).longs.put(0, list, 0, count);
        return column.address;
    }

    long of(float[] list, int count) {
        if (count == 0) {
            return 0;
        }
        withRoom(count).floats.put(0, list, 0, count);
        return column.address;
    }

    long of(int[] list, int count) {
        if (count == 0) {
            return 0;
        }
        withRoom(count).ints.put(0, list, 0, count);
        return column.address;
    }

    private Column withRoom(int count) {
        if (column == null || column.longs.capacity() < count) {
            column = new Column(Workspace.roundedUp(Candidates.withinLimit(count)), Long.BYTES);
        }
        return column;
    }
}
