import asyncio
import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import aiohttp

from tests.botapi import BotApiServer

CHECKOUT = Path(__file__).parents[1]


def install_wheel():
    """Into a new environment that borrows this one's libraries, but cannot see the checkout."""
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "build", "--wheel", "--out-dir", "dist", CHECKOUT], check=True)
    subprocess.run([*uv, "venv", "--python", sys.executable, "fresh"], check=True)
    subprocess.run(
        [*uv, "pip", "install", "--python", "fresh", "--no-deps", *Path("dist").glob("*.whl")],
        check=True,
    )
    (site,) = Path("fresh").glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    # A file in the folder's place: even as root, nothing can then be cached in the install.
    (site / "core" / "routing" / "search" / "__pycache__").touch()
    return Path("fresh/bin").absolute()


async def test_the_installed_wheel_answers_a_query_and_serves_the_bot_and_the_page(
    monkeypatch, unused_tcp_port
):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    scripts = await asyncio.to_thread(install_wheel)

    async def output(*command):
        process = await asyncio.create_subprocess_exec(
            *command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        return (await process.communicate())[0].decode()

    first, second = [await output(scripts / "metrobot", "compile") for _ in range(2)]
    assert "Compiling" in first
    assert "Compiling" not in second
    assert "fresh" in await output(scripts / "python", "-c", "import core; print(core.__file__)")
    answer = await output(
        scripts / "metrobot", "route", "莘庄", "七宝", "--at", "2026-12-22T08:00", "--json"
    )
    assert json.loads(answer)["routes"][0]["crowding_cost"] > 0

    async with BotApiServer() as api:
        settings = {"TELEGRAM_BOT_TOKEN": api.token, "METROBOT_API_URL": api.url}
        port = unused_tcp_port
        bot = await asyncio.create_subprocess_exec(
            scripts / "metrobot", "run", "--web", str(port), env=os.environ | settings
        )
        try:
            rider = api.user("zh")
            rider.send("莘庄到七宝 明早8点")
            assert "常态拥挤度" in (await rider.chat.next(60)).text
            async with aiohttp.ClientSession(f"http://127.0.0.1:{port}") as web:
                for path in ("/", "/page/app.js", "/page/map/map.css", "/api/network"):
                    assert (await web.get(path)).status == 200
        finally:
            bot.terminate()
        assert await bot.wait() == 0
