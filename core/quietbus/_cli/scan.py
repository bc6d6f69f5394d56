"""`quietbus scan`."""

from argparse import Namespace

from .._api.scan import scan
from .._tables import table
from .common import Commands, given_study, print_json, study_command


def add_parser(commands: Commands) -> None:
    parser = study_command(commands, "scan", "give the impedance at a bus, or between two, over frequency")
    parser.add_argument("--bus", required=True, metavar="ID", help="where a current is injected")
    parser.add_argument("--to-bus", metavar="ID", help="where the voltage is read (default: the same bus)")
    parser.add_argument("--sequence", choices=["positive", "zero"], default="positive")
    parser.add_argument("--scenario", metavar="NAME", help="default: the study as written")
    parser.set_defaults(run=run)


def run(arguments: Namespace) -> int:
    found = scan(
        given_study(arguments), arguments.bus, arguments.to_bus, arguments.sequence, arguments.scenario
    )
    if arguments.json:
        print_json(found)
        return 0
    rows = [
        [order, z_ohm, angle_deg, "resonance" if order in found["resonances"] else ""]
        for order, z_ohm, angle_deg in zip(found["orders"], found["z_ohm"], found["angle_deg"], strict=True)
        if order.is_integer() or order in found["resonances"]
    ]
    print(table(["Order", "|Z| Ω", "Angle °", ""], rows))
    return 0
