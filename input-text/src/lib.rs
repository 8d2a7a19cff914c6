//! Reads text files as people save them, and points at mistakes in them.
