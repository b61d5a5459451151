package jmmvm.stress;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What one thread has counted. Only that thread adds to it, but a report may be written at any time. */
final class Tally {
    /** In the order of RunStatus in harness/stress/stress_result.h. */
    enum Status { OK, EXCEPTION, TIMEOUT }

    static final class Entry {
        private final Status status;
        private final String outcome;
        private final String detail;
        private long count;

        private Entry(Status status, String outcome, String detail) {
            this.status = status;
            this.outcome = outcome;
            this.detail = detail;
        }
    }

    private final OutcomeTree results = new OutcomeTree();
    private final Map<Class<?>, Entry> exceptions = new HashMap<>();
    private final List<Entry> entries = new ArrayList<>();

    void addResult(Subject subject, Object result) {
        OutcomeTree leaf = subject.classify(results, result);
        if (leaf.entry == null) leaf.entry = newEntry(Status.OK, String.valueOf(subject.outcome(result)), "");
        leaf.entry.count++;
    }

    void addException(Throwable thrown) {
        Entry entry = exceptions.get(thrown.getClass());
        if (entry == null) {
            entry = newEntry(Status.EXCEPTION, thrown.getClass().getName(), Traces.of(thrown));
            exceptions.put(thrown.getClass(), entry);
        }
        entry.count++;
    }

    void addTimeout(String detail) {
        newEntry(Status.TIMEOUT, "", detail).count++;
    }

    synchronized int size() {
        return entries.size();
    }

    synchronized void writeTo(DataOutputStream out) throws IOException {
        for (Entry entry : entries) {
            out.writeByte(entry.status.ordinal());
            out.writeLong(entry.count);
            writeText(out, entry.outcome);
            writeText(out, entry.detail);
        }
    }

    private synchronized Entry newEntry(Status status, String outcome, String detail) {
        Entry entry = new Entry(status, outcome, detail);
        entries.add(entry);
        return entry;
    }

    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }
}
