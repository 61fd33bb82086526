"""What Telegram hands a Mini App as it opens."""

import hashlib
import hmac
import json
from urllib.parse import quote, urlencode


def signed(token, fields):
    """initData with exactly these fields."""
    key = hmac.new(b"WebAppData", token.encode(), hashlib.sha256).digest()
    text = "\n".join(f"{name}={fields[name]}" for name in sorted(fields))
    digest = hmac.new(key, text.encode(), hashlib.sha256).hexdigest()
    return urlencode({**fields, "hash": digest}, quote_via=quote)


def init_data(token, user, at, **more):
    """`user` is in JSON's form, and `at` a Unix time. Telegram escapes slashes in JSON."""
    described = json.dumps(user, ensure_ascii=False, separators=(",", ":")).replace("/", "\\/")
    fields = {"query_id": "AAH", "user": described, "auth_date": int(at), "signature": "c2ln"}
    return signed(token, fields | more)


def launch_fragment(data, background="#ffffff"):
    """What follows # in the page's address."""
    parameters = {
        "tgWebAppData": data,
        "tgWebAppVersion": "8.0",
        "tgWebAppPlatform": "android",
        "tgWebAppThemeParams": json.dumps({"bg_color": background}),
    }
    return urlencode(parameters, quote_via=quote)
