# See docs/operating.md. Set DATABASE_PASSWORD, POSTGRES_PASSWORD and CMMS_BASE_URL in a file called .env.
x-rocof: &rocof
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgresql://rocof:${DATABASE_PASSWORD:?choose one, of letters and digits}@postgres/rocof
    REDIS_URL: redis://redis/0
    CMMS_BASE_URL: ${CMMS_BASE_URL:?the address that users type}
    POSTGRES_PASSWORD: ""
  volumes:
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *rocof
    command: cmms migrate --no-input
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy
  web:
    <<: *rocof
    command: gunicorn cmms.wsgi --bind 0.0.0.0:8000 --preload --workers 2 --threads 4 --timeout 300
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
  worker:
    <<: *rocof
    command: celery --app cmms.celery worker --concurrency 2
  beat:
    <<: *rocof
    command: celery --app cmms.celery beat
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose one for the superuser}
    configs:
      - source: role
        target: /docker-entrypoint-initdb.d/role.sql
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 3s
      retries: 40
  redis:
    image: redis:7.2
    restart: unless-stopped

configs:
  # Rocof's role is no superuser, or row-level security would not apply to it.
  role:
    content: |
      CREATE ROLE rocof LOGIN PASSWORD '${DATABASE_PASSWORD}';
      CREATE DATABASE rocof OWNER rocof;

volumes:
  data:
  postgres:
