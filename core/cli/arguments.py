"""The command line's arguments, its exit status, and serving."""

import argparse
import io
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from ..base.problems import InputError
from ..base.results import RUNS
from ..sharing.link import DEFAULT_BASE
from ..tables.options import Ambiguous, ReadOptions
from . import fit_command as fit
from . import plant_command as plant
from . import scenario_commands as commands

BAD_INPUT = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message}. See {self.prog} --help.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        return _serve(arguments)
    args = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console's code page may lack the letters of a user's names.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = ReadOptions(**{name: getattr(args, name, None) for name in ("decimal", "dates", "encoding", "sheet")})
    try:
        status: int = args.run(args, options)
    except InputError as error:
        print(f"wearplan: {error}{_way_out(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python must not flush to it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _way_out(error: InputError) -> str:
    if not isinstance(error, Ambiguous):
        return ""
    return " Add " + " or ".join(f"--{error.option} {value} ({words})" for value, words in error.choices.items()) + "."


def _serve(options: Sequence[str]) -> int:
    # -P keeps the working folder off the import path.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(Path(__file__).parents[2] / "app.py"), *options]
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wearplan",
        description="Without a command, serve the dashboard. Streamlit's options apply, such as --server.port 8600.",
        epilog="Exit status: 0 done, 1 infeasible, 2 bad input.",
    )
    output = _Parser(add_help=False)
    output.add_argument("--json", action="store_true", help="print one JSON object a line, and nothing else")
    one_file = _Parser(add_help=False)
    one_file.add_argument("file", metavar="FILE", help="a scenario file")
    reading = _Parser(add_help=False)
    reading.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark, where the table leaves doubt")
    reading.add_argument("--dates", choices=["day-first", "month-first", "year-first"], help="how to read 03/04/25")
    reading.add_argument("--encoding", help="the table's text encoding, such as cp1256")
    reading.add_argument("--sheet", help="the sheet of a workbook")
    add = parser.add_subparsers(required=True, metavar="COMMAND").add_parser

    solve = add("solve", parents=[output, reading], help="recommend a plan")
    solve.add_argument("files", nargs="+", metavar="FILE", help="scenario files")
    solve.add_argument("--table", metavar="F", help="a spreadsheet that replaces the model's main table")
    solve.add_argument("--out", metavar="DIR", type=Path, help="write the CSVs here, each named after its FILE")
    solve.set_defaults(run=commands.solve)

    add("evaluate", parents=[one_file, output], help='price the file\'s "plan"').set_defaults(run=commands.evaluate)

    simulate = add("simulate", parents=[one_file, output], help='play out the "plan", else the recommended one')
    simulate.add_argument("--runs", metavar="N", type=int, default=RUNS, help="default: %(default)s")
    simulate.set_defaults(run=commands.simulate)

    fitting = add("fit", parents=[output, reading], help="fit model inputs to a failure log")
    fit.add_arguments(fitting)
    fitting.set_defaults(run=fit.run)

    reviewing = add("plant", parents=[output, reading], help="from a work-order export, say what to change first")
    plant.add_arguments(reviewing)
    reviewing.set_defaults(run=plant.run)

    link = add("link", parents=[one_file], help="print the link that opens a scenario")
    link.add_argument("--base", metavar="URL", default=DEFAULT_BASE, help="the server; default: %(default)s")
    link.set_defaults(run=commands.link)
    return parser
