"""Makes the site's search cover the API reference, and work without a web server.

A page that is opened as a file may neither fetch the search index nor start a worker from another file. It may load a
script, though, so both go into scripts. Version 8 of the theme takes them from the global variable `__search`. Version 9
loads the index itself, and gets the worker from a replacement of the class `Worker`.
"""

import html
import json
from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

# Below the root of the site. theme/main.html loads it.
SCRIPT = "search/manyways_search.js"
# The theme's own reading of a query takes the colons in `Node::After` for an operator.
_WORDS = '(query) => (query.match(/\\w+/g) ?? []).join(" ")'


class Entry(TypedDict):
    """A page or a section that the search can find. Its fields are plain text."""

    location: str
    title: str
    text: str


def write_script(site: Path, more_entries: Iterable[Entry]) -> None:
    """Writes SCRIPT from the index that MkDocs has left in `site`."""
    index = json.loads((site / "search/search_index.json").read_text())
    is_version_9 = "pipeline" in index["config"]
    # Version 8 escapes an entry's text itself, but not its title.
    for entry in more_entries:
        text = html.escape(entry["text"]) if is_version_9 else entry["text"]
        index["docs"].append(dict(entry, title=html.escape(entry["title"]), text=text))
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    worker_url = f"URL.createObjectURL(new Blob([{json.dumps(worker.read_text())}]))"
    if is_version_9:
        index["config"]["pipeline"] = []  # It would ignore common words, such as After, which are names in the API.
        (site / "search/search_index.json").write_text(json.dumps(index))
        (site / "search/search_index.js").write_text(f"var __index = {json.dumps(index)};\n")
        script = (
            "Worker = class extends Worker {\n"
            f"  constructor() {{ super({worker_url}); }}\n"
            "  postMessage(message) {\n"
            f'    super.postMessage(typeof message.data === "string" ? {{ ...message, data: ({_WORDS})(message.data) }} : message);\n'
            "  }\n"
            "};\n"
        )
    else:
        script = f"var __search = {{ index: Promise.resolve({json.dumps(index)}), worker: {worker_url}, transform: {_WORDS} }};\n"
    (site / SCRIPT).write_text(script)
