package io.paraload.benchmarks;

import java.util.List;

/**
 * One way to load a file.
 *
 * @param relation where on the back end its rows end up
 * @param stages run one after another; the programs of one stage run at the same time
 */
record Contender(String name, Input input, String relation, List<List<ProcessBuilder>> stages) {
    Contender named(String other) {
        return new Contender(other, input, relation, stages);
    }
}
