"""Everything that `loftsman grasshopper build` writes."""

from __future__ import annotations

from pathlib import Path

from loftsman._messages import Caution
from loftsman_plugin.grasshopper.packaging.building import component_files
from loftsman_plugin.grasshopper.packaging.examples import example_files
from loftsman_plugin.grasshopper.packaging.yak import yak_name, yak_package
from loftsman_plugin.pipeline.output_folder import OutputFolder, writing_to


def write_release(out: Path) -> tuple[list[str], list[Caution]]:
    """Returns the files' paths within `out`, and warnings on what became of an earlier build."""
    components, examples = component_files(), example_files()
    files = {f"components/{name}": data for name, data in components.items()}
    files |= {f"examples/{name}": data for name, data in examples.items()}
    files[yak_name()] = yak_package(components, examples)
    with OutputFolder(out, "grasshopper") as folder:
        with writing_to(out):
            for name, data in files.items():
                (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
                (folder.staging / name).write_bytes(data)
        changes = folder.publish(inputs=())
    return sorted(files), [Caution("earlier-output-changed", words) for words in changes]
