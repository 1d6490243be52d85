package io.paraload.coordinator.internal.url;

import java.io.IOException;
import java.time.Duration;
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
        } catch (AwsServiceException failure) {
            if (failure.statusCode() == RANGE_NOT_SATISFIABLE) {
                return Response.ofEmpty();
            }
            // Only the code, since the message may quote the access key.
            throw ObjectStore.failureOf(
                    failure.statusCode(),
                    Objects.requireNonNullElse(failure.awsErrorDetails().errorCode(), ""),
                    CREDENTIALS.everFound
                            ? "check the AWS credentials, and that they allow s3:GetObject"
                            : "no AWS credentials were found; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        } catch (SdkException failure) {
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof IOException network) {
                    throw network;
                }
            }
            throw new IOException(failure.getMessage(), failure);
        } catch (IllegalArgumentException | IllegalStateException mistake) {
            throw new Refused("the AWS settings are not valid: " + mistake.getMessage());
        }
    }
}
