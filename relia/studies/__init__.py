"""The papers: their data, the ledger of printed numbers, and running the notebooks."""
