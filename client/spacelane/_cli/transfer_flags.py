"""Defines the flags of `spacelane transfers`, with few imports so that --help is instant."""

import argparse


def add_transfer_flags(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `spacelane transfers` to that command's parser."""
    parser.add_argument(
        "origin", metavar="ORIGIN", help="the planet to leave, from mercury to neptune"
    )
    parser.add_argument("destination", metavar="DESTINATION", help="the planet to reach")

    add = parser.add_argument_group("the best transfer of each window").add_argument
    add("--from", dest="start", metavar="DATE", help="the earliest departure date, like 2026-01-01")
    add("--to", dest="end", metavar="DATE", help="the latest departure date")
    measures = (
        "what makes a transfer the best: c3 (launch energy, the default), arrival-v-inf (excess "
        "speed on arrival), or delta-v (the departure and arrival burns together)"
    )
    add("--minimise", "--minimize", metavar="MEASURE", help=measures)
    add(
        "--max-flight-days",
        metavar="N",
        help="the longest flight to consider (default: twice the time of a Hohmann transfer)",
    )
    add(
        "--way",
        help="the way round the Sun: short (type I, under 180 degrees) or long (type II) "
        "(default: whichever is better)",
    )
    add("--plot", metavar="FILE", help="save the porkchop plot to this .png, .svg or .pdf file")

    add = parser.add_argument_group("one transfer").add_argument
    add("--depart", metavar="DATE", help="the departure date, in place of --from and --to")
    add("--arrive", metavar="DATE", help="the arrival date that goes with --depart")

    add = parser.add_argument_group("orbits").add_argument
    heights = "an altitude, or the lowest and highest like 250x33793 (default: 300)"
    add("--parking-orbit-km", metavar="KM", help=f"the orbit to leave from: {heights}")
    add(
        "--capture-orbit-km",
        metavar="KM",
        help="the orbit to brake into on arrival, written the same way (default: 300)",
    )
    add("--entry", action="store_true", help="enter the atmosphere, with no arrival burn")

    launching = "as --yaml, but for a launch route: each window has its C3 in place of a delta-v"
    parser.add_argument("--c3", action="store_true", help=launching)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--json", action="store_true", help="print a list of transfers as JSON")
    add(
        "--yaml",
        action="store_true",
        help="print a `windows` list to paste into a scenario's route",
    )
