package io.paraload.coordinator.internal.url;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An object on a web server. Redirects are followed here, so that each step can be checked. */
record HttpStore(InputUrl url, Predicate<InputUrl> isAllowed) implements ObjectStore {
    private static final int MAX_REDIRECTS = 10;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final int RANGE_NOT_SATISFIABLE = 416;

    @Override
    public Response get(long from, long to, String tag) throws IOException {
        InputUrl place = url;
        for (int count = 0; count <= MAX_REDIRECTS; count++) {
            HttpURLConnection connection = request(place, from, to, tag);
            int status = connection.getResponseCode();
            if (status == HttpURLConnection.HTTP_OK || status == HttpURLConnection.HTTP_PARTIAL) {
                return responseOf(connection);
            }
            String location = connection.getHeaderField("Location");
            connection.disconnect();
            if (status == RANGE_NOT_SATISFIABLE) {
                return Response.ofEmpty();
            }
            if (!REDIRECTS.contains(status) || location == null) {
                throw ObjectStore.failureOf(status, "", "check the login, or whether a signed URL has expired");
            }
            place = follow(place, location);
        }
        throw new Refused("the server redirects it more than " + MAX_REDIRECTS + " times");
    }

    private static HttpURLConnection request(InputUrl place, long from, long to, String tag) throws IOException {
        HttpURLConnection connection;
        try {
            connection =
                    (HttpURLConnection) new URI(place.withoutLogin()).toURL().openConnection();
        } catch (URISyntaxException quotesTheQuery) {
            throw new Refused("it is not a valid URL");
        }
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) RemoteObject.CONNECT_TIMEOUT.toMillis());
        connection.setReadTimeout((int) RemoteObject.READ_TIMEOUT.toMillis());
        connection.setRequestProperty("User-Agent", "Paraload");
        connection.setRequestProperty("Accept", "*/*");
        connection.setRequestProperty("Accept-Encoding", "identity");
        if (to > 0) {
            connection.setRequestProperty("Range", "bytes=" + from + "-" + (to - 1));
        }
        // A weak ETag never matches. The answer's is compared in any case.
        if (tag.startsWith("\"")) {
            connection.setRequestProperty("If-Match", tag);
        }
        if (!place.login().isEmpty()) {
            connection.setRequestProperty(
                    "Authorization", "Basic " + Base64.getEncoder().encodeToString(place.decodedLogin()));
        }
        return connection;
    }

    private static Response responseOf(HttpURLConnection connection) throws IOException {
        String tag = Stream.of("ETag", "Last-Modified")
                .flatMap(name -> Stream.ofNullable(connection.getHeaderField(name)))
                .findFirst()
                .orElse("");
        InputStream body = connection.getInputStream();
        return connection.getResponseCode() == HttpURLConnection.HTTP_PARTIAL
                ? Response.ofRange(connection.getHeaderField("Content-Range"), tag, body, connection::disconnect)
                : new Response(
                        new ObjectVersion(connection.getContentLengthLong(), tag, false),
                        0,
                        body,
                        connection::disconnect);
    }

    private InputUrl follow(InputUrl from, String location) throws Refused {
        InputUrl next;
        try {
            next = from.resolve(location);
        } catch (URISyntaxException | IllegalArgumentException quotesTheQuery) {
            throw new Refused("the server redirects it to something that is not an http(s) URL");
        }
        if (next.isS3() || (from.scheme().equals("https") && !next.scheme().equals("https"))) {
            throw new Refused("the server redirects it to " + next + "; if you trust that URL, give it instead");
        }
        if (!isAllowed.test(next)) {
            throw new Refused("the server redirects it to " + next + ", which is not within inputUrls");
        }
        return next;
    }
}
