#!/usr/bin/env python
from cmms.cli import main

if __name__ == "__main__":
    main()
