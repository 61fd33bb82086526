import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import aiohttp

from bot.web import files
from bot.web.server import application_of, listening
from tests.test_wheel import CHECKOUT


async def test_every_file_of_the_page_is_served_whole_with_its_type(site):
    types = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
    paths = {f"/page/{path.relative_to(files.PAGE)}": path for path in files.PAGE.rglob("*.*")}
    for target, path in (paths | {"/": files.PAGE / "index.html"}).items():
        async with site.request(target) as response:
            assert await response.read() == path.read_bytes(), target
            assert response.content_type == types.get(path.suffix, "image/svg+xml")
            assert response.headers["Content-Encoding"] == "gzip"


async def test_a_client_that_takes_no_gzip_gets_none(site):
    for accepted in ("identity", "br, gzip;q=0", "gzip; q=0.0"):
        async with site.request("/", headers={"Accept-Encoding": accepted}) as response:
            assert "Content-Encoding" not in response.headers


async def test_a_copy_stays_good_until_the_file_changes():
    def write(text, changed):
        Path("index.html").write_text(text)
        os.utime("index.html", (changed, changed))

    write("old", 1)
    application = application_of(files.routes(Path()))
    async with listening("0", application) as url, aiohttp.ClientSession() as session:
        kept = {"If-None-Match": (await session.get(url)).headers["ETag"]}
        assert (await session.get(url, headers=kept)).status == 304
        write("new", 2)
        assert await (await session.get(url, headers=kept)).text() == "new"


async def test_nothing_outside_the_page_is_served(site):
    outside = "../site.py", "..%2fsite.py", "%2e%2e/site.py", "..%5csite.py", "map", "app.js%00"
    for name in (*outside, "../page/app.js", str(files.PAGE / "app.js")):
        async with site.request(f"/page/{name}") as response:
            assert (response.status, (await response.json())["status"]) == (404, "not_found"), name


def test_the_site_is_built_without_pillow():
    check = "import sys, bot.web.site; sys.exit('PIL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_the_wheel_carries_every_file_of_the_page():
    build = [sys.executable, "-m", "uv", "--quiet", "build", "--wheel", "--out-dir", "dist"]
    subprocess.run([*build, CHECKOUT], check=True)
    with ZipFile(*Path("dist").glob("*.whl")) as wheel:
        shipped = set(wheel.namelist())
    page = {path.relative_to(CHECKOUT).as_posix() for path in files.PAGE.rglob("*.*")}
    assert "bot/web/page/index.html" in page
    assert page <= shipped
