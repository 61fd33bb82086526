# Copy .env.example to .env, set TELEGRAM_BOT_TOKEN and POSTGRES_PASSWORD, then: docker compose up -d
services:
  bot:
    build: .
    env_file: .env
    environment:
      TELEGRAM_BOT_TOKEN: ${TELEGRAM_BOT_TOKEN:?Set TELEGRAM_BOT_TOKEN in .env}
      METROBOT_DATABASE_URL: postgresql://metrobot@database/metrobot
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      # Fixed, so that an address in .env cannot move them away from the published ports.
      METROBOT_WEBHOOK_LISTEN: 0.0.0.0:8080
      METROBOT_STATUS_LISTEN: 0.0.0.0:9090
      METROBOT_WEB_LISTEN: 0.0.0.0:8000
    # Each variable is the host's side, as HOST:PORT. "127.0.0.1:" takes any free port.
    ports:
      - "${PUBLISH_WEBHOOK:-127.0.0.1:8080}:8080"
      - "${PUBLISH_STATUS:-127.0.0.1:9090}:9090"
      - "${PUBLISH_WEB:-127.0.0.1:8000}:8000"
    volumes:
      - bot:/data
      # For METROBOT_NETWORK=/feeds/feed.zip and METROBOT_LOADS=/feeds/loads.csv. A change to either
      # is swapped in while the bot runs.
      - type: bind
        source: ${FEEDS_DIR:-./data}
        target: /feeds
        read_only: true
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 10s
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: metrobot
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "metrobot"]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  bot:
  database:
