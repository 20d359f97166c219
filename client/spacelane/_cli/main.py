"""Runs a command, and turns its errors into messages and exit statuses."""

import argparse
import io
import os
import runpy
import sys
from collections.abc import Sequence
from importlib import import_module

from spacelane._base.errors import InvalidInputError, PassingFileError
from spacelane._base.inputs import protecting_inputs
from spacelane._cli import exits
from spacelane._cli.parser import build_parser
from spacelane._cli.signals import interrupt_on_signals
from spacelane._common.platforms import is_closed_pipe, is_portable

# The module that holds each command's function.
_COMMANDS = {
    **{
        name: name
        for name in ("solve", "explain", "hedge", "risk", "transfers", "report", "gateway")
    },
    "import": "imports",
    **dict.fromkeys(("validate", "verify", "export", "info"), "calls"),
    **dict.fromkeys(("compare", "sweep"), "studies"),
    **dict.fromkeys(("front", "alternatives"), "trades"),
    **dict.fromkeys(("examples", "schema"), "files"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command that `argv` or the process's arguments give, and returns its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What is redirected is UTF-8, whatever code page a file or a pipe would be given.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    parser = build_parser()
    serves = words[:1] == ["serve"]  # The server reads its own flags.
    args = (
        argparse.Namespace(command="serve", flags=words[1:]) if serves else parser.parse_args(words)
    )
    if not args.command:
        parser.print_help()
        return exits.BAD_INPUT
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    interrupt_on_signals()
    try:
        status = _run(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return exits.INTERRUPTED
    except OSError as error:
        from spacelane._base.files import file_error

        try:
            sys.stdout.flush()
        except OSError:  # Python would try again as it ends, and change the exit status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_closed_pipe(error):
            return exits.CLOSED_PIPE
        verb, path = ("use", error.filename) if error.filename else ("write", "<stdout>")
        return _refuse(file_error(error, verb, path, "Check the path."))
    return status


def _run(args: argparse.Namespace) -> int:
    from spacelane._rpc.child import ChildServer, can_serve, server_command
    from spacelane._rpc.errors import ServerError
    from spacelane._show.table import printable

    try:
        if args.command == "serve":
            _become(server_command(), args.flags)
        is_private = "server" in args and not (args.server or os.environ.get("SPACELANE_SERVER"))
        if is_private and can_serve():
            ChildServer.start_early()
        module = import_module(f"spacelane._cli.{_COMMANDS[args.command]}")
        with protecting_inputs():
            return int(getattr(module, f"run_{args.command}")(args))
    except InvalidInputError as error:
        return _refuse(error)
    except ServerError as error:
        found_by = f" (request {error.request_id})" if error.request_id else ""
        print(f"error: {printable(f'{error}{found_by}')}", file=sys.stderr)
        return exits.SERVER


def _refuse(error: InvalidInputError) -> int:
    """Prints each fault of an input error, and returns the exit status for the error."""
    from spacelane._show.table import printable

    for fault in error.faults:
        print(f"error: {printable(str(fault))}", file=sys.stderr)
    return exits.FILE_FAULT if isinstance(error, PassingFileError) else exits.BAD_INPUT


def _become(command: list[str], flags: Sequence[str]) -> None:
    """Replaces this process with the server, by exec on Linux or else by running its module."""
    if not is_portable():
        os.execv(sys.executable, [*command, *flags])
    # On Windows, exec would start another process and give the prompt back.
    sys.argv[1:] = flags
    runpy.run_module(command[-1], run_name="__main__", alter_sys=True)
