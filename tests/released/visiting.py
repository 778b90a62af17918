"""Plain HTTP to a real server."""

import html
import json
import re
import urllib.error
import urllib.request

SECRET = "0123456789abcdef0123"


class Client:
    """Keeps cookies and follows redirects, as a browser does."""

    def __init__(self, server, token=None):
        self.address = server.address
        self.headers = {"X-Token": token} if token else {}
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )

    def call(self, method, path, body=None):
        """The status and content. A body in bytes is a form, and any other is sent as JSON."""
        headers = dict(self.headers)
        if body is not None and not isinstance(body, bytes):
            body, headers["Content-Type"] = json.dumps(body).encode(), "application/json"
        request = urllib.request.Request(self.address + path, body, headers, method=method)
        try:
            reply = self.opener.open(request, timeout=300)
        except urllib.error.HTTPError as refusal:
            reply = refusal
        with reply:
            return reply.status, reply.read()

    def get(self, path):
        status, content = self.call("GET", path)
        assert status == 200, f"{path[:80]}: {status} {content[:300]}"
        return content

    def json(self, method, path, body=None):
        status, content = self.call(method, path, body)
        assert status == 200, f"{path}: {status} {content[:300]}"
        return json.loads(content)

    def trigger(self, wanted, values):
        """Run the Dash callback that has a `wanted` input, with these values by property."""
        callback = next(
            each
            for each in self.json("GET", "/_dash-dependencies")
            if not each.get("clientside_function") and any(map(wanted, each["inputs"]))
        )
        name = callback["output"]
        outputs = [
            dict(zip(("id", "property"), each.rsplit(".", 1), strict=True))
            for each in name.strip(".").split("...")
        ]
        body = {
            "output": name,
            "outputs": outputs if name.startswith("..") else outputs[0],
            "changedPropIds": [
                "{id}.{property}".format(**each) for each in callback["inputs"] if wanted(each)
            ],
        }
        for part in ("inputs", "state"):
            body[part] = [each | {"value": values.get(each["property"])} for each in callback[part]]
        return self.json("POST", "/_dash-update-component", body)


def visible_text(page):
    bare = re.sub(r"(?s)<(script|style)\b.*?</\1>|<[^>]*>", " ", page.decode().replace("<wbr>", ""))
    return " ".join(html.unescape(bare).split())


def numbers_in(text):
    return set(re.findall(r"\d+(?:[.,]\d+)*", text))
