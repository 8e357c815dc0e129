"""The commands that make or study a network as a whole: assess, sweep and generate."""

import json
from collections.abc import Sequence
from typing import Any

import pathproof
from pathproof.cli.inputs import (
    EXIT_IF_PASSED,
    check_maps,
    check_outputs,
    keeping_time_for,
    pop_reading,
    read_network,
    say,
    show,
)
from pathproof.cli.pages import Pages
from pathproof.cli.progress import count_line
from pathproof.support.files import check_writable, suffix_of, write_text
from pathproof.support.text import counted, printable


def assess(
    network_source: str,
    as_json: bool = False,
    output: Sequence[str] = (),
    plot: str | None = None,
    junit: str | None = None,
    only_worse: bool = False,
    single_points: bool = False,
    **question: Any,
) -> int:
    from pathproof.questions.assess.congestion import gate_with_load
    from pathproof.questions.assess.question import REPORT
    from pathproof.questions.assess.requirement import gate

    if only_worse and "baseline" not in question:
        raise pathproof.InputError("--only-worse needs an earlier answer to compare with; give --baseline")
    if single_points and not only_worse:
        raise pathproof.InputError("--single-points makes --only-worse stricter; give them together")
    if junit is not None and not only_worse and "require" not in question:
        raise pathproof.InputError("--junit reports on a requirement; give --require or --only-worse too")
    check_outputs(network_source, question, output, plot=plot, junit=junit)
    paths = [path for path in output if suffix_of(path) not in (".json", ".npz", ".csv", ".geojson")]
    for_page = {each.name: question.pop(each.name) for each in REPORT.options if each.name in question}
    network = read_network(network_source, pop_reading(question))
    check_maps(network, output)
    pages = Pages(paths, question)
    if paths:
        _check_report(network, question, for_page)
    elif for_page:
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in for_page)
        say([f"only the report uses {flags}; -o report.html writes one"])
    things = "pair checks" if "up_to" in question else "solves"
    kept_back = keeping_time_for(output, as_json + bool(junit), pages.seconds(1 / 3))
    with (
        pages.catching_interrupt(),
        count_line(things, "stops with the findings so far") as progress,
        kept_back,
    ):
        found = pathproof.assess(network, progress=progress, **question)
    say(found.notes)
    try:
        for path in output:
            if path not in paths:
                found.save(path)
        if junit is not None:
            from pathproof.cli.junit import write_junit

            write_junit(junit, found, found._cases(only_worse=only_worse, single_points=single_points))
        if plot is not None and found.cut is None:
            say(["there is no cut to plot"])
        elif plot is not None:
            found.plot(plot)
        pages.write(found, threads=question.get("threads"), **for_page)
    finally:
        show(found, as_json)
    if only_worse and found.baseline:
        depths = found.require, found.query.get("up_to")
        of_pairs = gate(found.baseline, found.pairs, *depths, single_points=single_points)
        return EXIT_IF_PASSED[gate_with_load(found, found.baseline.worse_arcs, of_pairs)]
    if found.require is None:
        is_load_open = found.utilization is not None and found.utilization.status != "optimal"
        return 3 if is_load_open or (found.status == "unknown" and found.undecided_count != 0) else 0
    return EXIT_IF_PASSED[found.passed]


def _check_report(network: "pathproof.Network", question: dict[str, Any], options: dict[str, Any]) -> None:
    from pathproof.questions.assess.question import AssessQuestion, ReportQuestion
    from pathproof.report.remedies import check_options

    check_options(network, AssessQuestion.of(question), ReportQuestion.of(options))


def sweep(
    network_source: str,
    as_json: bool = False,
    output: str | None = None,
    plot: str | None = None,
    **question: Any,
) -> int:
    from pathproof.questions.sweep.result import Unfinished

    check_outputs(network_source, question, [output] if output else [], plot=plot)
    network = read_network(network_source, pop_reading(question))
    try:
        with count_line("runs", "stops; a rerun resumes" if output else "stops") as progress:
            table = pathproof.sweep(network, output=output, progress=progress, **question)
    except (KeyboardInterrupt, Unfinished) as stop:
        if isinstance(stop, Unfinished) and stop.sweep and stop.sweep.rows:
            print(stop.sweep.to_json() if as_json else stop.sweep)
        say([f"the finished runs are in {output}; the same command resumes"] if output else [])
        raise
    say(table.notes)
    try:
        if plot is not None:
            table.plot(plot)
    finally:
        print(table.to_json() if as_json else table)
    return 2 if all(row.status == "refused" for row in table.rows) else 0


def generate(
    model: str,
    output: str,
    as_json: bool = False,
    to: str | None = None,
    network_source: str | None = None,
    **options: Any,
) -> int:
    check_writable(output, inputs=[network_source, options.get("nodes")])
    notes: tuple[str, ...] = ()
    if network_source is None:
        network = pathproof.generate(model, **options)
        notes = pathproof.convert(network, output, to=to)
        made = f"{counted(network.node_count, 'node')} and {counted(network.link_count, 'link')}"
    else:
        from pathproof.formats.tables.csv_text import csv_row

        pairs = pathproof.draw_pairs(read_network(network_source, pop_reading(options)), **options)
        write_text(output, "".join(map(csv_row, [("source", "target"), *pairs])))
        made = counted(len(pairs), "pair")
    say(notes)
    summary = json.dumps({"format": 1, "output": output, "notes": notes})
    print(summary if as_json else f"Wrote {made} to {printable(output)}.")
    return 0
