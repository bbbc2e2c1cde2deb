"""Prints docs/catalogue.md from the code: `python docs/make_catalogue.py > docs/catalogue.md`."""

import hardsched

TABLES = (
    ("Reductions", "reductions", ("name", "from", "class", "consequence", "parameters", "citation")),
    ("Bridges", "bridges", ("name", "from", "to", "summary")),
    ("The papers' algorithms", "algorithms", ("name", "class", "guarantee", "running_time", "parameters", "citation")),
    ("General methods", "algorithms", ("name", "summary")),
    ("Families", "families", ("name", "summary", "least_jobs", "parameters")),
)


def cell(key, entry):
    value = entry[key] or (entry.get("to") if key == "class" else "")
    text = ", ".join(value) if isinstance(value, list | dict) else str(value)
    return (f"`{text}`" if key == "name" else text).replace("|", "\\|")


def page():
    lines = ["# Catalogue", "", "What `hardsched list` knows. This page is written by `docs/make_catalogue.py`."]
    for title, topic, keys in TABLES:
        entries = hardsched.list(topic)[topic]
        if topic == "algorithms":
            entries = [entry for entry in entries if bool(entry["citation"]) == ("citation" in keys)]
        rows = [[key.replace("_", " ") for key in keys], ["---"] * len(keys)]
        rows += [[cell(key, entry) for key in keys] for entry in entries]
        lines += ["", f"## {title}", "", *(f"| {' | '.join(row)} |" for row in rows)]
        if ours := [f"- `{entry['name']}`: {entry['ours']}" for entry in entries if entry.get("ours")]:
            lines += ["", "### What is the paper's, and what is ours", "", *ours]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
