import os
import subprocess
import sys

SCRIPT = """
import sys
from northsea_p2h.common.jit import jit

@jit
def twice(x):
    return 2 * x

@jit
def one_more(x):
    return twice(x) + 1

assert "numba" not in sys.modules
print(one_more(20))
"""


def test_a_damaged_entry_is_compiled_again(tmp_path):
    (tmp_path / "kernels.py").write_text(SCRIPT)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def printed():
        return subprocess.check_output([sys.executable, tmp_path / "kernels.py"], env=env).strip()

    assert printed() == b"41"
    (index,) = (tmp_path / "cache").rglob("*.nbi")
    index.write_bytes(b"damaged")
    assert printed() == b"41"
    assert index.read_bytes() != b"damaged"
