# Needs POSTGRES_PASSWORD in the environment or in .env. See docs/production.md.
x-feldbuch: &feldbuch
  build: .
  restart: unless-stopped
  # A worker finishes its job first. Docker would kill it after 10 s.
  stop_grace_period: 5m
  environment:
    DATABASE_URL: "postgres://feldbuch@database:5432/feldbuch"
    PGPASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}"
    REDIS_URL: "redis://broker:6379/0"
    FELDBUCH_URL: "${FELDBUCH_URL:-}"
    FELDBUCH_LISTEN: "${FELDBUCH_LISTEN:-127.0.0.1:8000}"
    FELDBUCH_PROXIES: "${FELDBUCH_PROXIES:-0}"
  volumes:
    - "data:/data"
  depends_on:
    database:
      condition: service_healthy
    broker:
      condition: service_healthy

services:
  web:
    <<: *feldbuch
    command: ["feldbuch", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "${FELDBUCH_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  # A worker for each queue, so that a crew's reading never waits behind a bulk batch.
  interactive-worker:
    <<: *feldbuch
    command: ["feldbuch", "worker", "--queue", "interactive"]
    healthcheck: &worker-check
      test: ["CMD", "feldbuch", "worker", "--queue", "interactive", "--check"]
      interval: 30s
      timeout: 20s
      start_period: 60s

  bulk-worker:
    <<: *feldbuch
    command: ["feldbuch", "worker", "--queue", "bulk"]
    healthcheck:
      <<: *worker-check
      test: ["CMD", "feldbuch", "worker", "--queue", "bulk", "--check"]

  database:
    image: postgres:17
    restart: unless-stopped
    # Time for its last checkpoint.
    stop_grace_period: 1m
    environment:
      POSTGRES_USER: feldbuch
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}"
    volumes:
      - "database:/var/lib/postgresql/data"
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "feldbuch"]
      interval: 5s
      retries: 12

  # Holds nothing that the database does not, so it needs no volume.
  broker:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "-h", "127.0.0.1", "-p", "6379", "ping"]
      interval: 5s
      retries: 12

volumes:
  data:
  database:
