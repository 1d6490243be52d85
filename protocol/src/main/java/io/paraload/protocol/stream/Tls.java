package io.paraload.protocol.stream;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/**
 * This host's PEM files for the row stream. Each end verifies the other's certificate, and a worker's must also name
 * the host that it is reached at.
 *
 * @param keyFile unencrypted PKCS #8
 */
public record Tls(Path caFile, Path certificateFile, Path keyFile) {
    SslContext forWorker() throws IOException {
        try {
            return complete(SslContextBuilder.forServer(certificateFile.toFile(), keyFile.toFile())
                    .clientAuth(ClientAuth.REQUIRE));
        } catch (IllegalArgumentException | SSLException unusable) {
            throw explain(unusable);
        }
    }

    SslContext forCoordinator() throws IOException {
        try {
            return complete(SslContextBuilder.forClient()
                    .keyManager(certificateFile.toFile(), keyFile.toFile())
                    .endpointIdentificationAlgorithm("HTTPS"));
        } catch (IllegalArgumentException | SSLException unusable) {
            throw explain(unusable);
        }
    }

    private SslContext complete(SslContextBuilder builder) throws SSLException {
        return builder.trustManager(caFile.toFile())
                .sslProvider(SslProvider.JDK)
                .protocols("TLSv1.3")
                .build();
    }

    /** Reads all three files, and returns when this host's certificate runs out. */
    public Instant expiry() throws IOException {
        forCoordinator();
        try (InputStream in = Files.newInputStream(certificateFile)) {
            return ((X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in))
                    .getNotAfter()
                    .toInstant();
        } catch (GeneralSecurityException unusable) {
            throw explain(unusable);
        }
    }

    private IOException explain(Exception unusable) {
        String cause = Stream.of(caFile, certificateFile, keyFile)
                .filter(file -> !Files.isReadable(file))
                .map(file -> "cannot read " + file)
                .findFirst()
                .orElse(unusable.getMessage() + "; they must be PEM, and the key unencrypted PKCS #8");
        return new IOException("the TLS files are unusable: " + cause, unusable);
    }
}
