"""The command's entry. It loads nothing before it is ready for Ctrl-C."""

import os


def main() -> None:
    try:
        from . import cli

        cli.main()
    except KeyboardInterrupt:
        try:
            os.write(2, b"domsolve: interrupted\n")
        finally:
            os._exit(130)


if __name__ == "__main__":
    main()
