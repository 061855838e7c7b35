"""Write outputs so that a failure leaves nothing behind, in the form that their names say."""

from setcode.io.output.atomic import atomic_output, atomic_path
from setcode.io.output.checks import check_writable, refuse_inputs
from setcode.io.output.containers import compressing
from setcode.io.output.parts import atomic_parts, check_parts
from setcode.io.streams import Writable, write_all

__all__ = [
    "Writable",
    "atomic_output",
    "atomic_parts",
    "atomic_path",
    "check_parts",
    "check_writable",
    "compressing",
    "refuse_inputs",
    "write_all",
]
