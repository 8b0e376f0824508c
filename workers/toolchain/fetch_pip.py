"""Fetches one wheel of pip, for a Python that has none: fetch_pip.py WHEEL_NAME FOLDER."""

import configparser
import html
import os
import re
import ssl
import sys
import urllib.parse
import urllib.request

wheel, folder = sys.argv[1:]
user_config = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")
config = configparser.RawConfigParser()
config.read(
    [
        "/etc/xdg/pip/pip.conf",
        "/etc/pip.conf",
        os.path.expanduser("~/.pip/pip.conf"),
        os.path.join(user_config, "pip/pip.conf"),
        os.environ.get("PIP_CONFIG_FILE", ""),
    ]
)


def setting(name):
    variable = "PIP_" + name.upper().replace("-", "_")
    return os.environ.get(variable) or config.get("global", name, fallback=None)


index = urllib.parse.urlsplit(setting("index-url") or "https://pypi.org/simple")
passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
host = index.netloc.rpartition("@")[2]
if index.username:
    login = [urllib.parse.unquote(part or "") for part in (index.username, index.password)]
    passwords.add_password(None, host, *login)
proxy = setting("proxy")
opener = urllib.request.build_opener(
    urllib.request.HTTPBasicAuthHandler(passwords),
    urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=setting("cert"))),
    urllib.request.ProxyHandler({"http": proxy, "https": proxy} if proxy else None),
)

page = opener.open(index._replace(netloc=host).geturl().rstrip("/") + "/pip/", timeout=60)
link = re.search(rf'href="([^"]*{re.escape(wheel)})[#"]', page.read().decode())
if not link:
    sys.exit(f"{host} does not list {wheel}")
with open(os.path.join(folder, wheel), "wb") as file:
    file.write(opener.open(urllib.parse.urljoin(page.url, html.unescape(link[1])), timeout=60).read())
