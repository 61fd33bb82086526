# Copy .env.example to .env, set TELEGRAM_BOT_TOKEN and POSTGRES_PASSWORD, then: docker compose up -d
services:
  bot:
    build: .
    env_file: .env
    environment:
      TELEGRAM_BOT_TOKEN: ${TELEGRAM_BOT_TOKEN:?Set TELEGRAM_BOT_TOKEN in .env}
      METROBOT_DATABASE_URL: postgresql://metrobot@database/metrobot
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - bot:/data
    depends_on:
      database:
        condition: service_healthy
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
