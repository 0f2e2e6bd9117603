import json
from pathlib import Path

from h2supply.report import figures, style
from h2supply.workflow.job import job

with job(snakemake.log[0]):
    folder = Path(snakemake.output[0]).parent
    for name, exhibit in json.loads(snakemake.params.exhibits).items():
        paths = {role: snakemake.input[f"{name} {role}"] for role in exhibit["inputs"]}
        figure = getattr(figures, exhibit["drawing"])(**paths, **exhibit["options"])
        style.footnote(figure, exhibit["note"])
        style.save(figure, folder / f"{name}.png", folder / f"{name}.pdf")
