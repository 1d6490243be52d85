package io.paraload.coordinator;

/** In order from best to worst. */
public enum ReturnCode {
    NORMAL(0),
    WARNING(4),
    ERROR(8);

    private final int value;

    ReturnCode(int value) {
        this.value = value;
    }

    public int value() {
        return value;
    }

    public ReturnCode worse(ReturnCode other) {
        return other.value > value ? other : this;
    }
}
