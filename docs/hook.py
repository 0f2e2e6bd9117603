"""A hook for MkDocs. The site has the README and all that it leads to, each at its path in the
repository, so that the same links work there and in plain Markdown."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import h2supply

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r'(?:\]\(|src=")([^):#"]+)[)#"]')


def on_files(files: Files, config: MkDocsConfig) -> Files:
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    found = [ROOT / "README.md", ROOT / "docs/site.css", *sorted(ROOT.glob("docs/*.md"))]
    for page in found:
        links = LINK.findall(page.read_text("utf-8")) if page.suffix == ".md" else []
        targets = dict.fromkeys((page.parent / link).resolve() for link in links)
        found += [path for path in targets if path.is_file() and path not in found]
    paths = (path.relative_to(ROOT).as_posix() for path in found)
    own = [File(path, str(ROOT), config.site_dir, config.use_directory_urls) for path in paths]
    names = "\n".join(f"::: h2supply.{name}\n" for name in sorted(h2supply.__all__, key=str.lower))
    reference = (
        f"# Python signatures\n\nFrom the docstrings. [Python](api.md) has examples.\n\n{names}"
    )
    return Files([*of_theme, *own, File.generated(config, "docs/reference.md", content=reference)])
