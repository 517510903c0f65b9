"""What `--proof` does alike for `encode` and `solve`."""

from pbenc.cli.messages import note
from pbenc.formats.reading import Instance, instance_of, parse
from pbenc.formats.source import Source
from pbenc.formats.table import OPB, format_of
from pbenc.proofs.files import ProofFiles, is_strict_opb
from pbenc.proofs.proving import Claim


def claim_of(sources: list[Source], files: ProofFiles) -> tuple[Instance, Claim]:
    """A model with integers is lowered as for `encode --to opb`, since that is the file which the proof is about."""
    instance = instance_of(parse(sources), named=True, parsimonious=True)
    first = sources[0]
    is_strict = len(sources) == 1 and format_of(first) is OPB and is_strict_opb(first.name, first.text)
    return instance, Claim(instance.problem, is_strict, files)


def name_formula(files: ProofFiles) -> None:
    if files.has_formula:
        note(f"note: the proof is about {files.formula}, which holds the problem as strict OPB")
