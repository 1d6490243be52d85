# Kafka, a front end, three back ends and their workers. From this directory of a built or unpacked distribution:
#   docker compose up -d --build
#   docker compose run --rm client pdls
#   PARALOAD_INPUT=/data docker compose run --rm client pdload SALES --input /input/sales.csv
# All parts share one volume, keys included, so this is for one machine.
name: paraload

x-part: &part
  image: paraload
  pull_policy: never
  init: true
  logging:
    driver: local
    options: {max-size: 10m, max-file: "4"}
  volumes:
    - cluster:/cluster

x-server: &server
  <<: *part
  restart: unless-stopped
  depends_on:
    configure:
      condition: service_completed_successfully

x-postgres: &postgres
  <<: *server
  stop_signal: SIGINT # The fast shutdown; SIGTERM would wait for the workers' sessions.
  stop_grace_period: 5m
  healthcheck:
    test: pg_isready -h $$HOSTNAME -p 25432
    interval: 2s
    retries: 150

x-health: &health
  interval: 5s
  timeout: 30s
  start_period: 2m

x-worker: &worker
  <<: *server
  stop_grace_period: 11m # Longer than drainSeconds.
  depends_on:
    install:
      condition: service_completed_successfully

services:
  configure:
    <<: *part
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
    command: node configure

  kafka:
    <<: *server
    command: node kafka
    healthcheck:
      test: ["CMD", "bash", "-c", ": < /dev/tcp/kafka/29093"]
      interval: 2s
      retries: 60

  fes1: {<<: *postgres, command: node postgres fes1}
  bes1: {<<: *postgres, command: node postgres bes1}
  bes2: {<<: *postgres, command: node postgres bes2}
  bes3: {<<: *postgres, command: node postgres bes3}

  install:
    <<: *part
    command: pdstart
    depends_on:
      kafka: {condition: service_healthy}
      fes1: {condition: service_healthy}
      bes1: {condition: service_healthy}
      bes2: {condition: service_healthy}
      bes3: {condition: service_healthy}

  worker1: {<<: *worker, command: node worker 1, healthcheck: {<<: *health, test: node health 1}}
  worker2: {<<: *worker, command: node worker 2, healthcheck: {<<: *health, test: node health 2}}
  worker3: {<<: *worker, command: node worker 3, healthcheck: {<<: *health, test: node health 3}}

  client:
    <<: *part
    profiles: [client]
    # Error files, rejects and reports stay in this volume, since the image's user may not write to a directory of yours.
    working_dir: /output
    environment:
      TMPDIR: /output
    volumes:
      - cluster:/cluster
      - ${PARALOAD_INPUT:-.}:/input:ro
      - output:/output
    depends_on:
      worker1: {condition: service_healthy}
      worker2: {condition: service_healthy}
      worker3: {condition: service_healthy}

volumes:
  cluster:
  output:
