# Copy .env.example to .env first. docs/deployment.md has the steps.
name: fmea

x-app: &app
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgres://fmea@postgres/fmea
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    FMEA_BASE_URL: ${FMEA_BASE_URL:?set FMEA_BASE_URL in .env}
  volumes:
    - data:/data # the secret key, made on first start
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-timing: &timing
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 60s

services:
  # Stops the start if compose has cut a value in .env at a $.
  check-env:
    build: .
    restart: "no"
    user: root # to read a file that only its owner may
    network_mode: none
    command: [python, -m, fmea_site.env_file, /env]
    volumes:
      - ./.env:/env:ro

  migrate:
    <<: *app
    restart: "no"
    command: [fmea, prepare]
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *app
    command: [gunicorn, --config, "python:fmea_site.gunicorn", --bind, "0.0.0.0:8000"]
    ports:
      - ${FMEA_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *timing
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz")

  # Recalculations have a worker of their own, so a simulation never holds one up.
  worker:
    <<: *app
    command: [celery, -A, fmea_site, worker, -Q, quick, -c, "2", -n, quick@fmea]
    healthcheck:
      <<: *timing
      test: [CMD, celery, -A, fmea_site, inspect, ping, -t, "10", -d, quick@fmea]

  slow-worker:
    <<: *app
    command: [celery, -A, fmea_site, worker, -Q, slow, -c, "2", -n, slow@fmea]
    healthcheck:
      <<: *timing
      test: [CMD, celery, -A, fmea_site, inspect, ping, -t, "10", -d, slow@fmea]

  beat:
    <<: *app
    command: [celery, -A, fmea_site, beat, --schedule, beat-schedule]
    healthcheck:
      <<: *timing
      test: [CMD-SHELL, "find . -name 'beat-schedule*' -mmin -2 | grep -q ."]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fmea
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    depends_on: # it keeps the password of its first start
      check-env:
        condition: service_completed_successfully
    healthcheck:
      <<: *timing
      interval: 5s
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, fmea]

  # Jobs are rows in PostgreSQL, so Redis holds nothing worth keeping.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      <<: *timing
      interval: 5s
      test: [CMD, redis-cli, ping]

volumes:
  data:
  postgres:
