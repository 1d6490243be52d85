package io.paraload.format;

/**
 * Why a row is rejected.
 *
 * @param errorNumber HiRDB's logical error number: the nn of message KFPL310nn
 * @param column the column's name, or empty if the fault is not in one column
 */
public record RowFault(int errorNumber, String column, String cause) {
    public static final int BAD_VALUE = 4;
    public static final int BAD_FIELDS = 5;
    public static final int NULL_NOT_ALLOWED = 6;
    public static final int OUT_OF_ORDER = 7;
    public static final int DUPLICATE = 8;
    public static final int NO_RDAREA = 9;
    public static final int OVERLONG = 90;
}
