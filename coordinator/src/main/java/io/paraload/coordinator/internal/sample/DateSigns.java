package io.paraload.coordinator.internal.sample;

import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.DateSpelling;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Spelling;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DateConverter;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the sampled values of one column of dates show about the order of their numbers. */
public final class DateSigns {
    static final List<DateOrder> ORDERS = List.of(DateOrder.DMY, DateOrder.MDY, DateOrder.YMD);

    /** Values that are this many times rarer than the others are strays, and their rows are rejected. */
    private static final int RARE = 10;

    /** Among this many dates, a single one that shows an order may as well be a mistake. */
    private static final int MANY = 30;

    private final Spelling byItself = new DateSpelling(DateOrder.UNKNOWN, DateUnit.NONE);
    private final Spelling[] inOrder =
            ORDERS.stream().map(order -> new DateSpelling(order, DateUnit.NONE)).toArray(Spelling[]::new);
    private final boolean[] fits = new boolean[inOrder.length];
    private final int[] misfits = new int[inOrder.length];
    /** By the order that it leaves out, the first value that the other two read as different days. */
    private final @Nullable Example[] differing = new Example[inOrder.length];

    private final IntSummaryStatistics firstOfDotted = new IntSummaryStatistics();
    private final IntSummaryStatistics lastOfDotted = new IntSummaryStatistics();
    private int count;
    private int unclearCount;
    private @Nullable Example firstUnclear;
    private int numberCount;
    private int countingCount;
    private @Nullable Example firstCounting;

    public void note(byte[] bytes, int start, int end, int line) {
        count++;
        if (end - start >= DateConverter.LENGTH && DateConverter.daysAt(bytes, start) > DateConverter.NO_SUCH_DAY) {
            return;
        }
        boolean isDate = byItself.respell(bytes, start, end) == null || noteUnclear(bytes, start, end, line);
        if (DateSpelling.isNumber(bytes, start, end)) {
            numberCount++;
            countingCount += isDate ? 0 : 1;
            firstCounting = isDate || firstCounting != null ? firstCounting : Example.of(line, bytes, start, end);
        }
    }

    /** False if it is a date in no order. */
    private boolean noteUnclear(byte[] bytes, int start, int end, int line) {
        boolean fitsAny = false;
        for (int i = 0; i < fits.length; i++) {
            fits[i] = inOrder[i].respell(bytes, start, end) == null;
            fitsAny |= fits[i];
        }
        if (!fitsAny) {
            return false;
        }
        firstUnclear = unclearCount++ > 0 ? firstUnclear : Example.of(line, bytes, start, end);
        for (int i = 0; i < fits.length; i++) {
            misfits[i] += fits[i] ? 0 : 1;
            int one = (i + 1) % fits.length;
            int other = (i + 2) % fits.length;
            if (differing[i] == null
                    && fits[one]
                    && fits[other]
                    && !Arrays.equals(
                            inOrder[one].bytes(),
                            0,
                            DateConverter.LENGTH,
                            inOrder[other].bytes(),
                            0,
                            DateConverter.LENGTH)) {
                differing[i] = Example.of(line, bytes, start, end);
            }
        }
        noteDotted(bytes, start, end);
        return true;
    }

    private void noteDotted(byte[] bytes, int start, int end) {
        int first = Bytes.skipDigits(bytes, start, end);
        int second = first < end && bytes[first] == '.' ? Bytes.skipDigits(bytes, first + 1, end) : end;
        if (second < end && bytes[second] == '.' && Bytes.skipDigits(bytes, second + 1, end) == second + 3) {
            firstOfDotted.accept(Bytes.digits(bytes, start, first - start));
            lastOfDotted.accept(Bytes.digits(bytes, second + 1, 2));
        }
    }

    /** The orders that fit the values which do not show their own. */
    public List<DateOrder> possible() {
        int fewest = IntStream.of(misfits).min().orElseThrow();
        int strayCount = unclearCount < MANY ? 0 : 1;
        List<DateOrder> possible = IntStream.range(0, misfits.length)
                .filter(i ->
                        misfits[i] < unclearCount && (misfits[i] <= fewest + strayCount || misfits[i] < fewest * RARE))
                .mapToObj(ORDERS::get)
                .toList();
        // With points the year is nearly always last. Where it is first, it is the number that changes less.
        boolean endsInYear = firstOfDotted.getCount() == unclearCount
                && lastOfDotted.getMax() - lastOfDotted.getMin() <= firstOfDotted.getMax() - firstOfDotted.getMin();
        return endsInYear && possible.contains(DateOrder.DMY)
                ? possible.stream().filter(order -> order != DateOrder.YMD).toList()
                : possible;
    }

    /** Whether each order has values against it. */
    public boolean isContradictory() {
        return IntStream.of(misfits).allMatch(misfit -> misfit > 0);
    }

    /** Whether the values that depend on the order are more than strays. */
    public boolean dependsOnOrder() {
        return unclearCount * RARE > count;
    }

    /** A value that two of these orders read as different days. */
    public Optional<Example> differingIn(List<DateOrder> orders) {
        return IntStream.range(0, differing.length)
                .filter(i -> orders.contains(ORDERS.get((i + 1) % ORDERS.size()))
                        && orders.contains(ORDERS.get((i + 2) % ORDERS.size())))
                .mapToObj(i -> Optional.ofNullable(differing[i]))
                .flatMap(Optional::stream)
                .findFirst();
    }

    public Example firstUnclear() {
        return Objects.requireNonNull(firstUnclear);
    }

    /** A number that is no date, if the column has so many that the others are dates only by chance. */
    public Optional<Example> countOfTime() {
        boolean areMany = countingCount * 2 > numberCount || (countingCount > 2 && countingCount * 4 > numberCount);
        return areMany && numberCount * 2 > count ? Optional.ofNullable(firstCounting) : Optional.empty();
    }

    /** Whether it has numbers, and all are dates without separators. */
    public boolean isPacked() {
        return numberCount > 0 && countingCount == 0;
    }
}
