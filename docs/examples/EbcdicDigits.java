import io.paraload.format.UserExit;

/** Turns the EBCDIC digits at the start of each record into ASCII. The parameter says how many there are. */
public class EbcdicDigits implements UserExit {
    private int count;

    @Override
    public void open(String parameter) {
        count = Integer.parseInt(parameter);
    }

    @Override
    public byte[] edit(byte[] record) {
        for (int i = 0; i < count; i++) {
            int digit = (record[i] & 0xFF) - 0xF0;
            if (digit < 0 || digit > 9) {
                throw new IllegalArgumentException("byte " + (i + 1) + " of a record is no EBCDIC digit");
            }
            record[i] = (byte) ('0' + digit);
        }
        return record;
    }
}
