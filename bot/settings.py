"""Settings, from the environment or a .env file. docs/settings.md lists them."""

from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from core.city import load_recommender
from core.errors import InputError
from core.routing.recommender import Recommender

_PREFIX = "METROBOT_"


def _default_database_url() -> str:
    return f"sqlite:///{user_data_path('metrobot') / 'metrobot.db'}"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX,
        env_file=".env",
        env_file_encoding="utf-8-sig",
        env_ignore_empty=True,
        extra="ignore",
        str_strip_whitespace=True,
    )

    telegram_bot_token: SecretStr | None = Field(
        default=None, validation_alias="TELEGRAM_BOT_TOKEN"
    )
    api_url: str = Field(default="https://api.telegram.org", pattern=r"^https?://\S+$")
    database_url: str = Field(default_factory=_default_database_url, repr=False)
    network: Path | None = None
    route_types: str | None = None
    loads: Path | None = None
    send_limit: int = Field(default=30, ge=0)  # messages a second over all replicas; 0: no pacing
    webhook_url: str | None = Field(default=None, pattern=r"^https?://\S+$")
    webhook_secret: SecretStr | None = None
    webhook_listen: str | None = None  # PORT, for loopback, or HOST:PORT
    status_listen: str | None = None  # the same, for /health and /metrics
    log_level: str = Field(default="INFO", pattern=r"(?i)^(debug|info|warning|error)$")

    def load_recommender(self) -> Recommender:
        return load_recommender(self.network, self.loads, self.route_types)


def read_settings(**flags: Any) -> Settings:
    """A flag that is not None overrides its setting."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problem = error.errors(include_input=False)[0]
        name = _PREFIX + str(problem["loc"][0]).upper()
        raise InputError(f"{name} is wrong: {problem['msg']}. See docs/settings.md.") from None
    except UnicodeError:
        raise InputError(".env is not in UTF-8. Save it again in UTF-8.") from None
