package io.paraload.benchmarks;

import java.util.List;

/** A table by its HiRDB name, and its relations on the back end. */
record Table(String name, String parent, List<String> partitions) {}
