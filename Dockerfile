FROM python:3.12-slim-trixie

# pg_dump and pg_restore, for `cmms backup`. They must be no older than the server in compose.yaml.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home rocof \
    && install -d -o rocof /data
COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -rf /src

USER rocof
WORKDIR /data
ENV CMMS_DATA_DIR=/data CMMS_LOG_FORMAT=json PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["cmms", "serve", "--host", "0.0.0.0"]
