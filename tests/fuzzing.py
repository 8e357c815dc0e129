"""What the fuzzers call: any input gives a result or an InputError, and nothing else.

For a long run guided by coverage: pip install atheris && python tests/fuzzing.py -max_total_time=600
"""

import contextlib
import sys
import tempfile
from pathlib import Path

from export_samples import EXPORTS
from format_samples import CAIDA, DIMACS, SAMPLES
from router_dumps import MAKES, PLAIN_MAKES, dump

TEXTS = [text for _, text, _ in SAMPLES] + [
    CAIDA,
    DIMACS,
    *map(dump, MAKES + PLAIN_MAKES),
    *EXPORTS.values(),
    'Title\nA;Z;ms;Type\na;"b c";1,5;Directed\n',
]
EXPRESSIONS = [
    "default(ms, 1) / 200 + 0.1 if prev.country in ('DE', 'FR') else sqrt(abs(-next.price)) ** 2",
    "in_subnet(country, '10.0.0.0/8', '::/0') or prev.country >= '0.4.7'",
    "not (attr('ms') >= 2 and link.id != 3) or min(ms, 4, floor(log(exp(1)))) % 2 < max(degree, 1)",
]


def try_file(path):
    from pathproof import InputError, info, read

    with contextlib.suppress(InputError):
        summary = info(read(path))
        assert str(summary).replace("\n", "").encode() and summary.to_json()  # noqa: PT018


def try_expression(text):
    from pathproof import InputError, Network, route

    nodes = {"country": ["DE", None, "FR"], "price": [1, 0, None]}
    network = Network("abc", [0, 1], [1, 2], node_attributes=nodes, link_attributes={"ms": [2, None]})
    for keywords in ({"links_where": text}, {"nodes_where": text}, {"minimize": f"max({text})"}):
        with contextlib.suppress(InputError):
            assert route(network, "a", "c", **keywords).status in ("optimal", "infeasible")


def main():
    import atheris

    with tempfile.TemporaryDirectory() as folder, atheris.instrument_imports(include=["pathproof"]):
        corpus, path = Path(folder, "corpus"), Path(folder, "network")
        corpus.mkdir()
        for number, text in enumerate([*TEXTS, *(f"={text}" for text in EXPRESSIONS)]):
            (corpus / str(number)).write_text(text, encoding="utf-8")

        def try_bytes(data):
            if data.startswith(b"="):
                try_expression(data[1:].decode(errors="replace"))
            else:
                path.write_bytes(data)
                try_file(path)

        atheris.Setup([*sys.argv, "-timeout=10", str(corpus)], try_bytes)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
