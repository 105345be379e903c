//! `--verify`, `derive`, and their commands in the REPL.
