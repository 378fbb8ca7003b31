"""`python -m fishwheel`, for systems where scripts are not on the PATH."""

from fishwheel.cli.main import main

if __name__ == "__main__":
    main()
