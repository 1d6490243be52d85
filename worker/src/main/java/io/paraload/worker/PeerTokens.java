package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.TaskId;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** What readers show to send rows to a task. It is derived from the task's id, so that it can be checked after the task has ended. */
final class PeerTokens {
    private static final String ALGORITHM = "HmacSHA256";
    private static final int KEY_BYTES = 32;

    private @Nullable Mac mac;

    synchronized ByteString of(TaskId task) {
        try {
            if (mac == null) {
                byte[] key = new byte[KEY_BYTES];
                new SecureRandom().nextBytes(key);
                mac = Mac.getInstance(ALGORITHM);
                mac.init(new SecretKeySpec(key, ALGORITHM));
            }
            return ByteString.copyFrom(mac.doFinal(task.toByteArray()));
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    boolean isRight(StreamOpen open) {
        return MessageDigest.isEqual(
                of(open.getTask()).toByteArray(), open.getToken().toByteArray());
    }
}
