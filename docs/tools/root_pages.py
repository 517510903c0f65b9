"""A hook for MkDocs. It brings the repository's root pages into the site, with links that work in both."""

from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
IN_SITE = {
    "README.md": "index.md",
    "CHANGELOG.md": "CHANGELOG.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "LICENSE": "LICENSE",
}


def on_files(files, config):
    for name, place in IN_SITE.items():
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](").replace("](README.md", "](index.md")
        files.append(File.generated(config, place, content=text))


def on_page_markdown(markdown, **_):
    for name, place in IN_SITE.items():
        markdown = markdown.replace(f"](../{name}", f"]({place}")
    return markdown
