"""`python -m actsym`."""

from actsym.cli import main

if __name__ == "__main__":
    main()
