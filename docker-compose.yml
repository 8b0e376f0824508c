# A cluster on one host. See docs/guides/cluster.md.
x-ridgeline: &ridgeline
  image: localhost/ridgeline:0.1.0
  pull_policy: never
  platform: linux/amd64
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-backends: &backends
  DATABASE_URL: postgres://ridgeline:${POSTGRES_PASSWORD:?see docs/guides/cluster.md}@postgres:5432/ridgeline
  TEMPORAL_ADDRESS: temporal:7233

x-after-set-up: &after-set-up
  migrate: { condition: service_completed_successfully }
  temporal-namespace: { condition: service_completed_successfully }

x-patiently: &patiently
  interval: 5s
  timeout: 5s
  retries: 30

x-readiness: &readiness
  <<: *patiently
  test: [CMD, node, -e, "fetch('http://127.0.0.1:7420/readyz').then((r) => process.exit(+!r.ok))"]

services:
  postgres:
    image: docker.io/library/postgres:18.1
    command: [postgres, -c, max_connections=400]
    environment:
      POSTGRES_USER: ridgeline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/guides/cluster.md}
    volumes:
      - postgres:/var/lib/postgresql
      - ./deploy/temporal/create-databases.sql:/docker-entrypoint-initdb.d/temporal.sql:ro,z
    shm_size: 256m
    healthcheck:
      <<: *patiently
      # Over TCP, because the server that runs the first set-up answers on its socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, ridgeline]
    restart: unless-stopped

  temporal-migrate:
    image: docker.io/temporalio/admin-tools:1.32.0
    entrypoint: [/bin/sh, /deploy/migrate]
    environment:
      SQL_PASSWORD: ${POSTGRES_PASSWORD:?see docs/guides/cluster.md}
    volumes:
      - ./deploy/temporal:/deploy:ro,z
    depends_on:
      postgres: { condition: service_healthy }

  temporal:
    image: docker.io/temporalio/server:1.32.0
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: ridgeline
      POSTGRES_PWD: ${POSTGRES_PASSWORD:?see docs/guides/cluster.md}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /deploy/dynamic-config.yaml
    volumes:
      - ./deploy/temporal:/deploy:ro,z
    healthcheck:
      <<: *patiently
      test: [CMD, nc, -z, 127.0.0.1, '7233']
    depends_on:
      temporal-migrate: { condition: service_completed_successfully }
    restart: unless-stopped

  temporal-namespace:
    image: docker.io/temporalio/admin-tools:1.32.0
    entrypoint: [/bin/sh, /deploy/create-namespace]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    volumes:
      - ./deploy/temporal:/deploy:ro,z
    depends_on:
      temporal: { condition: service_healthy }

  temporal-ui:
    image: docker.io/temporalio/ui:2.54.1
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    # It has no login, so it stays on loopback.
    ports: ['127.0.0.1:8233:8080']
    depends_on:
      temporal: { condition: service_healthy }
    restart: unless-stopped

  migrate:
    <<: *ridgeline
    # The API and the workers use this image too.
    build:
      context: .
      dockerfile: deploy/ridgeline.Dockerfile
    command: [migrate]
    environment: *backends
    tmpfs: [/tmp]
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *ridgeline
    command: [serve, --host, 0.0.0.0]
    environment:
      <<: *backends
      RIDGELINE_OPERATOR_TOKEN: ${RIDGELINE_OPERATOR_TOKEN:?see docs/guides/cluster.md}
      RIDGELINE_WEBHOOK_URL: ${RIDGELINE_WEBHOOK_URL:-}
      RIDGELINE_WEBHOOK_SECRET: ${RIDGELINE_WEBHOOK_SECRET:-}
    tmpfs: [/tmp]
    ports: ['${RIDGELINE_LISTEN:-127.0.0.1:7420}:7420']
    healthcheck: *readiness
    depends_on: *after-set-up
    restart: unless-stopped

  worker:
    <<: *ridgeline
    command: [worker, --grace, '20', --port, '7420']
    environment:
      <<: *backends
      RIDGELINE_SLOTS: ${RIDGELINE_SLOTS:-2}
    # Each replica gets a volume of its own, on disk: a step's files can run to gigabytes.
    volumes: [/tmp]
    stop_grace_period: 40s
    healthcheck: *readiness
    depends_on: *after-set-up
    restart: unless-stopped

volumes:
  postgres:
