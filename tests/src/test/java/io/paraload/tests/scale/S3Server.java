package io.paraload.tests.scale;

import static org.awaitility.Awaitility.await;

import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.S3Login;
import io.paraload.tests.fixtures.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** SeaweedFS on loopback, with one bucket and one login. */
final class S3Server implements AutoCloseable {
    static final String BUCKET = "exports";
    static final String SECRET = "s3cr3t-of-the-test";
    private static final String KEY = "tester";

    private final String endpoint;
    private final Run run;
    private final S3Client client;

    S3Server(Path home) throws Exception {
        Path logins = Files.writeString(Files.createDirectories(home).resolve("s3.json"), """
                {"identities": [{"name": "tester", "actions": ["Admin", "Read", "Write", "List"],
                                 "credentials": [{"accessKey": "%s", "secretKey": "%s"}]}]}""".formatted(KEY, SECRET));
        int port = Loopback.freePort();
        ProcessBuilder weed = new ProcessBuilder(
                Tool.SEAWEEDFS.require().toString(),
                "server",
                "-dir=" + home,
                "-ip=" + Loopback.HOST,
                "-ip.bind=" + Loopback.HOST,
                "-master.telemetry=false",
                "-master.volumeSizeLimitMB=64",
                "-volume.preStopSeconds=0",
                "-s3",
                "-s3.ip.bind=" + Loopback.HOST,
                "-s3.port.iceberg=0",
                "-s3.config=" + logins,
                "-s3.port=" + port);
        for (String option : List.of(
                "master.port",
                "master.port.grpc",
                "volume.port",
                "volume.port.grpc",
                "filer.port",
                "filer.port.grpc",
                "s3.port.grpc")) {
            weed.command().add("-" + option + "=" + Loopback.freePort());
        }
        this.run = new Run(weed.directory(home.toFile()));
        this.endpoint = "http://" + Loopback.HOST + ":" + port;
        this.client = S3Client.builder()
                .endpointOverride(java.net.URI.create(endpoint))
                .region(Region.US_EAST_1)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY, SECRET)))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .httpClientBuilder(UrlConnectionHttpClient.builder())
                .forcePathStyle(true)
                .build();
    }

    void awaitReady() {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .until(() -> client.createBucket(request -> request.bucket(BUCKET)) != null);
        await().atMost(Duration.ofMinutes(2)).ignoreExceptions().until(() -> put("probe", "x".repeat(100_000)) != null);
    }

    /** Returns its URL. */
    String put(String key, String text) {
        client.putObject(request -> request.bucket(BUCKET).key(key), RequestBody.fromString(text));
        return "s3://" + BUCKET + "/" + key;
    }

    ProcessBuilder reach(ProcessBuilder program) {
        return S3Login.give(program, endpoint, KEY, SECRET);
    }

    @Override
    public void close() {
        client.close();
        run.process().destroyForcibly().onExit().join();
    }
}
