"""`h2supply init`: a folder that runs as it is, and is meant to be edited."""

import shlex
import shutil
from argparse import Namespace

from h2supply import files
from h2supply.config.base import BUNDLED_DIR, WORKFLOW_DIR
from h2supply.errors import InputError, listing


def run(options: Namespace) -> int:
    sources = {path.name: path for path in sorted((BUNDLED_DIR / "starter").iterdir())}
    sources["defaults.yaml"] = WORKFLOW_DIR / "config" / "config.yaml"
    if present := [name for name in sources if (options.dir / name).exists()]:
        raise InputError(f"{options.dir} already has {listing(present)}. Nothing was changed.")
    with files.staged(options.dir) as scratch:
        for name, source in sources.items():
            shutil.copyfile(source, scratch / name)
    print(f"Wrote {', '.join(sources)} to {options.dir}")
    print(f"Edit them, then: h2supply run --dir {shlex.quote(str(options.dir))}")
    print("The costs are the thesis's. For real ones, turn on the line `use:` in config.yaml.")
    return 0
