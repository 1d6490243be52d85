# One image for every part. Build it from the root of a built or unpacked distribution:
#   docker build -f deploy/Dockerfile -t paraload .
# It starts from PostgreSQL's, so that a worker runs as the owner of its server's files, as the direct path needs.
FROM postgres:18

RUN apt-get update \
    && apt-get install -y --no-install-recommends default-jre-headless openssl procps \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o postgres -g postgres -m 700 /cluster /output

COPY bin /opt/paraload/bin
COPY lib /opt/paraload/lib
COPY LICENSE NOTICE /opt/paraload/
COPY licenses /opt/paraload/licenses
COPY deploy /opt/paraload/deploy

ENV PATH=/opt/paraload/bin:/opt/paraload/deploy/compose:$PATH PDDIR=/cluster/client
USER postgres
STOPSIGNAL SIGTERM
ENTRYPOINT []
CMD ["pdls"]
