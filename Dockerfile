FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY bot bot
COPY core core
COPY data data
COPY migrations migrations
RUN python -m venv /opt/metrobot \
    && /opt/metrobot/bin/pip install --no-cache-dir --constraint requirements.lock '.[postgres]'

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home --home-dir /data metrobot \
    && install -d -o metrobot -g metrobot /data /var/cache/metrobot
COPY --from=build /opt/metrobot /opt/metrobot
ENV PATH=/opt/metrobot/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    XDG_DATA_HOME=/data \
    XDG_CACHE_HOME=/data/cache \
    NUMBA_CACHE_DIR=/var/cache/metrobot \
    NUMBA_CPU_NAME=generic \
    METROBOT_STATUS_LISTEN=0.0.0.0:9090 \
    METROBOT_WEBHOOK_LISTEN=0.0.0.0:8080
USER 10001
WORKDIR /data
# For a generic processor, so that the result holds on whichever machine runs the image.
RUN metrobot compile
VOLUME /data
EXPOSE 8000 8080 9090
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:9090/health', timeout=8)"]
ENTRYPOINT ["metrobot"]
CMD ["run"]
