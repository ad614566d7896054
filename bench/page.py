"""page.py PROGRAM FOLDER ADDRESS prints the seconds that a new server takes for a batch's page.

The time includes the page's pictures, fetched one after another. It is the median of three servers.
"""

import html
import re
import statistics
import subprocess
import sys
import time
import urllib.parse
import urllib.request


def first_request(program: str, folder: str, address: str) -> float:
    command = [program, "ui", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            printed = urllib.parse.urlsplit(server.stdout.readline().strip())
            base = f"{printed.scheme}://{printed.netloc}"
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            start = time.perf_counter()
            page = browser.open(f"{base}{address}&{printed.query}").read().decode()  # the query is the token
            fronts = re.findall(r'src="(/front[^"]+)"', page)
            for front in fronts:
                browser.open(base + html.unescape(front)).read()
            seconds = time.perf_counter() - start
        finally:
            server.terminate()
    if not fronts:
        sys.exit(f"{address} shows no card")
    return seconds


print(statistics.median(first_request(*sys.argv[1:4]) for _ in range(3)))
