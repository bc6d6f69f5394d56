"""Builds, serves, tests and measures Quietbus. Each command sets up whatever it needs.

python build.py             write the site and the single file to dist/, or to $QUIETBUS_DIST
python build.py serve       build, then serve the site on this computer
python build.py test        run the linters, the type checks and all tests
python build.py bench       measure speed and memory, each figure beside its baseline
python build.py screenshot  take the README's picture again
python build.py docs        write the manual's reference tables again
"""

import argparse
import os
import sys

if sys.version_info < (3, 11):  # noqa: UP036 - this is what tells a user of an older Python
    sys.exit("Quietbus needs Python 3.11 or later.")

from builder import environment
from builder.common import BuildError, output_folder


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "command",
        nargs="?",
        default="build",
        choices=["build", "serve", "test", "bench", "screenshot", "docs"],
    )
    parser.add_argument("parts", nargs="*", help="test: any of lint, native, browser\nbench: groups of rows")
    parser.add_argument("--quick", action="store_true", help="build, serve: no single file, core uncompiled")
    parser.add_argument("--port", type=int, help="serve: the port (default: 8000, or any free one)")
    args = parser.parse_intermixed_args()
    if args.parts and args.command not in ("test", "bench"):
        parser.error(f"{args.command} takes no further words")
    return args


def main() -> int:
    args = parse()
    # Threads would change the last digits of the results that go into the page, and slow the tests' workers.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    environment.prepare(["build"] if args.command in ("build", "serve") else ["build", "test"])
    if not environment.is_active():
        return environment.rerun()

    # Only now can modules that need more than the standard library be imported.
    if args.command == "test":
        from builder import checks

        return checks.run(args.parts)
    if args.command == "bench":
        from builder.bench import runner

        return runner.run(args.parts)
    if args.command == "docs":
        from builder import reference

        reference.write()
        return 0

    from builder import server, site

    site.build(output_folder(), quick=args.quick)
    if args.command == "serve":
        server.serve_until_interrupted(output_folder(), args.port)
    if args.command == "screenshot":
        from builder import programs
        from e2e import screenshot

        programs.install_missing()
        screenshot.main(output_folder())
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BuildError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
