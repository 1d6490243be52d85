package io.paraload.coordinator.internal.url;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.DefaultAwsRegionProviderChain;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Object;

/** An object in Amazon S3, or in a store that speaks its protocol. The SDK finds the credentials and the endpoint. */
final class S3Store implements ObjectStore {
    private static final int RANGE_NOT_SATISFIABLE = 416;
    private static final Credentials CREDENTIALS = new Credentials();

    private static @Nullable S3Client shared;

    private final InputUrl url;

    S3Store(InputUrl url) {
        this.url = url;
    }

    /** Without any, requests are anonymous, which a public bucket allows. */
    private static final class Credentials implements AwsCredentialsProvider {
        /** The search may take seconds when it finds nothing. */
        private static final Duration SEARCH_PAUSE = Duration.ofMinutes(1);

        private final AwsCredentialsProvider usual =
                DefaultCredentialsProvider.builder().build();
        private volatile long nextSearchNanos = System.nanoTime();
        private volatile boolean everFound;

        @Override
        public AwsCredentials resolveCredentials() {
            try {
                if (System.nanoTime() - nextSearchNanos >= 0) {
                    AwsCredentials found = usual.resolveCredentials();
                    everFound = true;
                    return found;
                }
            } catch (SdkClientException none) {
                if (everFound) {
                    throw none;
                }
                nextSearchNanos = System.nanoTime() + SEARCH_PAUSE.toNanos();
            }
            return AnonymousCredentialsProvider.create().resolveCredentials();
        }
    }

    private static synchronized S3Client client() {
        if (shared == null) {
            boolean ownEndpoint = hasOwnEndpoint();
            shared = S3Client.builder()
                    .region(region())
                    .credentialsProvider(CREDENTIALS)
                    .forcePathStyle(ownEndpoint)
                    .crossRegionAccessEnabled(!ownEndpoint)
                    .httpClientBuilder(UrlConnectionHttpClient.builder()
                            .connectionTimeout(RemoteObject.CONNECT_TIMEOUT)
                            .socketTimeout(RemoteObject.READ_TIMEOUT))
                    .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
                    .build();
        }
        return shared;
    }

    /** Few stores but Amazon's have a host name for each bucket. */
    private static boolean hasOwnEndpoint() {
        return Stream.of("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
                        .anyMatch(name -> !variable(name, "").isEmpty())
                || ProfileFile.defaultProfileFile()
                        .profile(variable("AWS_PROFILE", "default"))
                        .filter(profile -> profile.property("endpoint_url")
                                .or(() -> profile.property("services"))
                                .isPresent())
                        .isPresent();
    }

    /** The AWS command line reads AWS_DEFAULT_REGION, and the SDK does not. A bucket elsewhere says where it is. */
    private static Region region() {
        String named = variable("AWS_REGION", variable("AWS_DEFAULT_REGION", ""));
        try {
            return named.isEmpty() ? new DefaultAwsRegionProviderChain().getRegion() : Region.of(named);
        } catch (SdkClientException none) {
            return Region.US_EAST_1;
        }
    }

    private static String variable(String name, String ifUnset) {
        String value = System.getenv(name);
        return value == null || value.isEmpty() ? ifUnset : value;
    }

    @Override
    public Response get(long from, long to, String tag) throws IOException {
        if (url.path().endsWith("/")) {
            throw new Refused("it is a bucket or a folder; give the URL of each object");
        }
        try {
            ResponseInputStream<GetObjectResponse> body = client().getObject(request -> request.bucket(url.host())
                    .key(url.path().substring(1))
                    .range(to == 0 ? null : "bytes=" + from + "-" + (to - 1))
                    .ifMatch(tag.isEmpty() ? null : tag));
            GetObjectResponse head = body.response();
            String found = Objects.requireNonNullElse(head.eTag(), "");
            return head.contentRange() != null
                    ? Response.ofRange(head.contentRange(), found, body, body::abort)
                    : new Response(
                            new ObjectVersion(Objects.requireNonNullElse(head.contentLength(), -1L), found, false),
                            0,
                            body,
                            body::abort);
        } catch (SdkException | IllegalArgumentException | IllegalStateException failure) {
            if (failure instanceof AwsServiceException answer && answer.statusCode() == RANGE_NOT_SATISFIABLE) {
                return Response.ofEmpty();
            }
            throw failureOf(failure, "s3:GetObject");
        }
    }

    /** {@code nextToken} is null after the last. */
    record Page(List<RemoteObject> objects, @Nullable String nextToken) {}

    /** Some of the objects whose keys begin with this one's. {@code token} is "" for the first page. */
    Page list(String token) throws IOException {
        String prefix = url.path().substring(1);
        ListObjectsV2Response page;
        try {
            page = client().listObjectsV2(request ->
                    request.bucket(url.host()).prefix(prefix).continuationToken(token.isEmpty() ? null : token));
        } catch (SdkException | IllegalArgumentException | IllegalStateException failure) {
            throw failureOf(failure, "s3:ListBucket");
        }
        String next = Boolean.TRUE.equals(page.isTruncated())
                ? Objects.requireNonNullElse(page.nextContinuationToken(), "")
                : null;
        if (next != null && (next.isEmpty() || next.equals(token))) {
            throw new Refused("the server cuts its list short, and does not say how to go on");
        }
        return new Page(
                page.contents().stream()
                        .filter(object -> object.key().startsWith(prefix))
                        .map(object ->
                                new RemoteObject(url.withPath("/" + object.key()), versionOf(object), any -> true))
                        .toList(),
                next);
    }

    /** Some stores list an ETag without the quotes that their other answers have. */
    private static @Nullable ObjectVersion versionOf(S3Object listed) {
        return listed.size() == null || listed.eTag() == null || !listed.eTag().matches("\".+\"")
                ? null
                : new ObjectVersion(listed.size(), listed.eTag(), true);
    }

    private static IOException failureOf(RuntimeException failure, String permission) {
        if (failure instanceof AwsServiceException answer) {
            // Only the code, since the message may quote the access key.
            return ObjectStore.failureOf(
                    answer.statusCode(),
                    Objects.requireNonNullElse(answer.awsErrorDetails().errorCode(), ""),
                    CREDENTIALS.everFound
                            ? "check the AWS credentials, and that they allow " + permission
                            : "no AWS credentials were found; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
        if (!(failure instanceof SdkException)) {
            return new Refused("the AWS settings are not valid: " + failure.getMessage());
        }
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof IOException network) {
                return network;
            }
        }
        return new IOException(failure.getMessage(), failure);
    }
}
