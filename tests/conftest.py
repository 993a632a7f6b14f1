import os

# No test may reach the web; downloads are tested against servers on loopback.
os.environ["ODDNODES_NO_WEB"] = "1"
