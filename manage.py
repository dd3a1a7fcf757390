#!/usr/bin/env python
from fmea_site.cli import main

if __name__ == "__main__":
    main()
