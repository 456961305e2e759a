"""Write barge.obj, the library's launch barge, for `loftsman motions`: python samples/barge_transport/make.py"""

from pathlib import Path

import loftsman

if __name__ == "__main__":
    loftsman.write_hull(loftsman.read_barge("launch-barge"), Path(__file__).with_name("barge.obj"))
