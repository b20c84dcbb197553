"""`python -m widgets.launcher` is `opinion-shift`."""

from widgets.launcher import main

if __name__ == "__main__":
    raise SystemExit(main())
