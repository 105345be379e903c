"""The language server under a stream of edits."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple


class Editing(NamedTuple):
    milliseconds: float  # the median, from an edit to its diagnostics
    early_megabytes: int  # resident after a tenth of the edits
    final_megabytes: int


def edit_repeatedly(piforall: str, path: Path, text: str, edits: int, at_start: bool) -> Editing:
    """Each edit sends the whole file, with a last declaration that has a new name. One at the start
    also moves every line, so that all of them are checked again."""
    server = subprocess.Popen([piforall, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    requests, replies = server.stdin, server.stdout
    assert requests and replies

    def send(message: dict[str, Any]) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        requests.flush()

    def receive() -> Any:
        return json.loads(replies.read(int(replies.readline().split()[1]) + 2))

    def codes(version: int) -> list[str]:
        """The diagnostics of a version, once its check is over."""
        found: list[str] = []
        while True:
            params = receive().get("params") or {}
            if "diagnostics" in params:
                found = [problem["code"] for problem in params["diagnostics"]]
            elif params.get("version") == version and params.get("checking") is False:
                return found

    def megabytes() -> int:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.pid)])) // 1024

    send({"id": 1, "method": "initialize", "params": {"capabilities": {}, "initializationOptions": {"status": True}}})
    receive()
    send({"method": "initialized", "params": {}})
    opened = {"uri": path.as_uri(), "languageId": "pi", "version": 0, "text": text}
    send({"method": "textDocument/didOpen", "params": {"textDocument": opened}})
    codes(0)
    times: list[float] = []
    early = 0
    for version in range(1, edits + 1):
        blank = "\n" * (version % 2 if at_start else 0)
        params = {
            "textDocument": {"uri": path.as_uri(), "version": version},
            "contentChanges": [{"text": f"{blank}{text}\nedit{version} = (TRUSTME : Bool)\n"}],
        }
        start = time.perf_counter()
        send({"method": "textDocument/didChange", "params": params})
        assert codes(version) == ["hole"]
        times.append(time.perf_counter() - start)
        early = megabytes() if version == edits // 10 else early
    result = Editing(1000 * statistics.median(times), early, megabytes())
    server.kill()
    server.wait()
    return result
