"""Bytes on disk: sequence files in, and outputs that are whole or absent. It knows no pools."""

from setcode.io.run import Outcome, Piece, RunPlan, plan_run, run_texts
from setcode.io.sequences import read_batches, read_sequences

__all__ = ["Outcome", "Piece", "RunPlan", "plan_run", "read_batches", "read_sequences", "run_texts"]
