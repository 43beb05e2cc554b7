"""What every test runs under."""

import os

# A fault in actsym must fail a test, not pass as `unknown`.
os.environ["ACTSYM_DEBUG"] = "1"
