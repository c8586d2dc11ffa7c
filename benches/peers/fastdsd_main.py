"""fastdsd's command line. `python -m fastdsd` would import it and do nothing."""

from fastdsd.__main__ import main

if __name__ == "__main__":
    main()
