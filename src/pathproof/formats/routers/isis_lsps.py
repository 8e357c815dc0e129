"""What the parsers of IS-IS share: a level's LSPs, in the order in which a router lists them."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from pathproof.formats.routers.database import Database, Part, Record, mark_whole
from pathproof.formats.source import Source
from pathproof.support.text import counted, quoted

SYSTEM_ID = re.compile(r"[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}")
LSP_ID = r"\S+\.[0-9a-fA-F]{2}-[0-9a-fA-F]{2}"
NEIGHBOUR_ID = r"\S+\.[0-9a-fA-F]{2}"
# No host name has a blank, so this cannot be part of one.
TWIN_MARK = " #"


def split_id(node: str) -> tuple[str, str]:
    """The system, by its id or host name, and the pseudonode, which is 00 for the router itself."""
    system, _, pseudonode = node.rpartition(".")
    return system.lower() if SYSTEM_ID.fullmatch(system) else system, pseudonode.lower()


@dataclass
class Listing:
    source: Source
    part: Part
    command: str
    records: list[Record] = field(default_factory=list)
    _systems: Counter[str] = field(default_factory=Counter)

    def add(self, place: int | str, lsp_id: str, sequence: int) -> Record:
        """Host names are cut to fit their column, so two systems may be shown alike."""
        if not re.fullmatch(LSP_ID, lsp_id):
            raise self.source.fault(place, f"{quoted(lsp_id)} is not the id of an LSP")
        (system, pseudonode), fragment = split_id(lsp_id[:-3]), lsp_id[-2:].lower()
        self._systems[system] += pseudonode == fragment == "00" and not SYSTEM_ID.fullmatch(system)
        if self._systems[system] > 1:
            system += f"{TWIN_MARK}{self._systems[system]}"
        node, piece = f"{system}.{pseudonode}", "" if fragment == "00" else fragment
        record = Record(
            self.part, node, piece, self.source, place, self.command, sequence, pseudonode != "00"
        )
        self.records.append(record)
        return record

    def close(self, database: Database, declared: int | None = None, *, is_whole: bool = False) -> None:
        if self.records and declared is not None and declared > len(self.records):
            counts = f"the router counts {counted(declared, 'LSP')}, but the dump has {len(self.records):,}"
            raise self.records[-1].fault(counts)
        # Without the heading of its level, it has lost its start.
        if declared is not None or (is_whole and self.part.area):
            mark_whole(self.records)
        if any(count > 1 for count in self._systems.values()):
            self._retire_stale_twins()
        database.records += self.records
        self.records, self._systems = [], Counter()

    def _retire_stale_twins(self) -> None:
        """A router that got a new system id leaves its old LSP behind, under the same host name."""
        twins: defaultdict[str, dict[str, bool]] = defaultdict(dict)
        for record in (each for each in self.records if not (each.is_lan or each.piece)):
            system = split_id(record.node)[0]
            twins[system.partition(TWIN_MARK)[0]][system] = record.is_aged_out or record.is_unreachable
        renamed: dict[str, str] = {}
        for name, is_stale in twins.items():
            if len(is_stale) > 1 and sum(is_stale.values()) == len(is_stale) - 1:
                renamed |= {
                    system: f"{system} (stale)" if stale else name for system, stale in is_stale.items()
                }
        for record in self.records:
            system, pseudonode = split_id(record.node)
            if system in renamed:
                record.node = f"{renamed[system].replace(TWIN_MARK, ' ')}.{pseudonode}"
                record.is_aged_out |= renamed[system].endswith("(stale)")
