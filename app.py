"""Start the dashboard. Takes the options of `mse-workshop serve`."""

import sys

from mse_core.cli import main

if __name__ == "__main__":
    main(["serve", *sys.argv[1:]])
